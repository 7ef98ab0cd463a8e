"""Losses over the chosen window, from the live hazard."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hazard_core.answers.block_shaking import strongest_shaking
from hazard_core.answers.exposure import chosen_area, district_sums, exposed_blocks, municipality_in
from hazard_core.answers.models import describe_model
from hazard_core.answers.scenario import QUAKE_REGION
from hazard_core.answers.site import window_record
from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.cache import keep_latest
from hazard_core.base.geometry import Points
from hazard_core.base.jobs import Job, Report
from hazard_core.base.text import T, from_data, joined
from hazard_core.blocks.coverage import partial_warning
from hazard_core.formats.export import records
from hazard_core.ground_motion.measures import FUJIMOTO, JMA, MIDORIKAWA, RULE_CITATIONS
from hazard_core.hazard.scenario import CUSTOM
from hazard_core.intensity.model import TITLES
from hazard_core.losses.conditions import USUAL_WIND_M_S, Conditions, over_the_year
from hazard_core.losses.drivers import Driver, Earthquake, drivers
from hazard_core.losses.event_table import EventLossTable
from hazard_core.losses.perils import PERIL_NOTES
from hazard_core.losses.quantities import QUANTITIES, WITH_CURVES
from hazard_core.losses.tabulating import tabulate_losses
from hazard_core.losses.window import ExpectedLosses
from hazard_core.losses.without_tsunami import label_beside_sea, tsunami_warning
from hazard_core.losses.wording import LEFT_OUT, with_rounded_deaths
from hazard_core.places.areas import Area
from hazard_core.places.labels import area_label
from hazard_core.settings import SettingError, Settings, limits_of
from hazard_core.sources.model import SourceModel
from hazard_core.workspace import Workspace
from hazard_core.workspace.area_blocks import area_notices

_STRONGER_RULE = T(
    "This model turns velocity into intensity by {own}. For the same plate earthquake, that gives "
    "two to three times the collapses of {other}, which scenarios use.",
    own=RULE_CITATIONS[FUJIMOTO],
    other=RULE_CITATIONS[MIDORIKAWA],
)

_YEN, _DRIVERS = "direct_loss_yen", 6


@dataclass(frozen=True, eq=False)
class WindowLosses(ExpectedLosses):
    """With its labels and notices."""

    settings: Settings
    block_notices: list[str]
    area: Area
    _asked: tuple[Workspace, Settings]  # all that its event loss table depends on

    @property
    def place(self) -> str:
        return area_label(self.area, self.municipality)

    @property
    def model(self) -> SourceModel:
        return self.shaking.model

    def _table(self, quantity: str) -> EventLossTable:
        if quantity not in WITH_CURVES:
            return _loss_job(*self._asked, (quantity,)).result()
        return _loss_job(*self._asked, WITH_CURVES).result()

    def _told(self, quantity: str, values: FloatArray) -> FloatArray:
        return self._without_one_blocks_deaths({quantity: values})[quantity]

    @property
    def yearly_loss_yen(self) -> float:
        """The sum over all earthquakes of the loss times its mean yearly rate in the window."""
        return self._table(_YEN).yearly(_YEN, self.settings.window, self.settings.off)

    def at_return_periods(self, years: ArrayLike, quantity: str = _YEN) -> FloatArray:
        """One earthquake's loss that is reached once in each of so many years."""
        window, off = self.settings.window, self.settings.off
        return self._told(quantity, self._table(quantity).at_periods(quantity, years, window, off))

    def chance_of(self, quantity: str, sizes: FloatArray) -> FloatArray:
        """That one earthquake in the window causes a loss of at least each size."""
        window, off = self.settings.window, self.settings.off
        return self._told(quantity, self._table(quantity).chance(quantity, sizes, window, off))

    def sizes_of(self, quantity: str) -> FloatArray:
        """Sizes by falling frequency, in a row for each hour of each season. The rows are alike."""
        sizes = self.at_return_periods(self.settings.years / np.geomspace(40, 1e-4, 72), quantity)
        return np.tile(sizes, (len(over_the_year(self.conditions)), 1))

    def curve(self, quantity: str) -> tuple[FloatArray, FloatArray]:
        """Sizes up to the largest that the hazard reaches, and the chance of each."""
        smallest = 1e8 if QUANTITIES[quantity].unit == "yen" else 1
        largest = max(np.nan_to_num(self.sizes_of(quantity).max()), 10 * smallest)
        sizes = np.geomspace(smallest, largest, 48)
        return sizes, self.chance_of(quantity, sizes)

    def label_of(self, key: str) -> str:
        return label_beside_sea(key, tsunami_warning(self.exposed.blocks, self.rows))

    @property
    def warnings(self) -> list[str]:
        """What changes how the figures read."""
        own = self.exposed.blocks, self.rows
        return [*filter(None, [partial_warning(*own), tsunami_warning(*own)])]

    def district_table(self) -> pd.DataFrame | None:
        """The means over the window, as `DistrictSums.of` gives them."""
        sums = district_sums(self._asked[0], self.exposed.blocks)
        return sums.of(pd.DataFrame(self.by_block, self.rows)) if sums else None

    @property
    def model_title(self) -> str:
        return describe_model(self.model, self.settings)

    @property
    def notices(self) -> list[str]:
        notices = [
            T(
                "These are our estimates. The expected loss averages many quiet decades and a few "
                "disasters, over all hours and seasons, in a wind of {wind:g} m/s.",
                wind=self.conditions.wind_m_s,
            ),
            T(
                "The yearly loss counts every earthquake, as if all were repaired in between. The "
                "means over the window count only each block's strongest shaking, so they come to "
                "less than that many yearly losses."
            ),
            T(
                "A return period's loss is that of one earthquake. It comes from simulated "
                "earthquakes, whose shaking goes together over about 20 km (assumed), and it does "
                "not add up over places."
            ),
            *self.warnings,
            LEFT_OUT,
            *self.exposed.slope_notices(self.rows),
            *map(from_data, self.model.notes),
        ]
        motion = self.model.ground_motion
        if motion.native_for(JMA) != JMA and motion.plate_intensity == FUJIMOTO:
            notices.append(_STRONGER_RULE)
        if outside := self.exposed.blocks.in_municipality(self.municipality).sum() - len(self.rows):
            notices.append(
                T(
                    "{count:,} block(s) have no position in the model's region, and are in no "
                    "total.",
                    count=outside,
                )
            )
        return [*notices, *self.exposed.stock.notices, *self.block_notices, *PERIL_NOTES]

    @property
    def labels(self) -> dict[str, str]:
        """What every export must carry."""
        return {
            "period": self.settings.period,
            "model": self.model_title,
            "basis": "estimated",
            "blocks_basis": self.exposed.blocks.basis,
        }

    def as_record(self) -> dict[str, Any]:
        name, size = self.settings.loss_of, self.settings.loss_size
        periods, (sizes, chances) = self.settings.return_periods, self.curve(name)
        districts = self.district_table()
        record = {
            **self.labels,
            **window_record(self.settings),
            "area": self.area.key,
            "municipality": self.municipality,
            "expected": self.expected,
            "yearly_loss_yen": self.yearly_loss_yen,
            "annual_loss_yen": self.yearly_loss_yen,
            "return_periods": list(periods),
            "loss_yen": self.at_return_periods(periods),
            "at_return_periods": records(return_period_table(self)),
            "drivers": [each.as_record() for each in loss_drivers(self)],
            "by_municipality": records(self.municipality_table()),
            "by_district": None if districts is None else records(districts),
            "notices": self.notices,
            "curve": {"of": name, "sizes": sizes, "probability": chances},
        }
        if size:
            record["probability"] = self.chance_of(name, np.array([size]))[0]
        return record


