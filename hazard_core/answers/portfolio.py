"""What a list of buildings may lose, each alone and all together."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hazard_core.answers.listed_buildings import listed_buildings, of_sites
from hazard_core.answers.models import describe_model, ground_factors, model_notices
from hazard_core.answers.site import window_record
from hazard_core.answers.window_losses import loss_model
from hazard_core.base.arrays import FloatArray
from hazard_core.base.cache import keep_latest
from hazard_core.base.geometry import Points
from hazard_core.base.jobs import Job
from hazard_core.base.text import T
from hazard_core.formats.export import records
from hazard_core.ground.liquefaction import NOTE as LIQUEFACTION_NOTE
from hazard_core.ground_motion.measures import Measure
from hazard_core.losses.drivers import Driver, drivers
from hazard_core.losses.event_table import EventLossTable
from hazard_core.places.sites import SiteList
from hazard_core.portfolio.stated import Stated
from hazard_core.portfolio.tabulating import LOSS, tabulate_buildings
from hazard_core.settings import Settings
from hazard_core.shaking.correlation import Correlation
from hazard_core.shaking.together import HitTogether, hit_together
from hazard_core.workspace import Workspace
from hazard_core.workspace.buildings import ListedBuildings, Setup
from hazard_core.workspace.zone_files import zone_words

PML = T(
    "PML is the share of the cost of rebuilding that is not passed 9 times in 10 at the 475-year "
    "shaking. Other definitions exist."
)
BASIS = T(
    "Our estimates, from curves for whole classes of buildings, and no survey of these. Fire, "
    "tsunami and the swaying of towers are left out."
)
_ASSUMED = T(
    "Assumed: partial damage loses 5% of the value, a half-collapse 50% and a collapse all. Days "
    "out of use are the longer of repair (Hazus) and days without water (SME Agency), with no wait "
    "for money or builders."
)
_OWN_CURVES = T(
    "Your curves take all of the equation's scatter. Their PML is the curve's own value, and their "
    "grades begin at 1%, 20% and 50% of the value."
)
_NO_VALUES = T("No values are given, so there are no yen, and each building counts the same.")
_CONTENTS = T(
    "Contents (assumed to lose as the building does) and lost business (by days out of use) are "
    "given for each building, and are in no total."
)
_DRIVERS, _DAYS_A_YEAR = 6, 365


@keep_latest(4, may_drop=True)
def _job(listed: ListedBuildings, correlation: Correlation) -> Job[EventLossTable]:
    model, buildings = listed.setup.model, listed.buildings
    return Job(lambda report: tabulate_buildings(model, buildings, correlation, report))


@keep_latest(4, may_drop=True)
def _with_head_office(
    listed: ListedBuildings, row: int, measure: Measure, level: float, correlation: Correlation
) -> HitTogether:
    own = listed.buildings[np.append(np.flatnonzero(listed.rows == row), range(len(listed.rows)))]
    workspace, model = listed.setup.workspace, listed.setup.model
    factors, _ = ground_factors(
        workspace, model.ground_motion, measure, own.points, own.amplification
    )
    return hit_together(model, measure, level, own.points, factors, correlation)


@dataclass(frozen=True, eq=False)
class Portfolio:
    """A list's losses are in yen. If it has no values, they are shares of the whole."""

    listed: ListedBuildings
    settings: Settings

    @property
    def correlation(self) -> Correlation:
        return Correlation(self.settings.event_share, self.settings.correlation_km)

    @property
    def job(self) -> Job[EventLossTable]:
        """The event loss table, for a caller that would show its progress."""
        return _job(self.listed, self.correlation)

    @cached_property
    def _risks(self) -> pd.DataFrame:
        return self.listed.risks.table(self.settings.window, self.settings.off)

    @property
    def yearly_loss(self) -> float:
        return float(self._risks["annual_loss_ratio"] @ self.listed.buildings.weight)

    @property
    def value(self) -> float:
        """Of the buildings that count in the totals."""
        return float(self.listed.buildings.weight.sum())

    def at_return_periods(self, years: ArrayLike) -> FloatArray:
        """One earthquake's loss to the whole list that is reached once in each of so many years."""
        return self.job.result().at_periods(LOSS, years, self.settings.window, self.settings.off)

    @property
    def drivers(self) -> list[Driver]:
        return drivers(self.job.result(), LOSS, self.settings.window, self.settings.off, _DRIVERS)

    @property
    def level(self) -> float:
        """The shaking that counts as a hit."""
        levels = self.settings.levels
        return (
            levels[0] if len(levels) == 1 and not self.settings.level else self.settings.focus_level
        )

    def chances_with(self, row: int) -> FloatArray:
        """By row: that one earthquake in the window brings `level` to it and to that row."""
        own, found = self.settings, np.full(len(self.listed.stated), np.nan)
        hits = _with_head_office(self.listed, row, own.measure, self.level, self.correlation)
        found[self.listed.rows] = hits.chance(own.window, own.off)[1:]
        return found

    @cached_property
    def _table(self) -> pd.DataFrame:
        listed, stated = self.listed, self.listed.stated
        risks = self._risks.set_axis(listed.rows).reindex(range(len(stated)))

        def given(name: str) -> FloatArray:
            return np.array([getattr(each, name) for each in stated], float)

        ratio, days = risks["annual_loss_ratio"], risks["annual_days_out"]
        weights = pd.Series(listed.buildings.weight, listed.rows)
        first = {
            "row": listed.sites.row_numbers,
            "name": pd.Series([each.name for each in stated], dtype=object),
            "lon": listed.sites.points.lon,
            "lat": listed.sites.points.lat,
            "value_yen": given("value_yen"),
            "annual_loss_yen": ratio * given("value_yen"),
            "share_of_loss": ratio * weights / (self.yearly_loss or 1),
        }
        last = {
            "annual_staff_days": days * given("staff"),
            "annual_contents_loss_yen": ratio * given("contents_yen"),
            "annual_business_loss_yen": days / _DAYS_A_YEAR * given("business_yen"),
            "note": pd.Series(listed.notes, dtype=object),
        }
        zones = zone_words(listed.setup.workspace, listed.sites.points)
        return pd.DataFrame(first | dict(risks.items()) | last).join(zones)

    def table(self) -> pd.DataFrame:
        """A row for each of the file's, with NaN where there is no result. Ratios, `pml` and
        chances are fractions. With `settings.head_office` it also has `chance_both`."""
        if not (name := self.settings.head_office):
            return self._table.copy()
        return self._table.assign(
            chance_both=self.chances_with(self.listed.row_named(name, "head_office"))
        )

    @property
    def model_title(self) -> str:
        return describe_model(self.listed.setup.model, self.settings)

    @property
    def left_out(self) -> str:
        """What a total lacks, to stand beside it."""
        listed = self.listed
        if not listed.has_values:
            return _NO_VALUES
        lacking = sum(listed.stated[row].value_yen is None for row in listed.rows) + len(
            listed.reasons
        )
        words = T("{count:,} row(s) have no value or no place, and are in no total.", count=lacking)
        return words if lacking else ""

    @property
    def notices(self) -> list[str]:
        listed, own = self.listed, self.listed.buildings.has_own_curve
        has_contents = any(each.contents_yen or each.business_yen for each in listed.stated)
        together = T(
            "Of the scatter of shaking, {share:.0%} is common to all places, and the rest goes "
            "together over {km:g} km (assumed).",
            share=self.settings.event_share,
            km=self.settings.correlation_km,
        )
        notices = [
            self.left_out, BASIS, PML, _ASSUMED, *[_OWN_CURVES] * bool(own.any()),
            *[_CONTENTS] * has_contents, *[together] * (len(own) > 1), *listed.notices,
            *model_notices(listed.setup.model, self.settings),
            *[LIQUEFACTION_NOTE] * listed.setup.is_on_surface,
        ]  # fmt: skip
        return [each for each in notices if each]

    def as_record(self) -> dict[str, Any]:
        periods, in_yen = self.settings.return_periods, self.listed.has_values
        table, losses = self.table(), self.at_return_periods(periods)
        paired = {
            "with": self.settings.head_office,
            "measure": self.settings.measure,
            "level": self.level,
        }
        return {
            "basis": "estimated",
            **window_record(self.settings),
            "value_yen": self.value if in_yen else None,
            "annual_loss_yen": self.yearly_loss if in_yen else None,
            "annual_loss_ratio": self.yearly_loss / self.value,
            "return_periods": list(periods),
            "loss_yen": losses if in_yen else None,
            "loss_ratio": losses / self.value,
            "drivers": [each.as_record() for each in self.drivers],
            **(paired if self.settings.head_office else {}),
            "buildings": records(table),
            "notices": self.notices,
        }


