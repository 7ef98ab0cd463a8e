"""A planned earthquake as the governments have it: their figures, our gaps, and scaling to them."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from hazard_core.base.cache import keep_latest
from hazard_core.base.text import T
from hazard_core.hazard.named_scenarios import named_scenarios
from hazard_core.losses.conditions import Conditions, TimeOfDay
from hazard_core.losses.event import EventLosses
from hazard_core.losses.exposed_blocks import ExposedBlocks
from hazard_core.losses.official import OF_SHAKING_ALONE, Official, Source, official_losses
from hazard_core.losses.official_places import Place, whole_places
from hazard_core.losses.scaling import Target, factors_for
from hazard_core.workspace.rupture_fields import rupture_field
from hazard_core.workspace.workspace import Workspace

_HOURS: tuple[TimeOfDay, ...] = "evening", "noon", "morning"


@dataclass(frozen=True, eq=False)
class OfficialCase:
    """In winter, with the governments' wind and readiness, whatever the settings are."""

    workspace: Workspace
    exposed: ExposedBlocks
    key: str  # of a built-in earthquake

    def estimates(self, code: str, time: str) -> list[Official]:
        """The user's own comes first, and then the nearest government's."""
        found, own = [*official_losses(self.key, time, code)], self.workspace.latest("official")
        if own and (figures := own.figures.get((self.key, time, code))):
            source = Source(T("Your official figure"), T("your file {name}", name=own.name))
            found.insert(0, Official(source, figures))
        return found

    @cached_property
    def in_force(self) -> dict[TimeOfDay, list[tuple[Place, Official]]]:
        """What a plan must follow, a municipality's before its prefecture's. 18:00 comes first."""
        found: dict[TimeOfDay, list[tuple[Place, Official]]] = {time: [] for time in _HOURS}
        for time, place in product(_HOURS, whole_places(self.exposed.blocks)):
            current = [e for e in self.estimates(place.code, time) if not e.source.is_replaced]
            if current and (time == "evening" or set(current[0].figures) - set(OF_SHAKING_ALONE)):
                found[time].append((place, current[0]))
        return found

    def _losses(self, time: TimeOfDay) -> EventLosses:
        field = rupture_field(self.workspace, named_scenarios(None)[self.key])
        return EventLosses(self.exposed, field, Conditions(time), None)

    @cached_property
    def ratios(self) -> list[tuple[Place, Official, dict[str, float]]]:
        """Ours over each estimate in force."""
        found = []
        for time, pairs in self.in_force.items():
            ours = self._losses(time)
            for place, own in pairs:
                totals = ours.summed([np.intersect1d(ours.rows, place.rows)], [*own.figures])
                found.append((place, own, own.ratios({k: each[0] for k, each in totals.items()})))
        return found

    @keep_latest(6)
    def scaled(self, time: TimeOfDay) -> ExposedBlocks:
        """To the figures of 18:00, and then to any of this hour."""
        exposed = self.exposed if time == "evening" else self.scaled("evening")
        if not (pairs := self.in_force[time]):
            return exposed
        every = np.arange(len(exposed.blocks))
        targets = [Target(np.isin(every, place.rows), own.figures) for place, own in pairs]
        impact = replace(self._losses(time).impact, assets=exposed.exposure)
        return replace(exposed, factors=factors_for(impact, targets))


@keep_latest(8)
def official_case(workspace: Workspace, exposed: ExposedBlocks, key: str) -> OfficialCase:
    return OfficialCase(workspace, exposed, key)