def loss_drivers(losses: WindowLosses, quantity: str = _YEN) -> list[Driver]:
    """The sources that add most to the yearly loss."""
    settings = losses.settings
    return drivers(losses._table(quantity), quantity, settings.window, settings.off, _DRIVERS)


def return_period_table(losses: WindowLosses) -> pd.DataFrame:
    """A row for each of the settings' `return_periods`."""
    years = losses.settings.return_periods
    sizes = {key: losses.at_return_periods(years, key) for key in WITH_CURVES}
    return pd.DataFrame({"return_period_years": years, **sizes})


def labelled_return_periods(losses: WindowLosses) -> pd.DataFrame:
    """For a file that people read."""
    table = with_rounded_deaths(return_period_table(losses)).round()
    table["return_period_years"] = losses.settings.return_periods
    yearly = round(losses.yearly_loss_yen)
    return table.assign(annual_loss_yen=yearly, place=losses.place, **losses.labels).assign(
        note=joined(losses.warnings)
    )


def opening(earthquake: Earthquake) -> dict[str, str] | None:
    """The settings that make it the scenario. None where it cannot be placed."""
    if earthquake.named:
        return {"scenario": earthquake.named.key}
    if not QUAKE_REGION.contains(Points.at(earthquake.lon, earthquake.lat))[0]:
        return None
    values = {
        "quake_lon": round(earthquake.lon, 2),
        "quake_lat": round(earthquake.lat, 2),
        "quake_depth": np.clip(round(earthquake.depth_km), *limits_of("quake_depth")),
        "quake_magnitude": np.clip(
            round(earthquake.magnitude_mw, 1), *limits_of("quake_magnitude")
        ),
    }
    placed = {key: f"{value:g}" for key, value in values.items()}
    return {"scenario": CUSTOM, **placed, "quake_type": earthquake.tectonic}