def setup_of(workspace: Workspace, settings: Settings) -> Setup:
    model = loss_model(workspace, settings)
    return Setup(workspace, model, settings.ground == "surface", settings.ground_type)


def portfolio(workspace: Workspace, settings: Settings) -> Portfolio:
    """The losses of the workspace's list of sites, by its `vulnerability` file or else our curves.

    `table()` has each building's `pml`, `annual_loss_yen`, chances of damage in the window and days
    out of use. `yearly_loss` and `at_return_periods(years)` are the whole list's, in yen.

    >>> settings = Settings(example_list=True)
    >>> own = portfolio(Workspace().for_view(settings), settings)
    >>> bool(np.isclose(own.table()["annual_loss_yen"].sum(), own.yearly_loss))
    True
    """
    return Portfolio(listed_buildings(setup_of(workspace, settings)), settings)


@keep_latest(8)
def alone(setup: Setup, stated: Stated, lon: float, lat: float) -> ListedBuildings:
    sites = SiteList(Points.at(lon, lat), [stated.name], [1], T("This place"))
    return of_sites(setup, sites, [stated], [])


def one_building(workspace: Workspace, settings: Settings) -> Portfolio:
    """As `portfolio`, for the building that the settings describe at their site.

    >>> old, new = (Settings(structure="wood", built=year) for year in (1965, 2015))
    >>> pmls = [one_building(Workspace(), each).table()["pml"][0] for each in (old, new)]
    >>> bool(pmls[0] > pmls[1])
    True
    """
    built = (settings.built, 0) if settings.built else None
    own = settings.structure, built, settings.floors, settings.seismic, settings.value_yen
    stated = Stated(T("This place"), *own)
    return Portfolio(
        alone(setup_of(workspace, settings), stated, settings.lon, settings.lat), settings
    )
