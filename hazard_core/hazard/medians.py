"""The median and scatter of every rupture at one site.

They hold for any level, ground and window, so a site's sources are gone through only once. A
source of very many ruptures is condensed to a few hundred that shake alike.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.sparse import csc_array

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.geometry import Points
from hazard_core.base.schema import Category
from hazard_core.ground_motion.base import GroundMotion
from hazard_core.ground_motion.measures import Measure
from hazard_core.ground_motion.scatter import Scatter
from hazard_core.sources.base import Source
from hazard_core.sources.listed import ListedRuptures, listed_ruptures
from hazard_core.sources.model import SourceModel

# A bin is replaced by its mean, which errs by under 0.1% at three sigmas.
_BINS_PER_SIGMA, _MEDIAN_BINS, _SIGMA_BINS = 24, 1024, 12
_MAX_UNCONDENSED = 1000


def _as_rows(mean: FloatArray, sigma: FloatArray, shares: FloatArray) -> FloatArray:
    rows = np.empty((3, *np.broadcast(mean, sigma, shares).shape))
    rows[0], rows[1], rows[2] = mean, sigma, shares
    return rows.reshape(3, -1)


def _condensed(mean: FloatArray, sigma: FloatArray, shares: FloatArray) -> FloatArray:
    """Rows of mean, sigma and share, with a column for each bin that holds a rupture."""
    if shares.size <= _MAX_UNCONDENSED:
        return _as_rows(mean, sigma, shares)
    least, most = float(sigma.min()), float(sigma.max())
    below_top = (float(mean.max()) - mean) * (_BINS_PER_SIGMA / least)
    keys = np.minimum(below_top, _MEDIAN_BINS - 1, out=below_top).astype(np.intp)
    if most > least:
        keys += _MEDIAN_BINS * ((most - sigma) * (_SIGMA_BINS / (most - least))).astype(np.int32)
    keys = keys.ravel()
    total = np.bincount(keys, shares.ravel())
    held = np.flatnonzero(total)

    def averaged(values: FloatArray) -> FloatArray:
        return np.bincount(keys, (values * shares).ravel())[held] / total[held]

    sigmas = averaged(sigma) if most > least else np.full(len(held), most)
    return np.array([averaged(mean), sigmas, total[held]])


def source_medians(
    motion: GroundMotion, measures: Sequence[Measure], source: Source, site: Points
) -> list[FloatArray]:
    """For each native measure: rows of mean, sigma and share of the source's events."""
    batches: list[list[FloatArray]] = [[np.zeros((3, 0))] for _ in measures]
    for paths, shares in source.ruptures_at(site, motion.max_distance_km):
        for measure, own in zip(measures, batches, strict=True):
            own.append(_condensed(*motion.predict_in_range(measure, paths), shares))
    joined = [np.concatenate(each, axis=1) for each in batches]
    return [_condensed(*each) for each in joined] if len(batches[0]) > 2 else joined


@dataclass(frozen=True, eq=False)
class _Rows:
    mean: FloatArray
    sigma: FloatArray
    to_parts: csc_array  # parts by ruptures: their shares

    @classmethod
    def of(cls, blocks: list[tuple[FloatArray, IntArray]], part_count: int) -> "_Rows":
        mean, sigma, shares = np.concatenate([values for values, _ in blocks], axis=1)
        entries = shares, np.concatenate([parts for _, parts in blocks]), np.arange(len(mean) + 1)
        return cls(mean, sigma, csc_array(entries, shape=(part_count, len(mean))))


@dataclass(frozen=True, eq=False)
class SiteMedians:
    """Of one native measure, on bedrock."""

    scatter: Scatter
    listed: ListedRuptures
    rows: dict[Category, _Rows]

    def per_event(self, thresholds: Mapping[Category, FloatArray]) -> FloatArray:
        """Sources by thresholds: the chance that one event exceeds."""
        listed = self.listed
        by_part = np.zeros((listed.part_count, len(thresholds["land"])))
        for category, rows in self.rows.items():
            own = thresholds[category]
            by_part += rows.to_parts @ self.scatter.tabulated_exceedance(rows.mean, rows.sigma, own)
        return listed.by_source(by_part)


def _blocks(
    motion: GroundMotion,
    measures: Sequence[Measure],
    listed: ListedRuptures,
    site: Points,
    without: Collection[Source],
) -> Iterator[tuple[Category, list[FloatArray], IntArray | int]]:
    for paths, shares, parts in listed.at(site, motion.max_distance_km):
        by_measure = [_as_rows(*motion.predict_in_range(each, paths), shares) for each in measures]
        yield "land" if paths.is_on_land else "plate", by_measure, parts
    for part, source in listed.unlisted.items():
        if not any(source is each for each in without):
            yield source.rule_category, source_medians(motion, measures, source, site), part


@lru_cache(maxsize=12)
def site_medians(
    model: SourceModel,
    measures: tuple[Measure, ...],
    lon: float,
    lat: float,
    without: tuple[Source, ...] = (),
) -> list[SiteMedians]:
    """One for each of these native measures, which share the work on distances.

    The area and grid sources of `without` are left at nothing.
    """
    motion, listed = model.ground_motion, listed_ruptures(model)
    blocks = [defaultdict[Category, list[tuple[FloatArray, IntArray]]](list) for _ in measures]
    for category, by_measure, parts in _blocks(
        motion, measures, listed, Points.at(lon, lat), without
    ):
        for own, values in zip(blocks, by_measure, strict=True):
            if count := values.shape[1]:
                own[category].append((values, np.full(count, parts)))
    return [
        SiteMedians(
            motion.scatter, listed, {c: _Rows.of(b, listed.part_count) for c, b in own.items()}
        )
        for own in blocks
    ]
