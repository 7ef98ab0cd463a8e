"""Hazard at each site of a list: curves, the level of a return period, and spectra."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hazard_core.answers.models import Model, chosen_model, ground_factors, model_notices
from hazard_core.answers.places import require_covered
from hazard_core.answers.return_period import site_spectrum, spectral_model
from hazard_core.base.arrays import BoolArray, FloatArray
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.text import T, Text, from_data
from hazard_core.base.wording import percent
from hazard_core.ground.ground_map import ORIGIN_LABELS
from hazard_core.hazard.exceedance import probability
from hazard_core.hazard.many_levels import levels_at_sites
from hazard_core.hazard.many_sites import hazard_curves
from hazard_core.intensity.model import IntensityModel
from hazard_core.places.sites import SiteList
from hazard_core.settings import Settings
from hazard_core.sources.model import SourceModel
from hazard_core.workspace import Workspace
from hazard_core.workspace.intensity_map import level_from_curves, searched_intensities

_SITES_PER_BATCH = 2000


@dataclass(frozen=True, eq=False)
class SiteCurves:
    probability: FloatArray  # sites by the settings' levels; NaN for a row without a result
    notices: list[str]
    reasons: dict[int, Text]  # why a row has none

    def notes(self, sites: SiteList) -> list[str]:
        """For each row: why it has no result, or else how it was placed."""
        return [self.reasons.get(index) or sites.note(index) for index in range(len(sites))]


def site_list_hazard(
    workspace: Workspace,
    settings: Settings,
    sites: SiteList,
    on_progress: Callable[[int], object] = lambda done: None,
) -> SiteCurves:
    """A row that has no place, or is outside the model's region, stays, with the reason."""
    inside, reasons = usable_rows(workspace, chosen_model(workspace, settings), sites)
    probabilities = np.full((len(sites), len(settings.chosen_levels)), np.nan)
    on_progress(len(reasons))
    probabilities[inside], notices = _curves(workspace, settings, sites.points[inside], on_progress)
    return SiteCurves(probabilities, [*row_notices(sites, reasons), *notices], reasons)


def site_list_levels(
    workspace: Workspace, settings: Settings, sites: SiteList
) -> tuple[FloatArray, list[str]]:
    """By row: the level of the settings' return period or NaN, and its governing source or ""."""
    model = chosen_model(workspace, settings)
    inside, _ = usable_rows(workspace, model, sites)
    levels, names = np.full(len(sites), np.nan), np.full(len(sites), "", dtype=object)
    points, wanted = sites.points[inside], settings.return_log_survival
    if isinstance(model, IntensityModel):
        searched = searched_intensities(model).values
        curves = _in_batches(model, points, settings.years, searched, lambda done: None)
        levels[inside] = level_from_curves(model, curves, wanted)
    else:
        factors, _ = _ground(workspace, settings, model, points)
        levels[inside], names[inside] = levels_at_sites(
            model, points, settings.window, settings.measure, wanted, factors, settings.off
        )
    return np.where(np.isfinite(levels), levels, np.nan), names.tolist()


def site_list_spectra(
    workspace: Workspace,
    settings: Settings,
    sites: SiteList,
    on_progress: Callable[[int], object] = lambda done: None,
) -> tuple[pd.DataFrame, list[str]]:
    """A row for each site and period, as `Spectrum.table`, or one with a note; and notices."""
    inside, reasons = usable_rows(workspace, spectral_model(workspace, settings)[0], sites)
    tables, notices = [], row_notices(sites, reasons)
    for index, (lon, lat) in enumerate(zip(sites.points.lon, sites.points.lat, strict=True)):
        own, basis = pd.DataFrame(index=[0]), ""
        if inside[index]:
            spectrum = site_spectrum(workspace, settings.replace(lon=lon, lat=lat))
            own, basis = spectrum.table(), spectrum.ground.basis
            notices += [] if inside[:index].any() else spectrum.general_notices
        name = sites.names[index] if sites.names else ""
        place = {"row": sites.row_numbers[index], "name": name, "lon": lon, "lat": lat}
        note = reasons.get(index) or sites.note(index)
        tables.append(
            pd.DataFrame(place, own.index).join(own).assign(ground_basis=basis, note=note)
        )
        on_progress(1)
    columns = max((each.columns for each in tables), key=len)
    deep = workspace.sediments(sites.points[inside]).notices
    uses_sediments = spectrum.model.ground_motion.uses_sediments
    return pd.concat(tables, ignore_index=True)[columns], notices + deep * uses_sediments


