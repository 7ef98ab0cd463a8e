"""Breaks, losses and measures for the network that the settings name."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hazard_core.answers.event_fields import rupture_field
from hazard_core.answers.exposure import stated_outline
from hazard_core.answers.models import describe_model, model_notices
from hazard_core.answers.scenario import chosen_scenario
from hazard_core.answers.site import window_record
from hazard_core.base.arrays import BoolArray, FloatArray
from hazard_core.base.cache import Latest, keep_latest
from hazard_core.base.text import T
from hazard_core.ground.amplification import SURVEY_BEDROCK_VS30_M_S, bedrock_factor
from hazard_core.ground.ground_map import resolution_note
from hazard_core.ground_motion.measures import SI
from hazard_core.hazard.field import hazard_field
from hazard_core.network.assumptions import Assumptions
from hazard_core.network.breaks import (
    BlockResponse,
    Fragility,
    breaks_per_km,
    require_known_materials,
)
from hazard_core.network.cell_file import cells_csv
from hazard_core.network.exposure import Exposure, lay_out
from hazard_core.network.measures import Appraisal, break_evens
from hazard_core.network.notes import function_notes, liquefaction_notes
from hazard_core.network.one_event import EventBreaks, EventResponse
from hazard_core.network.pipes import Network, estimated_network
from hazard_core.network.shaking import ShakingBins
from hazard_core.settings import SettingError, Settings, limits_of
from hazard_core.sources.model import SourceModel
from hazard_core.sources.occurrence import Window
from hazard_core.workspace import Workspace
from hazard_core.workspace.area_outline import AreaOutline

MAIN_ASSUMPTIONS = (
    "damage_scale", "fire_chance", "fire_myen", "repair_myen", "restoration_yen",
    "replacement_myen_per_km", "sensor_myen", "remote_myen", "reopening_yen", "threshold_cm_s",
    "discount_rate",
)  # fmt: skip
PUBLISHED_BREAKS = {15: 1050, 100: 8800}  # by years from 2001
MONEY = "million yen, present value"
_exposures: Latest[Exposure] = Latest(2, may_drop=True)


@keep_latest(6, may_drop=True)
def _events(
    bins: ShakingBins, window: Window, families: tuple[str, ...], discount_rate: float | None
) -> FloatArray:
    """A rate of None asks for the largest event alone."""
    if discount_rate is None:
        return bins.largest_event(window, list(families))
    return bins.all_events(window, list(families), discount_rate)


@keep_latest(4, may_drop=True)
def _bins(model: SourceModel, exposure: Exposure) -> ShakingBins:
    return ShakingBins(hazard_field(model, SI, exposure.nodes))


@dataclass(frozen=True, eq=False)
class NetworkRisk:
    settings: Settings
    model: SourceModel
    exposure: Exposure
    _workspace: Workspace

    @property
    def network(self) -> Network:
        return self.exposure.network

    @cached_property
    def _fragility(self) -> Fragility:
        return Fragility.of(self.network, self.exposure.groups, self.settings)

    @cached_property
    def _to_any_window(self) -> BlockResponse:
        exposure, vs30 = self.exposure, self.model.ground_motion.bedrock_vs30_m_s
        factors = exposure.amplifications * bedrock_factor(vs30, SURVEY_BEDROCK_VS30_M_S)
        shaking = _bins(self.model, exposure).at_surface(factors)
        per_km = breaks_per_km(shaking, exposure.susceptibilities[:, None], self.settings)
        return BlockResponse(exposure, self._fragility, shaking.si_cm_s, per_km, np.zeros(0))

    def in_window(self, window: Window, discount_rate: float | None = 0) -> BlockResponse:
        families = tuple(self.model.active_families(self.settings.off))
        events = _events(_bins(self.model, self.exposure), window, families, discount_rate)
        return replace(self._to_any_window, events=events)

    @cached_property
    def all_events(self) -> BlockResponse:
        return self.in_window(self.settings.window)

    @cached_property
    def largest_event(self) -> BlockResponse:
        return self.in_window(self.settings.window, None)

    @cached_property
    def scenario(self) -> BlockResponse:
        workspace, settings = self._workspace, self.settings
        field = rupture_field(workspace, chosen_scenario(self.model, settings))
        event = EventBreaks(self.network, workspace.ground, settings.ground_type, field, settings)
        return EventResponse.of(event, self.exposure, self._fragility)

    def breaks(self, response: BlockResponse) -> float:
        """The total, without the work of splitting it by block."""
        return response.total_breaks(self.settings)

    def repairs(self, response: BlockResponse) -> float | None:
        """Breaks and leaks together. None if the damage function does not tell them apart."""
        if not self.settings.gives_repairs:
            return None
        return self.breaks(response) * self.settings.repairs_per_break

    def _with_repairs(self, table: pd.DataFrame) -> pd.DataFrame:
        """A last column of repairs for each column of breaks, if the function gives repairs."""
        columns = table.filter(like="_breaks") if self.settings.gives_repairs else table[[]]
        repairs = columns.rename(columns=lambda name: name.replace("_breaks", "_repairs"))
        return table.join(repairs * self.settings.repairs_per_break)

    @cached_property
    def _discounted(self) -> BlockResponse:
        return self.in_window(self.settings.window, self.settings.discount_rate)

    def _appraise(self, assumptions: Assumptions) -> Appraisal:
        response = self._discounted
        if assumptions.discount_rate != self.settings.discount_rate:
            response = self.in_window(self.settings.window, assumptions.discount_rate)
        if assumptions.regulators:
            own = assumptions.regulators * self.network.share_of_whole
            assumptions = assumptions.model_copy(update={"regulators": own})
        outcomes = response.outcomes(
            assumptions.damage_scale, assumptions.stop_breaks_per_km, assumptions.threshold_cm_s
        )
        return Appraisal(
            outcomes, response.length_km, response.weak_km, assumptions, self.settings.years
        )

    @cached_property
    def appraisal(self) -> Appraisal:
        return self._appraise(self.settings.assumptions)

    def break_evens(self) -> pd.DataFrame:
        """By assumption and measure: the value at which the ratio is 1, all else unchanged."""
        limits = {key: limits_of(key) for key in MAIN_ASSUMPTIONS}
        return break_evens(self._appraise, self.settings.assumptions, limits)

    @property
    def model_title(self) -> str:
        return describe_model(self.model, self.settings)

    @property
    def labels(self) -> dict[str, str]:
        """What every export must carry."""
        return {
            "network_basis": self.network.basis,
            "assumptions": "estimated" if self.settings.assumptions == Assumptions() else "edited",
            "model": self.model_title,
            "period": self.settings.period,
            **({"network": str(self.network.name)} if self.network.share_of_whole < 1 else {}),
        }

    def block_table(self, with_scenario: bool = False) -> pd.DataFrame:
        settings, appraisal = self.settings, self.appraisal
        table = pd.DataFrame(
            {
                "supply_block": self.network.block_names,
                "length_km": appraisal.length_km,
                "weak_km": appraisal.weak_km,
                "expected_breaks": self.all_events.summed_breaks(settings),
                "expected_breaks_eq5": self.largest_event.summed_breaks(settings),
                "expected_loss_myen": np.sum(list(appraisal.losses.values()), axis=0),
                "avoided_by_replacement_myen": appraisal.avoided_by_replacement,
            }
        )
        if with_scenario:
            si_cm_s = self.scenario.summed_si_cm_s()
            table = table.assign(
                scenario=chosen_scenario(self.model, settings).label,
                scenario_si_cm_s=si_cm_s,
                scenario_breaks=self.scenario.summed_breaks(settings),
                shut_off=si_cm_s >= settings.threshold_cm_s,
            )
        return self._with_repairs(table[table["length_km"] > 0].assign(**self.labels))

    def measures_table(self) -> pd.DataFrame:
        rows = [asdict(each) | {"ratio": each.ratio} for each in self.appraisal.measures]
        breaks = self.breaks(self.all_events)
        return self._with_repairs(
            pd.DataFrame(rows).assign(expected_breaks=breaks, money=MONEY, **self.labels)
        )

    def cells_csv(self, word: Callable[[str], str] = str) -> bytes:
        """One row for each 50 m cell."""
        return cells_csv(self.exposure, self.all_events.by_piece(self.settings), word)

    @property
    def notices(self) -> list[str]:
        network, notices = self.network, list(self.network.notices)
        if not self.exposure.inside.all():
            notices.append(
                T(
                    "{name}: pipes outside the model's region ({region}) are in no total: "
                    "{affected}.",
                    name=network.name,
                    region=self.model.region.description,
                    affected=network.describe(~self.exposure.inside),
                )
            )
        return [
            *notices,
            T(
                "The paper's damage function and costs are lost. Those used here are assumptions: "
                "our estimates, unless you have changed them."
            ),
            *function_notes(self.settings, self.all_events),
            *liquefaction_notes(self.exposure),
            resolution_note(self.exposure.ground_shares),
            *model_notices(self.model, self.settings.replace(measure="si", level=None, levels=())),
        ]

    def as_record(self) -> dict[str, Any]:
        appraisal = self.appraisal
        return {
            **window_record(self.settings),
            "basis": self.network.basis,
            "length_km": float(self.network.length_km.sum()),
            "outside_km": float(self.network.length_km[~self.exposure.inside].sum()),
            "expected_breaks": self.breaks(self.all_events),
            "expected_breaks_eq5": self.breaks(self.largest_event),
            "expected_repairs": self.repairs(self.all_events),
            "money": MONEY,
            "expected_loss": {name: float(part.sum()) for name, part in appraisal.losses.items()},
            "measures": [asdict(each) | {"ratio": each.ratio} for each in appraisal.measures],
            "assumptions": dict(self.settings.assumptions)
            | {"materials": self.settings.material_factors},
            "notices": self.notices,
        }


@keep_latest(4, may_drop=True)
def pipes_in(network: Network, outline: AreaOutline) -> BoolArray:
    """By piece."""
    return outline.contains(network.centres())


@keep_latest(2, may_drop=True)
def _within(network: Network, outline: AreaOutline) -> Network:
    inside = pipes_in(network, outline)
    if not network.length_km[inside].any():
        problem = T(
            "area: the network “{name}” has no pipes in {place}.",
            name=network.name,
            place=outline.area.label,
        )
        raise SettingError(problem, "area")
    return network if inside.all() else network.part(inside, outline.area.label)


def chosen_network(workspace: Workspace, settings: Settings | None = None) -> Network:
    """All of it, unless the settings give an area."""
    network = workspace.latest("pipes") or estimated_network()
    outline = settings and stated_outline(workspace, settings)
    return _within(network, outline) if outline else network


def network_risk(
    workspace: Workspace,
    settings: Settings,
    on_progress: Callable[[int], object] = lambda done: None,
) -> NetworkRisk:
    """Pipe breaks and losses in the window, for the workspace's network or an estimated one.

    `measures_table()` has a row a measure, in million yen at present value. `block_table()` has a
    row a supply block, with lengths in km. `settings.area` limits both to the pipes in it.
    `on_progress` is told of each batch of 50 m cells.

    >>> network_risk(Workspace(), Settings(years=15)).measures_table()["name"].tolist()[:2]
    ['replacement', 'sensors']
    """
    model, network = workspace.model(settings.model), chosen_network(workspace, settings)
    model.ground_motion.native_for(SI)  # refuses a model that has only PGA
    require_known_materials(network, settings)
    key = network, workspace.ground, settings.ground_type, model.region
    exposure = _exposures.get(key, lambda: lay_out(*key, on_progress))
    return NetworkRisk(settings, model, exposure, workspace)
