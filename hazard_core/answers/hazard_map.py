"""One quantity over the cells of a map."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd
import shapely

from hazard_core.answers.exposure import stated_outline
from hazard_core.answers.models import (
    Model,
    chosen_model,
    describe_model,
    measured_model,
    model_notices,
)
from hazard_core.answers.scenario import chosen_scenario
from hazard_core.base.arrays import FloatArray
from hazard_core.base.region import Region
from hazard_core.base.text import T, from_data
from hazard_core.base.wording import percent
from hazard_core.ground.ground_map import ORIGINS, resolution_note
from hazard_core.ground_motion.measures import describe_level
from hazard_core.hazard.exceedance import probability
from hazard_core.hazard.field import hazard_field
from hazard_core.intensity.model import TITLES, IntensityModel
from hazard_core.intensity.record import KANTO
from hazard_core.settings import Settings
from hazard_core.sources.model import SourceModel
from hazard_core.workspace import Workspace
from hazard_core.workspace.area_outline import AreaOutline
from hazard_core.workspace.intensity_map import level_on_cells, log_survival_on_cells
from hazard_core.workspace.map_cells import EmptyViewError, MapCells, cells_in_view, overlap

Quantity = Literal["probability", "level", "amplification", "family", "difference"]
_WIDEST_HOME_DEGREES = 20


@dataclass(frozen=True, eq=False)
class Layer:
    """A level of −inf or +inf lies below or above the whole hazard curve. NaN is no value."""

    quantity: Quantity
    values: FloatArray
    title: str
    categories: tuple[str, ...] = ()
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class HazardMap:
    settings: Settings
    cells: MapCells
    layer: Layer
    basis: str
    notes: list[str]

    def table(self) -> pd.DataFrame:
        layer, cells = self.layer, self.cells
        finite = np.where(np.isfinite(layer.values), layer.values, np.nan)
        table = pd.DataFrame({"lon": cells.centres.lon.round(6), "lat": cells.centres.lat.round(6)})
        if layer.quantity == "level":
            table[self.settings.measure] = finite
            beyond = [layer.values == -np.inf, layer.values == np.inf]
            table["beyond_curve"] = np.select(beyond, ["below", "above"], "")
        elif layer.quantity == "family":
            table["family"] = pd.Series(finite).map(dict(enumerate(layer.categories)))
        else:
            table[layer.quantity] = finite
        on_surface = self.settings.ground == "surface" or layer.quantity == "amplification"
        ground = np.array(ORIGINS)[cells.ground.origin] if on_surface else "bedrock"
        return table.assign(
            ground_basis="stations" if self.settings.model in TITLES else ground,
            cell_m=cells.mesh.metres,
            quantity=layer.title,
            model=self.basis,
        )

    def outlines(self, rows: slice | np.ndarray = slice(None)) -> np.ndarray:
        return shapely.box(*self.cells.mesh.corners(self.cells.centres[rows]))


def _amplification(model: SourceModel, settings: Settings, cells: MapCells) -> FloatArray:
    return cells.factors(model.ground_motion, settings.measure, settings.ground == "surface")


def _where(settings: Settings) -> str:
    return T("on bedrock") if settings.ground == "bedrock" else T("at the surface")


def _log_survival(
    model: SourceModel, settings: Settings, cells: MapCells, groups: list[list[str]]
) -> list[FloatArray]:
    return hazard_field(model, settings.measure, cells.centres).log_survival_at_level(
        settings.window,
        groups,
        settings.measure,
        settings.focus_level,
        _amplification(model, settings, cells),
    )


def _event(settings: Settings) -> str:
    level = describe_level(settings.measure, settings.focus_level)
    return T(
        "{level} or more {where} in {period}",
        level=level,
        where=_where(settings),
        period=settings.period,
    )


def _probability_layer(model: Model, settings: Settings, cells: MapCells) -> Layer:
    if isinstance(model, IntensityModel):
        level = np.array([settings.focus_level])
        log_survival = log_survival_on_cells(model, cells, settings.years, level)[:, 0]
    else:
        groups = [model.active_families(settings.off)]
        (log_survival,) = _log_survival(model, settings, cells, groups)
    return Layer(
        "probability", probability(log_survival), T("Chance of {event}", event=_event(settings))
    )


def _level_layer(model: Model, settings: Settings, cells: MapCells) -> Layer:
    log_survival = math.log1p(-settings.chance)
    if settings.show == "return-period":
        log_survival = settings.return_log_survival
    if isinstance(model, IntensityModel):
        levels = level_on_cells(model, cells, settings.years, log_survival)
    else:
        levels = hazard_field(model, settings.measure, cells.centres).level_at(
            settings.window,
            model.active_families(settings.off),
            settings.measure,
            log_survival,
            _amplification(model, settings, cells),
        )
    chance = -math.expm1(log_survival)
    title = T(
        "{measure} {where} with a {chance} chance of being reached in {period} (return "
        "period {years} years)",
        measure=settings.measure.label,
        where=_where(settings),
        chance=f"{100 * chance:.3g}%" if chance < 0.995 else percent(chance),
        period=settings.period,
        years=f"{settings.return_period:,.10g}"
        if settings.show == "return-period"
        else f"{-settings.years / log_survival:,.0f}",
    )
    notes: list[str] = []
    if np.isinf(levels).any():
        notes.append(
            T("In grey cells that chance lies beyond the whole hazard curve, so there is no level.")
        )
    return Layer("level", levels, title, notes=notes)


def _amplification_layer(model: SourceModel, settings: Settings, cells: MapCells) -> Layer:
    vs30 = model.ground_motion.bedrock_vs30_m_s
    title = T("Amplification of PGV from bedrock of Vs {vs30:g} m/s", vs30=vs30)
    return Layer("amplification", cells.ground.amplification(vs30), title)


def _family_layer(model: SourceModel, settings: Settings, cells: MapCells) -> Layer:
    labels, active = model.family_labels(), model.active_families(settings.off)
    parts = np.array(_log_survival(model, settings, cells, [[family] for family in active]))
    positions = np.array([list(labels).index(family) for family in active])
    values = np.where(parts.min(axis=0) < 0, positions[parts.argmin(axis=0)], np.nan)
    title = T("The source family that contributes most to {event}", event=_event(settings))
    return Layer("family", values, title, tuple(map(from_data, labels.values())))


def _scenario_layer(model: SourceModel, settings: Settings, cells: MapCells) -> Layer:
    scenario, motion = chosen_scenario(model, settings), model.ground_motion
    levels = scenario.median(
        motion, settings.measure, cells.centres, _amplification(model, settings, cells)
    )
    title = T(
        "{measure} {where} in {scenario}",
        measure=settings.measure.label,
        where=_where(settings),
        scenario=scenario.label,
    )
    note = T(
        "This is the median by {citation}, on an estimated rupture: about half of all places would "
        "shake harder.",
        citation=motion.citation,
    )
    return Layer("level", levels, title, notes=[note])


def second_settings(settings: Settings) -> Settings:
    """What the difference map compares with."""
    changes = {
        key: getattr(settings, f"vs_{key}")
        for key in ("model", "aperiodicity", "years", "start", "ground")
    }
    changes = {key: value for key, value in changes.items() if value is not None}
    if settings.vs_process != "same":
        changes["process"] = settings.vs_process
    if changes.get("model", settings.model) != settings.model:
        changes["off"] = ()
    return settings.replace(**changes)


def _difference_layer(first: Model, second: Model, settings: Settings, cells: MapCells) -> Layer:
    other = second_settings(settings)
    values = (
        _probability_layer(first, settings, cells).values
        - _probability_layer(second, other, cells).values
    )
    note = T(
        "The second setting: {model}, {where}, {period}.",
        model=describe_model(second, other),
        where=_where(other),
        period=other.period,
    )
    title = T("Chance of {event}, minus that under the second setting", event=_event(settings))
    return Layer("difference", values, title, notes=[note])


_LAYERS: dict[str, Callable[[Model, Settings, MapCells], Layer]] = {
    "probability": _probability_layer,
    "level": _level_layer,
    "return-period": _level_layer,
}
_SOURCE_LAYERS: dict[str, Callable[[SourceModel, Settings, MapCells], Layer]] = {
    "amplification": _amplification_layer,
    "family": _family_layer,
    "scenario": _scenario_layer,
}


def home_view(model: Model, outline: AreaOutline | None = None) -> Region:
    """What the model covers of the area. With none, its region, or Kanto if that is all Japan."""
    region = model.region
    if outline:
        with suppress(EmptyViewError):
            return overlap(outline.box, region)
        return outline.box
    is_wide = region.east - region.west > _WIDEST_HOME_DEGREES
    return KANTO if is_wide and region.contains(Settings().site)[0] else region


def hazard_map(workspace: Workspace, settings: Settings, view: Region | None = None) -> HazardMap:
    """`settings.show` on the finest mesh cells that fit `view`, `settings.area` or the model.

    `table()` has a row for each cell on land: its centre in degrees, its size `cell_m`, and the
    value, which is a fraction for a chance and in the measure's unit for a level.

    >>> table = hazard_map(Workspace(), Settings(model="stein")).table()
    >>> bool(table["probability"].between(0, 0.289).all())  # its two faults' chance together
    True
    """
    model = chosen_model(workspace, settings)
    view = view or home_view(model, stated_outline(workspace, settings))
    if settings.show == "difference":
        second = chosen_model(workspace, second_settings(settings))
        cells = cells_in_view(
            workspace, settings.ground_type, view, overlap(model.region, second.region)
        )
        layer = _difference_layer(model, second, settings, cells)
    else:
        cells = cells_in_view(workspace, settings.ground_type, view, model.region)
        if settings.show in _LAYERS:
            layer = _LAYERS[settings.show](model, settings, cells)
        else:
            layer = _SOURCE_LAYERS[settings.show](
                measured_model(workspace, settings), settings, cells
            )

    notes = [*layer.notes, T("Cells are {metres:,} m.", metres=cells.mesh.metres)]
    if isinstance(model, IntensityModel):
        notes += model_notices(model, settings)
        return HazardMap(settings, cells, layer, describe_model(model, settings), notes)
    if settings.show not in ("amplification", "scenario"):
        notes.append(
            T("Bedrock hazard is interpolated, most finely near faults. Click for the exact curve.")
        )
    if settings.ground == "surface" or settings.show == "amplification":
        notes.append(resolution_note(cells.ground.shares()))
    if settings.measure.period_s and model.ground_motion.uses_sediments:
        notes += cells.sediments.notices
    if settings.show != "amplification":
        is_one_event = settings.show == "scenario"
        motion_notes = model.ground_motion.assumptions(settings.measure)
        notes += motion_notes if is_one_event else model_notices(model, settings)
    return HazardMap(settings, cells, layer, describe_model(model, settings), notes)
