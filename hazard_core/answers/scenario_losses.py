"""What one earthquake does to the blocks, their municipalities and all of them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hazard_core.answers.beside_official import LossesBesideOfficial
from hazard_core.answers.event_fields import event_field
from hazard_core.answers.exposure import district_sums, exposed_blocks, municipality_in
from hazard_core.answers.network import chosen_network, pipes_in
from hazard_core.answers.scenario import RECORDED
from hazard_core.base.arrays import FloatArray
from hazard_core.base.cache import keep_latest
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.text import T, joined
from hazard_core.blocks.coverage import partial_warning
from hazard_core.formats.export import records
from hazard_core.ground_motion.base import GroundMotion
from hazard_core.hazard.named_scenarios import TOKYO_FOUR, named_scenarios
from hazard_core.hazard.scenario import Scenario
from hazard_core.losses.conditions import USUAL_WIND_M_S, Conditions, nearest_case
from hazard_core.losses.official import CALIBRATED_SCENARIO
from hazard_core.losses.official_places import is_whole, official_place
from hazard_core.losses.perils import PERIL_NOTES
from hazard_core.losses.quantities import COUNTS, released_first
from hazard_core.losses.shelter_supply import ShelterSupply, shelter_supply
from hazard_core.losses.without_tsunami import label_beside_sea, tsunami_warning
from hazard_core.losses.wording import LEFT_OUT, POWER_TRIPS, RANGES, with_rounded_deaths
from hazard_core.network.one_event import EventBreaks
from hazard_core.places.areas import TOKYO
from hazard_core.settings import SettingError, Settings
from hazard_core.shaking.field import ShakingField
from hazard_core.shaking.recorded import DRILL, RecordedField
from hazard_core.shaking.rupture import scenario_motion
from hazard_core.workspace import Workspace
from hazard_core.workspace.area_blocks import area_notices
from hazard_core.workspace.area_outline import area_outline
from hazard_core.workspace.official_case import official_case
from hazard_core.workspace.shelter_files import shelter_lists
from hazard_core.workspace.zone_files import files_of_elsewhere

_METHOD = T(
    "Seven constants are calibrated to Tokyo's estimate for south-central Tokyo: those of "
    "ignitions, fire spread, water pipes, days to restore water and power, leaving for outages, "
    "and contents. Engines, the stranded and the shares in shelters rest on our assumptions."
)
METHOD_NOTES = (_METHOD, *PERIL_NOTES)  # the same under every earthquake


@dataclass(frozen=True, eq=False)
class ScenarioLosses(LossesBesideOfficial):
    """With its labels, its notices and the user's lists."""

    @property
    def recorded(self) -> RecordedField | None:
        return self.field if isinstance(self.field, RecordedField) else None

    @property
    def scenario(self) -> Scenario:
        if self.rupture is None:
            raise AttributeError("a record or a grid has no rupture")
        return self.rupture.scenario

    @property
    def motion(self) -> GroundMotion:
        return scenario_motion()

    def block_table(self) -> pd.DataFrame:
        blocks = self.exposed.blocks
        in_view = blocks.in_municipality(self.municipality)
        own = {
            "blocks_basis": blocks.by_source(lambda each: each.basis)[in_view],
            "code": blocks.code_texts[in_view],
        }
        return released_first(super().block_table().assign(**self.labels | own)).assign(
            conditions=self._case
        )

    def labelled_table(self) -> pd.DataFrame:
        """The chosen municipalities, for a file that people read."""
        table = with_rounded_deaths(self.shown_municipalities(with_ranges=True))
        highest = table.pop("highest_intensity")
        table = released_first(table.assign(**self.labels))
        return table.assign(highest_intensity=highest, conditions=self._case)

    @property
    def is_all_tokyo(self) -> bool:
        """True if the blocks loaded, whichever are in view, hold all of Tokyo."""
        return is_whole(self.exposed.blocks, TOKYO)

    @property
    def is_all_tokyo_in_view(self) -> bool:
        return official_place(self.exposed.blocks, self.area, self.municipality) == f"{TOKYO}"

    @property
    def ratios_in_tokyos_test(self) -> dict[str, float]:
        """Ours over Tokyo's for all Tokyo: in this earthquake, or else in 都心南部."""
        own = self.workspace.without("inventory", "official")
        ratios = _in_tokyo(own, CALIBRATED_SCENARIO, "noon")
        ratios = ratios | _in_tokyo(own, CALIBRATED_SCENARIO, "evening")
        return ratios | (_in_tokyo(own, self.key, "evening") if self.key in TOKYO_FOUR else {})

    @cached_property
    def shelters(self) -> ShelterSupply | None:
        supplies = [shelter_supply(self, each) for each in shelter_lists(self.workspace).in_use]
        return next((each for each in supplies if len(each.table)), next(iter(supplies), None))

    @property
    def shelter_notices(self) -> list[str]:
        """Of the user's own list, and of any that is passed over."""
        lists = shelter_lists(self.workspace)
        own = (each for each in lists.in_use if each.city_codes is None)
        return [*lists.warnings, *(notice for each in own for notice in each.notices)]

    def district_table(self) -> pd.DataFrame | None:
        """Buildings, residents and every count, as `DistrictSums.of` gives them."""
        if not (sums := district_sums(self.workspace, self.exposed.blocks)):
            return None
        stock = self.exposed.stock
        own = {"buildings": stock.all_buildings, "residents": stock.residents}
        own |= {key: self.values(key) for key in self.told(COUNTS)}
        return sums.of(pd.DataFrame(own).iloc[self.rows])

    @cached_property
    def tsunami_warning(self) -> str:
        return (
            tsunami_warning(self.exposed.blocks, self.rows) if self.field.may_raise_tsunami else ""
        )

    def label_of(self, key: str) -> str:
        return label_beside_sea(key, self.tsunami_warning)

    @property
    def warnings(self) -> list[str]:
        """What changes how the figures read, and so stands beside them wherever they go."""
        partial = partial_warning(self.exposed.blocks, self.exposed.rows_in(self.municipality))
        own = [partial, *self.coverage_notices, self._hour_warning, self.tsunami_warning]
        return [*self.field.warnings, *filter(None, own), *self.against_official]

    @property
    def _hour_warning(self) -> str:
        if not self.recorded:
            return ""
        if (time := self.recorded.readings.time) is None:
            unknown = T("The readings have no time, so the hour and season are assumed.")
            return "" if "time" in self.settings.model_fields_set else unknown
        if nearest_case(time) == (self.conditions.time, self.conditions.season):
            return ""
        return T("The hour or season is set by hand, and is not that of the earthquake.")

    @property
    def slope_warnings(self) -> list[str]:
        """Where slopes are not counted. In the hills they are most of the loss."""
        return self.exposed.slope_warnings(self.rows)

    @cached_property
    def _gas(self) -> EventBreaks:
        network, ground = chosen_network(self.workspace), self.workspace.ground
        ground_type = self.settings.ground_type
        return EventBreaks(network, ground, ground_type, self.field, self.conditions.gas)

    def gas_districts(self, in_view: bool = False) -> pd.DataFrame:
        """Supply blocks: those of the whole network, or else their parts in the place in view."""
        if not in_view:
            return self._gas.districts()
        outline = area_outline(self.workspace, self.area, self.municipality)
        return self._gas.districts(pipes_in(self._gas.network, outline))

    def _gas_record(self) -> dict[str, Any]:
        """A fault in a file of pipes must not withhold the other losses."""
        try:
            own = self.gas_districts(in_view=True)
        except InputError as error:
            return {"gas_breaks": None, "gas_km": None, "gas_basis": error.message}
        return {
            "gas_breaks": own["breaks"].sum() if len(own) else None,
            "gas_km": own["length_km"].sum(),
            "gas_basis": self._gas.network.basis,
        }

    def facilities(self) -> pd.DataFrame | None:
        """The user's sites, the most shaken first: row, name, lon, lat, intensity and sigma."""
        sites = self.workspace.sites
        if sites is None:
            return None
        intensity, sigma = self.at_sites(sites.points)
        table = pd.DataFrame({"row": sites.row_numbers, "name": sites.names or ""}).assign(
            lon=sites.points.lon, lat=sites.points.lat, intensity=intensity, sigma=sigma
        )
        return table.sort_values("intensity", ascending=False, kind="stable", ignore_index=True)

    def at_sites(self, points: Points) -> tuple[FloatArray, FloatArray]:
        """The intensity at each point, and its sigma. NaN where either is unknown."""
        return self.field.at_sites(points, self.workspace.ground)

    @property
    def _case(self) -> str:
        lines = self.estimate_line, self.field.basis_line, *self.warnings, self._floor_line
        return joined([*lines, POWER_TRIPS])

    @property
    def _floor_line(self) -> str:
        return T("Shelter floor is {area:g} m² a person.", area=self.conditions.floor_m2_each)

    @property
    def labels(self) -> dict[str, str]:
        """What every export must carry."""
        return {
            "scenario": self.label,
            "time": self.conditions.hour.label,
            "basis": "estimated",
            "blocks_basis": self.exposed.blocks.basis,
        }

    @property
    def notices(self) -> list[str]:
        notices = [
            *[DRILL] * self.is_drill,
            *self.field.notices,
            *[self.estimate_line] * (self.settings.estimate == "official"),
            *self.warnings,
            _METHOD,
            RANGES,
            LEFT_OUT,
            *self.exposed.slope_notices(self.rows),
            *self.workspace.problems("landslide"),
            *files_of_elsewhere(self.workspace, "landslide", self.exposed.blocks, self.area.label),
            POWER_TRIPS,
            self._floor_line,
            *(notice for each in self.official_estimates for notice in each.notices),
            *self.exposed.notices,
            *area_notices(self.workspace, self.area),
            *self.shelter_notices,
            *(own.notices if (own := self.workspace.latest("official")) and self.key else ()),
            *PERIL_NOTES,
        ]
        return list(dict.fromkeys(notices))

    def as_record(self) -> dict[str, Any]:
        own, table = self.conditions, self.shown_municipalities(with_ranges=True)
        districts = self.district_table()
        return {
            **self.labels,
            "name": self.key or None,
            "time": own.time,
            "season": own.season,
            "wind_m_s": own.wind_m_s,
            "breakers": own.breaker_share,
            "first_aid": own.first_aid_share,
            "shelter_floor_m2": own.floor_m2_each,
            "estimate": "official" if self.scaled_to else "ours",
            "scaled_to": self.scaled_to,
            "area": self.area.key,
            "municipality": self.municipality,
            "is_drill": self.is_drill,
            **(self.recorded.as_record() if self.recorded else {}),
            **self.totals,
            **self._gas_record(),
            "without_tsunami": bool(self.tsunami_warning),
            "range": self.ranges,
            "official": self.official or None,
            "official_source": self.official_estimate and self.official_estimate.source.credit,
            "over_official": self.official_estimate and self.official_estimate.ratios(self.totals),
            "official_estimates": [
                {
                    "source": each.source.credit,
                    "is_replaced": each.source.is_replaced,
                    **each.figures,
                }
                for each in self.official_estimates
            ],
            "by_prefecture": records(self.prefecture_table()),
            "by_municipality": records(by_need(table) if self.recorded else table),
            "by_district": None if districts is None else records(districts),
            "shelters": records(self.shelters.table) if self.shelters else None,
            "warnings": self.warnings,
            "notices": self.notices,
        }


