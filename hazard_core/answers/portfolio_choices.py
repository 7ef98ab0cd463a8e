"""Three questions on a list of buildings: one earthquake, a back-up's place, and one change."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from hazard_core.answers.event_fields import event_field, recorded_field
from hazard_core.answers.models import ground_factors
from hazard_core.answers.places import require_covered, search_places
from hazard_core.answers.portfolio import Portfolio, alone
from hazard_core.answers.scenario import RECORDED
from hazard_core.base.arrays import FloatArray
from hazard_core.base.cache import keep_latest
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.text import T
from hazard_core.formats.cells import listed as listed_text
from hazard_core.formats.export import records
from hazard_core.ground_motion.measures import Measure
from hazard_core.intensity.record import KANTO
from hazard_core.losses.event_table import EventLossTable
from hazard_core.places.borders import in_kanto
from hazard_core.portfolio.classes import SPARED_INTENSITY
from hazard_core.portfolio.stated import Stated
from hazard_core.portfolio.tabulating import LOSS, case_losses
from hazard_core.settings import SettingError, Settings
from hazard_core.shaking.correlation import Correlation
from hazard_core.shaking.field import ShakingField
from hazard_core.shaking.rupture import from_own_bedrock
from hazard_core.shaking.together import HitTogether, hit_together
from hazard_core.workspace.buildings import ListedBuildings
from hazard_core.workspace.map_cells import CellGrid, cells_in_view

_BACK_UP_METRES = 2000


def _field(listed: ListedBuildings, settings: Settings) -> ShakingField:
    if settings.scenario_kind != RECORDED:
        return event_field(listed.setup.workspace, settings)
    field = recorded_field(listed.setup.workspace, settings)
    try:
        field.require_stations_near(listed.buildings.points, listed.sites.file_name)
    except InputError as error:
        raise SettingError(error.message, "recorded", "scenario") from None
    return field


def in_earthquake(listed: ListedBuildings, settings: Settings) -> tuple[ShakingField, pd.DataFrame]:
    """In `settings.scenario`, at its median shaking, with a row for each of the file's. `order`
    is that of inspection: by the chance of half-collapse or worse, to the nearest percent, then by
    staff, and then by shaking."""
    field, own, setup = _field(listed, settings), listed.buildings, listed.setup
    amplification = own.amplification / from_own_bedrock(setup.model.ground_motion, np.ones(1))
    shaking = field.at(own.points, amplification)
    table = pd.DataFrame(own.outcomes(shaking.still_where_unknown())._asdict(), listed.rows)
    table = (
        table.assign(intensity=shaking.intensity)
        .dropna(subset="intensity")
        .reindex(range(len(listed.stated)))
    )
    value_yen, staff = (
        np.array([getattr(each, name) for each in listed.stated], float)
        for name in ("value_yen", "staff")
    )
    unsafe = table["half_or_worse"].round(2)
    keys = -table["intensity"], -np.nan_to_num(staff) * (unsafe > 0), -unsafe
    order = np.where(unsafe.notna(), 1 + np.argsort(np.lexsort(keys)), np.nan)
    names = pd.Series([each.name for each in listed.stated], dtype=object)
    return field, table.assign(
        name=names, loss_yen=table["loss_ratio"] * value_yen, staff=staff, order=order
    )


@keep_latest(2, may_drop=True)
def _anywhere(
    listed: ListedBuildings, row: int, measure: Measure, level: float, correlation: Correlation
) -> tuple[CellGrid, HitTogether]:
    setup, first = listed.setup, listed.buildings[listed.rows == row]
    motion = setup.model.ground_motion
    cells = cells_in_view(
        setup.workspace, setup.ground_type, KANTO, setup.model.region, _BACK_UP_METRES
    )
    inside, shown = in_kanto(cells.centres), cells.shown.copy()
    shown[cells.shown] = inside
    own, _ = ground_factors(setup.workspace, motion, measure, first.points, first.amplification)
    factors = np.append(own, cells.factors(motion, measure, setup.is_on_surface)[inside])
    centres = cells.centres[inside]
    places = Points(
        np.append(first.points.lon, centres.lon), np.append(first.points.lat, centres.lat)
    )
    grid = CellGrid(cells.mesh, cells.columns, cells.rows, shown)
    return grid, hit_together(setup.model, measure, level, places, factors, correlation)


def back_up_map(result: Portfolio, row: int) -> tuple[CellGrid, FloatArray]:
    """By cell of Kanto: the chance that one earthquake in the window hits it and that row."""
    own = result.settings
    cells, hits = _anywhere(result.listed, row, own.measure, result.level, result.correlation)
    return cells, hits.chance(own.window, own.off)[1:]


def _destination(listed: ListedBuildings, typed: str | None) -> tuple[float, float, str]:
    if not typed:
        raise SettingError(T("Say where it moves: an address, a station, or lat, lon."), "moved_to")
    found = search_places(listed.setup.workspace, typed)
    if not found.matches:
        raise SettingError(T("No place is called {name!r}.", name=typed[:60]), "moved_to")
    if found.is_ambiguous:
        names = listed_text([each.name for each in found.matches], 4)
        problem = T("{name!r} may be any of {names}.", name=typed[:60], names=names)
        raise SettingError(problem, "moved_to")
    place = found.matches[0]
    try:
        require_covered(listed.setup.workspace, listed.setup.model, Points.at(place.lon, place.lat))
    except InputError as error:
        raise SettingError(error.message, "moved_to") from None
    return place.lon, place.lat, place.name


def _changed(stated: Stated, change: str) -> Stated:
    if change == "move":
        return stated
    if stated.curve:
        problem = T("{name} has your own curve, so only a move can be tried.", name=stated.name)
        raise SettingError(problem, "change")
    if change == "isolate":
        return replace(stated, seismic="isolated")
    if change == "rebuild":
        structure = None if stated.structure == "other" else stated.structure
        return replace(stated, built=(date.today().year, 0), structure=structure)
    return stated if stated.seismic in SPARED_INTENSITY else replace(stated, seismic="retrofitted")


@keep_latest(4, may_drop=True)
def _table_after(
    table: EventLossTable, listed: ListedBuildings, row: int, after: ListedBuildings
) -> EventLossTable:
    """On the list's own cases, so that only the change shows."""
    old = listed.buildings[listed.rows == row]
    new = replace(after.buildings, weight=old.weight)
    more = case_losses(table.events, new) - case_losses(table.events, old)
    return EventLossTable(table.events, {LOSS: np.maximum(table.losses[LOSS] + more, 0)})