def usable_rows(
    workspace: Workspace, model: Model, sites: SiteList
) -> tuple[BoolArray, dict[int, Text]]:
    """Which rows can have a result, and why each other cannot."""
    inside = sites.is_placed & model.region.contains(sites.points)
    if not inside.any():
        try:
            require_covered(workspace, model, sites.points[sites.is_placed][:1])
        except InputError as error:
            raise InputError(
                "{name}, row {row}: {problem} In all, {count:,} site(s) are outside it.",
                name=sites.file_name,
                row=sites.row_numbers[int(sites.is_placed.argmax())],
                problem=error.message,
                count=int(sites.is_placed.sum()),
            ) from None
    outside = T(
        "outside the region of the model {model}", model=from_data(model.title or model.name)
    )
    return inside, dict.fromkeys(np.flatnonzero(~inside).tolist(), outside) | sites.reasons


def row_notices(sites: SiteList, reasons: dict[int, Text]) -> list[str]:
    notices = list(sites.notices)
    if sites.spots:
        notices.append(
            T(
                "{count:,} row(s) are placed by address, at the middle of their chome or town.",
                count=len(sites.spots),
            )
        )
    if reasons:
        notices.append(
            T(
                "{name}: {count:,} of {total:,} row(s) have no result. The first is row {row}: "
                "{reason}.",
                name=sites.file_name,
                count=len(reasons),
                total=len(sites),
                row=sites.row_numbers[min(reasons)],
                reason=reasons[min(reasons)],
            )
        )
    return notices


def with_own_columns(ours: pd.DataFrame, sites: SiteList, ours_first: bool) -> pd.DataFrame:
    """Where titles clash, those that come second are marked."""
    own = pd.DataFrame(sites.own_columns, index=ours.index, dtype=object)
    first, second = (ours, own) if ours_first else (own, ours)
    taken, titles = set(first.columns), []
    for title in second.columns:
        while title in taken:
            title += "_input" if ours_first else " (Tokyo Hazard)"
        taken.add(title)
        titles.append(title)
    return pd.concat([first, second.set_axis(titles, axis=1)], axis=1)


def _in_batches(
    model: IntensityModel,
    points: Points,
    years: float,
    levels: FloatArray,
    on_progress: Callable[[int], object],
) -> FloatArray:
    parts = []
    for first in range(0, len(points), _SITES_PER_BATCH):
        some = points[first : first + _SITES_PER_BATCH]
        parts.append(model.log_survival(some, years, levels))
        on_progress(len(some))
    return np.vstack(parts)


def _ground(
    workspace: Workspace, settings: Settings, model: SourceModel, points: Points
) -> tuple[FloatArray, list[str]]:
    motion, amplification, notices = model.ground_motion, np.ones(len(points)), list[str]()
    if settings.ground == "surface":
        sample = workspace.ground.sample(points, settings.ground_type)
        amplification = sample.amplification(motion.bedrock_vs30_m_s)
        notices += [
            T(
                "Ground at {share} of the sites: {origin}.",
                share=percent(share) if share < 1 else "100%",
                origin=ORIGIN_LABELS[origin],
            )
            for origin, share in sample.shares().items()
        ]
    factors, deep = ground_factors(workspace, motion, settings.measure, points, amplification)
    return factors, notices + deep


def _curves(
    workspace: Workspace, settings: Settings, points: Points, on_progress: Callable[[int], object]
) -> tuple[FloatArray, list[str]]:
    model = chosen_model(workspace, settings)
    notices, levels = model_notices(model, settings), np.array(settings.chosen_levels)
    if isinstance(model, IntensityModel):
        curves = _in_batches(model, points, settings.years, levels, on_progress)
        return probability(curves), [*notices, T("An empty value means no data.")]
    factors, ground = _ground(workspace, settings, model, points)
    curves = hazard_curves(
        model, points, settings.window, settings.measure, levels, factors, settings.off, on_progress
    )
    return curves, notices + ground
