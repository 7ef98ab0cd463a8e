"""One earthquake's losses beside the official figures for the place in view."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hazard_core.answers.exposure import chosen_area, exposed_blocks
from hazard_core.base.text import T, joined
from hazard_core.hazard.named_scenarios import named_scenarios
from hazard_core.losses.conditions import Conditions
from hazard_core.losses.event import EventLosses
from hazard_core.losses.official import Official, gap_note
from hazard_core.losses.official_places import Place, official_place
from hazard_core.losses.wording import ESTIMATES
from hazard_core.places.areas import Area
from hazard_core.places.labels import area_label
from hazard_core.recorded.readings import DRILL_MARK
from hazard_core.settings import Settings
from hazard_core.shaking.grid import GridField
from hazard_core.shaking.recorded import RecordedField
from hazard_core.shaking.rupture import RuptureField
from hazard_core.workspace import Workspace
from hazard_core.workspace.official_case import OfficialCase, official_case

_NOT_SCALED = T("Not scaled: no official figure is at hand for this earthquake and place.")


@dataclass(frozen=True, eq=False)
class LossesBesideOfficial(EventLosses):
    settings: Settings
    workspace: Workspace

    @property
    def rupture(self) -> RuptureField | None:
        own = self.field.outside if isinstance(self.field, GridField) else self.field
        return own if isinstance(own, RuptureField) else None

    @property
    def key(self) -> str:
        """That of a named earthquake that has not been changed; else empty."""
        return self.rupture.scenario.key if self.rupture else ""

    @property
    def is_drill(self) -> bool:
        own = self.field
        return own.readings.is_drill if isinstance(own, RecordedField) else self.settings.drill

    @property
    def label(self) -> str:
        """Names the earthquake in a heading. A record marks its own drill."""
        is_marked = self.is_drill and not isinstance(self.field, RecordedField)
        return joined([DRILL_MARK, self.field.label]) if is_marked else self.field.label

    @cached_property
    def area(self) -> Area:
        return chosen_area(self.workspace, self.settings)

    @property
    def place(self) -> str:
        return area_label(self.area, self.municipality)

    @cached_property
    def _official_case(self) -> OfficialCase | None:
        """Of this earthquake, or of the one that was moved."""
        key = self.key or (self.rupture and self.rupture.scenario.changed_from)
        if key not in named_scenarios(None):
            return None
        return official_case(self.workspace, exposed_blocks(self.workspace, self.settings), key)

    @cached_property
    def official_estimates(self) -> list[Official]:
        """Those that answer the same question, the one to plan from first."""
        if not (self.key and self._official_case):
            return []
        own, place = (
            self.conditions,
            official_place(self.exposed.blocks, self.area, self.municipality),
        )
        usual = Conditions(own.time, gas=own.gas, floor_m2_each=own.floor_m2_each)
        return self._official_case.estimates(place, own.time if own == usual else "")

    @property
    def official_estimate(self) -> Official | None:
        return next((e for e in self.official_estimates if not e.source.is_replaced), None)

    @property
    def official(self) -> dict[str, float]:
        return dict(self.official_estimate.figures) if self.official_estimate else {}

    def _is_in_view(self, place: Place) -> bool:
        """A municipality's figures say little of its prefecture: they wait until it is chosen."""
        is_chosen = self.exposed.blocks.in_municipality(self.municipality)[place.rows]
        return bool(is_chosen.any() and (self.municipality or not place.name))

    @cached_property
    def ratios_around(self) -> list[tuple[Place, Official, dict[str, float]]]:
        """Ours over the figures of each place in view, or around it, in the official case."""
        found = self._official_case.ratios if self._official_case else []
        return [each for each in found if self._is_in_view(each[0])]

    @cached_property
    def scaled_to(self) -> list[str]:
        """Each estimate that the blocks in view are scaled to, with its place."""
        if self.exposed.factors is None or not self._official_case:
            return []
        by_hour, is_chosen = self._official_case.in_force, np.zeros(len(self.intensity), bool)
        is_chosen[self.rows] = True
        pairs = [
            p
            for p in by_hour["evening"] + by_hour[self.conditions.time]
            if is_chosen[p[0].rows].any()
        ]
        named = {own.source for place, own in pairs if not place.name}
        names = [
            T("{source} for {place}", source=own.source.label, place=place.label)
            if place.name
            else own.source.label
            for place, own in pairs
            if self._is_in_view(place) or own.source not in named
        ]
        for place, _ in pairs:
            is_chosen[place.rows] = False
        elsewhere = [T("elsewhere our own")] if names and is_chosen.any() else []
        return list(dict.fromkeys([*names, *elsewhere]))

    @property
    def estimate_label(self) -> str:
        return ESTIMATES["official" if self.scaled_to else "ours"]

    @property
    def title(self) -> str:
        """For a column or a sheet, where no sentence says whose figures they are."""
        words = {"title": self.label, "remark": self.estimate_label}
        return T("{title}: {remark}", **words) if self.scaled_to else self.label

    @property
    def estimate_line(self) -> str:
        """Whose figures these are, and for which conditions."""
        case = self.conditions.label
        if not self.scaled_to:
            is_refused = self.settings.estimate == "official"
            own = T("Our estimate for {conditions}.", conditions=case)
            return joined([own, _NOT_SCALED if is_refused else ""])
        return T(
            "Scaled to the official estimate ({sources}), for {conditions}.",
            sources=joined(self.scaled_to, T("; ")),
            conditions=case,
        )

    @property
    def against_official(self) -> list[str]:
        """Where ours are far from the official figures."""
        if self.scaled_to:
            return self._unmet()
        notes = [
            gap_note(place.label, own.source, ratios, not self.key)
            for place, own, ratios in self.ratios_around
        ]
        has_own = self.official_estimates or any(each[0].name for each in self.ratios_around)
        if self.municipality and self.key and not has_own:
            lacking = T(
                "No official figure for {place} is at hand. One municipality's figures can be off "
                "by two times or more.",
                place=self.place,
            )
            notes.append(lacking)
        return list(dict.fromkeys(filter(None, notes)))

    def _unmet(self) -> list[str]:
        """Scaling cannot lose more buildings than there are, nor move every quantity."""
        if not (own := self.official_estimate):
            return []
        ratios = own.ratios(self.totals_of([*own.figures]))
        return [*filter(None, [gap_note(self.place, own.source, ratios, False)])]
