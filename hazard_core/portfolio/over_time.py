"""Each building's own risk, as integrals over its hazard curve. No correlation plays a part."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.ground_motion.measures import JMA, PGV, Measure
from hazard_core.hazard.exceedance import probability
from hazard_core.hazard.field import hazard_field
from hazard_core.portfolio.buildings import Buildings, Outcomes
from hazard_core.shaking.shaking import RULES, Shaking
from hazard_core.shaking.strongest import smoothed, typical_earthquake
from hazard_core.sources.model import SourceModel
from hazard_core.sources.occurrence import Window

PML_YEARS = 475
_EDGES = {JMA: np.linspace(2.0, 8.0, 101), PGV: np.geomspace(0.5, 1000, 121)}
_CHANCES = ("damaged", "half_or_worse", "collapsed", "liquefied")


@dataclass(frozen=True, eq=False)
class _Group:
    """Buildings whose curves take one measure, and one share of the equation's scatter."""

    model: SourceModel
    measure: Measure
    buildings: Buildings
    magnitude_mw: float

    def _shaking(self, levels: FloatArray) -> Shaking:
        """A curve tells no magnitude or type, so it is a plate earthquake's of the typical size."""
        motion = self.model.ground_motion
        variable = motion.thresholds(self.measure, levels, "plate")
        return Shaking.of_variable(motion, variable, self.magnitude_mw)

    @cached_property
    def _rises(self) -> Outcomes:
        """Kinds by levels: E f = Σ P(over a level) × the rise of f around it."""
        at_edges = self.buildings.kinds[0].outcomes(self._shaking(_EDGES[self.measure][:, None]))
        rises = (np.diff(each[1:], axis=0, prepend=0).T.astype("f4") for each in at_edges)
        return Outcomes(*rises)

    def table(self, window: Window, families: list[str]) -> pd.DataFrame:
        own, motion, edges = self.buildings, self.model.ground_motion, _EDGES[self.measure]
        field, kind = hazard_field(self.model, self.measure, own.points), own.kinds[1]
        shift = motion.shift(self.measure, own.amplification)[:, None]
        events, log_survival = np.zeros((2, len(own), len(edges) - 1))
        for category in RULES:
            at_edges = motion.thresholds(self.measure, edges, category)
            middles = np.clip(
                (at_edges[1:] + at_edges[:-1]) / 2 - shift, field.grid.low, field.grid.high
            )
            counts = field.expected_events(
                window.years, lambda source: source.count(window).mean, families, category
            )
            events -= field.grid.read(-counts, middles)
            log_survival += field.grid.read(field.curves(window, families, category), middles)
        yearly, chances = events / window.years, probability(log_survival)
        level = field.level_at(
            window, families, self.measure, -window.years / PML_YEARS, own.amplification
        )
        shaking = self._shaking(level.clip(edges[0], edges[-1]))
        rare = own.outcomes(shaking)
        return pd.DataFrame(
            {
                "annual_loss_ratio": (yearly * self._rises.loss_ratio[kind]).sum(axis=1),
                "annual_days_out": (yearly * self._rises.days_out[kind]).sum(axis=1),
                "pml": own.probable_maximum(rare),
                "mean_loss_ratio_475": rare.loss_ratio,
                "days_out_475": rare.days_out,
                "intensity_475": shaking.intensity,
            }
            | {
                f"chance_{n}": (chances * getattr(self._rises, n)[kind]).sum(axis=1)
                for n in _CHANCES
            }
        )


@dataclass(frozen=True, eq=False)
class BuildingRisks:
    """Our curves hold the scatter between streets already. A user's take the whole sigma."""

    model: SourceModel
    buildings: Buildings

    @cached_property
    def _groups(self) -> list[tuple[IntArray, _Group]]:
        own = self.buildings
        magnitude_mw = typical_earthquake(self.model).magnitude_mw
        ways = [(~own.has_own_curve, smoothed(self.model), JMA)]
        ways += [(own.has_own_curve, self.model, own.curves.measure)] if own.curves else []
        return [
            (np.flatnonzero(is_in), _Group(model, measure, own[is_in], magnitude_mw))
            for is_in, model, measure in ways
            if is_in.any()
        ]

    def table(self, window: Window, off: tuple[str, ...]) -> pd.DataFrame:
        """A row for each building. Ratios are of its value, and chances are in the window."""
        families = list(self.model.active_families(off))
        parts = [group.table(window, families).set_axis(rows) for rows, group in self._groups]
        return pd.concat(parts).sort_index().astype(float)