def by_need(table: pd.DataFrame) -> pd.DataFrame:
    """Municipalities in the order in which help should go: by the dead and seriously injured, and
    where those are under one, by the strongest shaking."""
    harmed = (table["deaths"].fillna(0) + table["seriously_injured"]).where(lambda n: n >= 1, 0)
    return table.iloc[np.lexsort((-table["highest_intensity"], -harmed))].reset_index(drop=True)


@keep_latest(8)
def _in_tokyo(workspace: Workspace, key: str, time: str) -> dict[str, float]:
    result = scenario_losses(workspace, Settings(scenario=key, time=time, area="tokyo"))
    return result.official_estimate.ratios(result.totals) if result.official_estimate else {}


def _conditions(settings: Settings, field: ShakingField) -> Conditions:
    """A record keeps its own hour and season and the usual wind, unless the settings differ."""
    if not isinstance(field, RecordedField):
        return settings.conditions()
    conditions = settings.conditions(USUAL_WIND_M_S)
    if field.readings.time is None:
        return conditions
    (time, season), given = nearest_case(field.readings.time), settings.model_fields_set
    return replace(
        conditions,
        time=conditions.time if "time" in given else time,
        season=conditions.season if "season" in given else season,
    )


def scenario_losses(workspace: Workspace, settings: Settings) -> ScenarioLosses:
    """Losses in `settings.scenario`, for `settings.area` or its `municipality`.

    `totals` is by quantity: counts of buildings or people, yen, days, and shares as fractions.
    `ranges` has their 10% and 90% points, and `official` a government's figures for the same case.
    With `settings.estimate` at `official`, all is scaled to those that `scaled_to` names.
    `municipality_table()` and `block_table()` have a row each; blocks have no deaths.

    >>> losses = scenario_losses(Workspace(), Settings(scenario="south-central"))
    >>> int(losses.official["collapsed"]), bool(60_000 < losses.totals["collapsed"] < 110_000)
    (82199, True)
    """
    exposed, field = exposed_blocks(workspace, settings), event_field(workspace, settings)
    municipality = municipality_in(exposed.blocks, settings.municipality)
    conditions = _conditions(settings, field)
    result = ScenarioLosses(exposed, field, conditions, municipality, settings, workspace)
    if settings.estimate == "official" and result.key in named_scenarios(None):
        scaled = official_case(workspace, exposed, result.key).scaled(conditions.time)
        result = replace(result, exposed=scaled)
    if len(exposed.rows_in(municipality)) == 0:
        raise InputError("No block has a position. Give boundaries, or lon and lat columns.")
    if len(result.rows) == 0:
        problem = T("{name} does not reach {place}.", name=field.label, place=result.place)
        raise SettingError(problem, "municipality")
    return result


def recorded_losses(workspace: Workspace, settings: Settings) -> ScenarioLosses:
    """As `scenario_losses`, from the readings of an earthquake that has happened.

    `settings.recorded` is a date, name or size; without one it is the workspace's latest telegram
    or table of sensors. `recorded` has the `readings` and their `station_count`.

    >>> losses = recorded_losses(Workspace(), Settings(recorded="2011-03-11"))
    >>> bool(losses.totals["collapsed"] < 300)
    True
    """
    return scenario_losses(workspace, settings.replace(scenario=RECORDED))