@dataclass(frozen=True, eq=False)
class Change:
    """One building's row of `Portfolio.table` before and after, and the list's losses after."""

    before: pd.Series
    after: pd.Series
    place: str  # where it moved to, or empty
    yearly_loss: float
    at_return_periods: FloatArray  # the settings'


def changed_building(result: Portfolio, row: int) -> Change:
    """What `settings.change` does to that row, and to the whole list."""
    listed, settings, before = result.listed, result.settings, result.table().iloc[row]
    lon, lat, place = before["lon"], before["lat"], ""
    if settings.change == "move":
        lon, lat, place = _destination(listed, settings.moved_to)

    def on_its_own(stated: Stated, lon: float, lat: float) -> Portfolio:
        return Portfolio(alone(listed.setup, stated, lon, lat), settings.replace(head_office=None))

    new = on_its_own(_changed(listed.stated[row], settings.change), lon, lat)
    old = listed.buildings[listed.rows == row]
    is_same = (
        not place
        and np.allclose(old.mix, new.listed.buildings.mix)
        and (old.spared_intensity == new.listed.buildings.spared_intensity).all()
    )
    after = before if is_same else new.table().iloc[0]
    more = (after["annual_loss_ratio"] - before["annual_loss_ratio"]) * old.weight[0]
    table = _table_after(result.job.result(), listed, row, new.listed)
    rare = table.at_periods(LOSS, settings.return_periods, settings.window, settings.off)
    return Change(before, after, place, result.yearly_loss + more, rare)


def whole_record(result: Portfolio) -> dict[str, Any]:
    """With the `earthquake` and the `change`, where the settings name them."""
    record, settings = result.as_record(), result.settings
    if "scenario" in settings.model_fields_set:
        field, table = in_earthquake(result.listed, settings)
        about = {"scenario": field.label, "notices": field.notices}
        record["earthquake"] = about | {"buildings": records(table)}
    if settings.facility:
        own = changed_building(result, result.listed.row_named(settings.facility, "facility"))
        in_yen = result.listed.has_values
        record["change"] = {
            "change": settings.change,
            "building": records(pd.DataFrame([own.after]))[0],
            "annual_loss_yen": own.yearly_loss if in_yen else None,
            "loss_yen": own.at_return_periods if in_yen else None,
            "loss_ratio": own.at_return_periods / result.value,
        }
    return record