def _of_the_table(settings: Settings) -> Settings:
    """Without what only re-weights it."""
    keys = ("model", "area", "municipality", "mix", "wind", "breakers", "first_aid")
    return Settings.parse({key: getattr(settings, key) for key in keys})


@keep_latest(12, may_drop=True)
def _loss_job(
    workspace: Workspace, settings: Settings, keys: tuple[str, ...]
) -> Job[EventLossTable]:
    def work(report: Report) -> EventLossTable:
        model, exposed = loss_model(workspace, settings), exposed_blocks(workspace, settings)
        in_view = exposed.blocks.in_municipality(
            municipality_in(exposed.blocks, settings.municipality)
        )
        rows = np.flatnonzero(in_view & model.region.contains(exposed.points))
        _require_blocks(model, rows)
        return tabulate_losses(model, exposed.exposure[rows], _conditions(settings), keys, report)

    return Job(work)


def loss_job(workspace: Workspace, settings: Settings) -> Job[EventLossTable]:
    """The event loss table, for a caller that would show its progress. It loads nothing yet."""
    loss_model(workspace, settings)
    return _loss_job(workspace, _of_the_table(settings), WITH_CURVES)


def _conditions(settings: Settings) -> Conditions:
    own = settings.conditions(USUAL_WIND_M_S)
    return Conditions("evening", "winter", own.wind_m_s, own.breaker_share, own.first_aid_share)


def loss_model(workspace: Workspace, settings: Settings) -> SourceModel:
    if settings.model in TITLES:
        problem = T(
            "The model {name} has no earthquakes of its own, only chances of shaking, so it gives "
            "no losses. Choose one with ruptures.",
            name=TITLES[settings.model],
        )
        raise SettingError(problem, "model")
    model = workspace.model(settings.model)
    if "jma" not in model.measures:
        problem = T(
            "Losses need intensity, which {citation} does not give.",
            citation=model.ground_motion.citation,
        )
        raise SettingError(problem, "model")
    return model


def _require_blocks(model: SourceModel, rows: IntArray) -> None:
    if len(rows) == 0:
        problem = T(
            "None of these blocks is inside the model's region ({region}).",
            region=model.region.description,
        )
        raise SettingError(problem, "model")


def window_losses(workspace: Workspace, settings: Settings) -> WindowLosses:
    """Losses from all the earthquakes of the window, for `settings.area` or its `municipality`.

    `expected` is the mean by quantity, in buildings, people or yen. `yearly_loss_yen` counts every
    earthquake. `at_return_periods(years)` gives one earthquake's loss in yen for each period, and
    `chance_of(quantity, sizes)` one fraction a size: that some one earthquake causes that or more.

    >>> losses = window_losses(Workspace(), Settings(municipality="墨田区"))
    >>> bool(0 < losses.expected["deaths"] < losses.expected["injured"])
    True
    """
    model, exposed = loss_model(workspace, settings), exposed_blocks(workspace, settings)
    shaking, area = strongest_shaking(exposed, model, settings), chosen_area(workspace, settings)
    municipality = municipality_in(exposed.blocks, settings.municipality)
    labels = settings, area_notices(workspace, area), area, (workspace, _of_the_table(settings))
    result = WindowLosses(exposed, shaking, municipality, _conditions(settings), *labels)
    _require_blocks(model, result.rows)
    return result
