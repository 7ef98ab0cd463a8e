"""Losses over the chosen window, from the live hazard."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hazard_core.answers.block_shaking import strongest_shaking
from hazard_core.answers.exposure import chosen_area, exposed_blocks, municipality_in
from hazard_core.answers.models import describe_model
from hazard_core.answers.site import window_record
from hazard_core.base.arrays import FloatArray
from hazard_core.base.text import T, from_data
from hazard_core.formats.export import records
from hazard_core.ground_motion.measures import FUJIMOTO, JMA, MIDORIKAWA, RULE_CITATIONS
from hazard_core.intensity.model import TITLES
from hazard_core.losses.conditions import Conditions
from hazard_core.losses.window import USUAL_WIND_M_S, ExpectedLosses
from hazard_core.losses.wording import LEFT_OUT
from hazard_core.places.areas import DEFAULT_AREA, Area
from hazard_core.places.labels import area_label
from hazard_core.settings import SettingError, Settings
from hazard_core.sources.model import SourceModel
from hazard_core.workspace import Workspace
from hazard_core.workspace.area_blocks import area_notices

_STRONGER_RULE = T(
    "This model turns velocity into intensity by {own}. For the same plate earthquake, that gives "
    "two to three times the collapses of {other}, which scenarios use.",
    own=RULE_CITATIONS[FUJIMOTO],
    other=RULE_CITATIONS[MIDORIKAWA],
)


@dataclass(frozen=True, eq=False)
class WindowLosses(ExpectedLosses):
    """With its labels and notices."""

    settings: Settings
    block_notices: list[str]
    area: Area = DEFAULT_AREA

    @property
    def place(self) -> str:
        return area_label(self.area, self.municipality)

    @property
    def model(self) -> SourceModel:
        return self.shaking.model

    def sizes_of(self, quantity: str) -> FloatArray:
        if not self.municipality:
            problem = T(
                "Choose a municipality for the chance of each size of loss: one earthquake does "
                "not shake a whole prefecture alike."
            )
            raise SettingError(problem, "municipality")
        return super().sizes_of(quantity)

    @property
    def yearly_loss_yen(self) -> float:
        """The window's expected loss, spread evenly over its years."""
        return self.expected["direct_loss_yen"] / self.settings.years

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
            T("Each block meets the window's strongest shaking, so nothing is lost twice."),
            T(
                "The chance of a size takes the whole municipality to shake hard or lightly "
                "together, which somewhat overstates the largest losses."
            ),
            LEFT_OUT,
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
        return [*notices, *self.exposed.stock.notices, *self.block_notices]

    @property
    def labels(self) -> dict[str, str]:
        """What every export must carry."""
        return {
            "period": str(self.settings.period),
            "model": str(self.model_title),
            "basis": "estimated",
            "blocks_basis": self.exposed.blocks.basis,
        }

    def as_record(self) -> dict[str, Any]:
        name, size = self.settings.loss_of, self.settings.loss_size
        record = {
            **self.labels,
            **window_record(self.settings),
            "area": self.area.key,
            "municipality": self.municipality,
            "expected": self.expected,
            "yearly_loss_yen": self.yearly_loss_yen,
            "by_municipality": records(self.municipality_table()),
            "notices": self.notices,
        }
        if self.municipality or size:
            sizes, chances = self.curve(name)
            record["curve"] = {"of": name, "sizes": sizes, "probability": chances}
        if size:
            record["probability"] = self.chance_of(name, np.array([size]))[0]
        return record


def window_conditions(settings: Settings) -> Conditions:
    own = settings.conditions(USUAL_WIND_M_S)
    return Conditions("evening", "winter", own.wind_m_s, own.breaker_share, own.first_aid_share)


def window_losses(workspace: Workspace, settings: Settings) -> WindowLosses:
    """Losses from all the earthquakes of the window, for `settings.area` or its `municipality`.

    `expected` is the mean by quantity, in buildings, people or yen. `chance_of(quantity, sizes)`
    gives one fraction a size: that some one earthquake causes that much or more.

    >>> losses = window_losses(Workspace(), Settings(municipality="墨田区"))
    >>> bool(0 < losses.expected["deaths"] < losses.expected["injured"])
    True
    """
    if settings.model in TITLES:
        problem = T("This model has no bedrock shaking, so it gives no losses. Choose another.")
        raise SettingError(problem, "model")
    model = workspace.model(settings.model)
    if "jma" not in model.measures:
        problem = T(
            "Losses need intensity, which {citation} does not give.",
            citation=model.ground_motion.citation,
        )
        raise SettingError(problem, "model")
    exposed = exposed_blocks(workspace, settings)
    shaking = strongest_shaking(exposed, model, settings)
    municipality = municipality_in(exposed.blocks, settings.municipality)
    area = chosen_area(workspace, settings)
    notices = area_notices(workspace, area)
    result = WindowLosses(
        exposed, shaking, municipality, window_conditions(settings), settings, notices, area
    )
    if len(result.rows) == 0:
        problem = T(
            "None of these blocks is inside the model's region ({region}).",
            region=model.region.description,
        )
        raise SettingError(problem, "model")
    return result
