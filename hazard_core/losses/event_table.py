"""Loss by earthquake. Every figure of risk is a sum or a sort of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from hazard_core.base.arrays import FloatArray
from hazard_core.shaking.event_set import EventSet
from hazard_core.sources.occurrence import Window


@dataclass(frozen=True, eq=False)
class EventLossTable:
    """Each case's loss L, by quantity and in that quantity's unit. It never knows how it arose.

    With the cases' yearly rates r in a window, the yearly loss is Σ r·L. The loss at a return
    period of T years is the x at which Σ r, over the cases with L ≥ x, is 1/T.

    >>> from hazard_core.base.geometry import Points
    >>> from hazard_core.shaking.sampling import draw_events
    >>> from hazard_core.sources.model_files import built_in_model
    >>> events = draw_events(built_in_model("stein"), Points.at(139.767, 35.681), cases=5000)
    >>> table = EventLossTable(events, {"yen": np.full(len(events), 1e12)})
    >>> window = Window(30, 2027, "poisson")  # 1.1 earthquakes a century
    >>> round(table.yearly("yen", window) / 1e9)
    11
    >>> (table.at_periods("yen", [50, 100], window) / 1e9).tolist()
    [0.0, 1000.0]
    """

    events: EventSet
    losses: Mapping[str, FloatArray]
    _falling: dict[str, list[np.ndarray]] = field(default_factory=dict)

    def yearly(self, key: str, window: Window, off: tuple[str, ...] = ()) -> float:
        return float(self.events.yearly_rates(window, off) @ self.losses[key])

    def yearly_by_source(self, key: str, window: Window, off: tuple[str, ...] = ()) -> FloatArray:
        """One value for each of the model's sources."""
        by_case = self.events.yearly_rates(window, off) * self.losses[key]
        return np.bincount(self.events.source, by_case, len(self.events.model.sources)).astype(
            float
        )

    def at_periods(
        self, key: str, years: ArrayLike, window: Window, off: tuple[str, ...] = ()
    ) -> FloatArray:
        """One earthquake's loss that is reached once in each of so many years."""
        if key not in self._falling:
            order = np.argsort(-self.losses[key], kind="stable")[
                : np.count_nonzero(self.losses[key])
            ]
            own = self.events.weight, self.events.source, self.losses[key]
            self._falling[key] = [each[order] for each in own]
        weight, source, losses = self._falling[key]
        as_large = (weight * self.events.source_rates(window, off).take(source)).cumsum()
        return np.append(losses, 0.0)[np.searchsorted(as_large, 1 / np.asarray(years, float))]

    def chance(
        self, key: str, sizes: ArrayLike, window: Window, off: tuple[str, ...] = ()
    ) -> FloatArray:
        """That one earthquake in the window loses at least each size."""
        return self.events.chance(self.losses[key], np.asarray(sizes, float), window, off)
