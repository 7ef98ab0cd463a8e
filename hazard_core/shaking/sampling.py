"""Choosing the cases of an event set.

Nearly all of a model's earthquakes do nothing to a given place, so the cases are thinned three
times, each on a closer look at their shaking there. One that is kept with the chance p counts 1/p
times, so every sum stays unbiased however poor the look was. No setting plays a part.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.ground_motion.measures import Measure
from hazard_core.shaking.correlation import ABOUT_AN_EQUATION, GOLDEN, Correlation
from hazard_core.shaking.event_set import FIELDS, EventSet, medians, predicted
from hazard_core.sources.base import Source
from hazard_core.sources.model import SourceModel
from hazard_core.sources.occurrence import Window
from hazard_core.sources.ruptures import RuptureGroup, rupture_groups

_RUPTURES, _PROBES = 160_000, 32
_CANDIDATES_PER_CASE, _FEWEST_CANDIDATES = 5, 500_000
_FINEST_PROBE_DEGREES = 0.03
_RUPTURES_AT_ONCE, _CANDIDATES_AT_ONCE = 200_000, 4000
_LN_RARITY_PER_SIGMA = 1.3  # about the slope of a hazard curve where losses arise
_TILT_SIGMAS = 0.7  # candidates lean to strong earthquakes by this much
# Yearly rates of shaking. Between them each tenfold gets as many cases, and beyond them fewer.
_RARE, _FREQUENT = 1e-4, 0.03
_LEAST_SHARE_OF_A_FAMILY = 0.04  # so that it can stand alone, with the others switched off
_RENEWAL_MARGIN = 3.0  # other laws and aperiodicities may bring more
_MOST_OF_THE_REST = 0.3
_LONG_RUN, _THESE_YEARS = Window(100, 3000, "poisson"), Window(30, 2030)
_BINS_PER_SIGMA, _BINS = 8, 400


def _probes(places: Points) -> tuple[Points, FloatArray]:
    """A few points that stand for the places, and the share of each."""
    degrees = _FINEST_PROBE_DEGREES
    while True:
        cells = np.floor(places.lon / degrees) + 1j * np.floor(places.lat / degrees)
        _, cell, counts = np.unique(cells, return_inverse=True, return_counts=True)
        if len(counts) <= _PROBES:
            lon, lat = (np.bincount(cell, each) / counts for each in (places.lon, places.lat))
            return Points(lon, lat), (counts / len(places)).astype("f4")
        degrees *= 1.2


def _copies(wanted: FloatArray, rng: np.random.Generator) -> IntArray:
    """Systematic sampling: each index, as many times on average as is wanted of it."""
    reached = np.floor(np.cumsum(wanted, dtype=float) + rng.random())
    return np.repeat(np.arange(len(wanted)), np.diff(reached, prepend=0).astype(np.intp))


def _wanted(worth: FloatArray, family: IntArray, count: int) -> FloatArray:
    """`count`, shared out by worth."""
    by_family = np.bincount(family, worth)
    least = _LEAST_SHARE_OF_A_FAMILY * by_family.sum()
    raised = worth * np.maximum(least / np.maximum(by_family, 1e-6 * least), 1)[family]
    return raised * (count / raised.sum())


def _kept(
    worth: FloatArray, family: IntArray, count: int, rng: np.random.Generator
) -> tuple[IntArray, FloatArray]:
    """About `count` of them, none twice, and the chance that each had."""
    chance = _wanted(worth, family, count)
    for _ in range(8):  # what the certain ones cannot take goes to the others
        is_open = chance < 1
        if (rest := chance[is_open].sum()) > 0:
            chance[is_open] *= max((count - (~is_open).sum()) / rest, 1)
    rows = _copies(np.minimum(chance, 1), rng)
    return rows, np.minimum(chance[rows], 1)


def _rates_to_serve(source: Source) -> tuple[float, float]:
    """A year: the least and the most that a window is likely to bring. An overdue fault far passes
    its mean rate, and one that has just broken is far below it."""
    rates = [source.count(_LONG_RUN).mean / _LONG_RUN.years]
    if source.is_steady:
        return rates[0], rates[0]
    with suppress(InputError):  # its last earthquake may be set in the future
        rates.append(source.count(_THESE_YEARS).mean / _THESE_YEARS.years)
    return min(rates), _RENEWAL_MARGIN * max(rates)


class _Sampler:
    def __init__(self, model: SourceModel, places: Points, seed: int) -> None:
        self.model, self.groups = model, rupture_groups(model)
        self.measure: Measure = model.ground_motion.native_measures[0]
        self.probes, self.probe_shares = _probes(places)
        self.rng = np.random.default_rng(seed)
        rates = np.array([_rates_to_serve(each) for each in model.sources])
        self.source = np.array([each.source_number for each in self.groups])
        families = list(model.family_labels())
        self.least_rates, self.rates = rates[self.source].T * [g.way_weight for g in self.groups]
        self.family = np.array([families.index(g.source.family) for g in self.groups])
        _, sigma = self._from_afar(self.groups[0], np.zeros(1, np.intp))
        self.sigma = float(sigma[0])

    def _from_afar(self, group: RuptureGroup, ruptures: IntArray) -> tuple[FloatArray, FloatArray]:
        """The mean and sigma at about the nearest of the places."""
        centre, radius_km = self.probes.enclosing_circle
        paths = group.paths(ruptures, centre)
        # Never farther than any place is, so that none in range is lost.
        gap_km = np.maximum(paths.distance_km - radius_km - 20, np.minimum(paths.distance_km, 20))
        nearest = replace(paths, distance_km=gap_km.astype("f4"))
        mean, sigma = predicted(self.model.ground_motion, self.measure, nearest)
        return mean[0], sigma[0]

    def _rarity(self, mean: np.ndarray) -> FloatArray:
        """On no particular scale. It is zero beyond the equation's range."""
        exponent = mean * np.float32(_LN_RARITY_PER_SIGMA / self.sigma)
        return np.exp(np.clip(exponent, -60, 60)) * (exponent > -60)

    def ruptures(self) -> tuple[IntArray, IntArray, FloatArray]:
        """Groups, ruptures and shares. Each batch is thinned first, which bounds the memory."""
        parts = []
        for number in np.flatnonzero(self.rates):
            group = self.groups[number]
            for first in range(0, len(group), _RUPTURES_AT_ONCE):
                some = np.arange(first, min(first + _RUPTURES_AT_ONCE, len(group)))
                share = group.shares(some)
                worth = share * self._rarity(self._from_afar(group, some)[0])
                rows, chance = np.flatnonzero(worth), np.ones(1)
                if len(rows) > _RUPTURES:
                    rows, chance = _kept(worth, 0 * some, _RUPTURES, self.rng)
                stands_for = share[rows] / chance, worth[rows] / chance * self.rates[number]
                parts.append((np.full(len(rows), number), some[rows], *stands_for))
        if not any(len(each[0]) for each in parts):
            return np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0)
        groups, ruptures, shares, worths = map(np.concatenate, zip(*parts, strict=True))
        rows, chance = _kept(worths, self.family[groups], _RUPTURES, self.rng)
        return groups[rows], ruptures[rows], shares[rows] / chance

    def events(self, correlation: Correlation, cases: int) -> EventSet:
        group, rupture, share = self.ruptures()
        mean, sigma = np.empty((2, len(group), len(self.probes)), np.float32)
        for rows, *own in medians(self.model, self.measure, group, rupture, self.probes):
            mean[rows], sigma[rows] = own
        if not len(group):
            return EventSet(self.model, correlation, group, rupture, share, share, rupture)
        # A probe just beyond the range may stand for a place within it.
        rarity, rates = self._rarity(mean).astype(float) + 1e-30, self.rates[group] * share
        worth = rates * (rarity @ (self.probe_shares / (rates @ rarity)))
        del rarity
        worth = self._capped(worth, group)
        wanted = _wanted(
            worth, self.family[group], max(_CANDIDATES_PER_CASE * cases, _FEWEST_CANDIDATES)
        )
        of = _copies(wanted, self.rng)
        steps = (GOLDEN * np.arange(len(of)) + self.rng.random()) % 1
        between = (_TILT_SIGMAS + ndtri(steps.clip(1e-9))).astype("f4")
        share = (share / wanted)[of] * np.exp(_TILT_SIGMAS * (_TILT_SIGMAS / 2 - between))
        field = np.arange(len(of)) % FIELDS  # so that the copies of a rupture take each in turn

        within, scatter = correlation.within(self.probes, FIELDS), self.model.ground_motion.scatter
        top, steps_per_unit = mean.max() + 4 * self.sigma, _BINS_PER_SIGMA / self.sigma
        bins = np.empty((len(self.probes), len(of)), np.int16)
        for first in range(0, len(of), _CANDIDATES_AT_ONCE):
            some = slice(first, first + _CANDIDATES_AT_ONCE)
            sigmas = correlation.total(between[some], within[field[some]], scatter)
            below_top = top - mean[of[some]] - sigma[of[some]] * sigmas
            bins[:, some] = (below_top * steps_per_unit).clip(0, _BINS).T
        rates = self.rates[group[of]] * share
        worth = rates * self._rarity_at_probes(bins, self.least_rates[group[of]] * share)
        worth = self._capped(worth, group[of])
        # Like cases stand together, so that the systematic sample takes each kind evenly.
        order = np.lexsort((np.floor(2 * np.log(worth / rates)), group[of]))
        kept, chance = _kept(worth[order], self.family[group[of]][order], cases, self.rng)
        kept = order[kept]
        chosen = group[of[kept]], rupture[of[kept]], share[kept] / chance, between[kept]
        return EventSet(self.model, correlation, *chosen, field[kept])

    def reaching(self, measure: Measure, thresholds: FloatArray, count: int) -> EventSet:
        group, rupture, share = self.ruptures()
        chance, scatter = np.empty(len(group)), self.model.ground_motion.scatter
        for rows, mean, sigma in medians(self.model, measure, group, rupture, self.probes):
            below = mean[:, 0] - thresholds[self.source[group[rows]]]
            chance[rows] = scatter.exceedance(below, sigma[:, 0], np.zeros(1))[:, 0]
        worth = self._capped(self.rates[group] * share * chance, group)
        wanted = _wanted(worth, self.family[group], count) if worth.any() else worth
        of = _copies(wanted, self.rng)
        steps = (GOLDEN * np.arange(len(of)) + self.rng.random()) % 1
        residual = -ndtri((steps * chance[of]).clip(1e-300)).astype("f4")
        stands_for = share[of] * chance[of] / wanted[of]
        return EventSet(
            self.model, Correlation(1, 0), group[of], rupture[of], stands_for, residual, 0 * of
        )

    def _capped(self, worth: FloatArray, group: IntArray) -> FloatArray:
        """One great source that may or may not be due must not crowd out the steady ones."""
        source, is_steady = self.source[group], [each.is_steady for each in self.model.sources]
        sums = np.bincount(source, worth, len(is_steady))
        most = np.where(is_steady, np.inf, _MOST_OF_THE_REST * (sums.sum() - sums) + 1e-3 * sums)
        return worth * (np.minimum(most, sums) / np.maximum(sums, 1e-300))[source]

    def _rarity_at_probes(self, bins: np.ndarray, rates: FloatArray) -> FloatArray:
        """By candidate: about the mean return period of its shaking. `bins` count from the top."""
        total = np.zeros(len(rates))
        for own, share in zip(bins, self.probe_shares, strict=True):
            as_strong = np.maximum(np.bincount(own, rates).cumsum(), _RARE)
            total += (share / as_strong * np.minimum(_FREQUENT / as_strong, 1) ** 0.5)[own]
        return total


def draw_events(
    model: SourceModel,
    places: Points,
    cases: int = 300_000,
    correlation: Correlation = ABOUT_AN_EQUATION,
    seed: int = 0,
) -> EventSet:
    """About that many cases, which are most exact at those places, in whatever order they are."""
    return _Sampler(model, places, seed).events(correlation, cases)


def draw_reaching(
    model: SourceModel, site: Points, measure: Measure, thresholds: FloatArray, cases: int
) -> EventSet:
    """Cases that all pass their source's threshold on bedrock at one site. Their `between` is the
    whole of that site's residual, before it is cut."""
    return _Sampler(model, site, 0).reaching(measure, thresholds, cases)
