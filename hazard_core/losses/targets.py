"""What each sum really avoids, and the least sum that meets a target.

The best buys are ranked by each measure's gain alone. Together they gain less, since a house that
stands starts fewer fires for a breaker to stop. So every plan is tried as a whole.
"""

from dataclasses import dataclass, field

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.losses.plan import BestBuys, Plan
from hazard_core.losses.trials import Trial, by_quantity

_CLOSE_ENOUGH, _MOST_TRIES = 2e-4, 14  # of the loss before


@dataclass(frozen=True, eq=False)
class Tried:
    plan: Plan
    after: FloatArray  # `COUNTED` by blocks
    gain: float  # of the aim
    promised: float  # by the measures' gains alone


@dataclass(frozen=True, eq=False)
class Spending:
    trial: Trial
    buys: BestBuys
    aim: str
    _tried: dict[float, Tried] = field(default_factory=dict)

    def _total(self, counted: FloatArray) -> float:
        return float(by_quantity(counted.astype(float))[self.aim].sum())

    def of(self, budget_yen: float) -> Tried:
        if budget_yen not in self._tried:
            buys, plan = self.buys, self.buys.buy(budget_yen)
            after = self.trial.with_work(plan.work).astype(float)
            gain = self._total(self.trial.before) - self._total(after)
            promised = np.interp(plan.cost_yen.sum(), buys.spent_curve_yen, buys.gain_curve)
            self._tried[budget_yen] = Tried(plan, after, gain, float(promised))
        return self._tried[budget_yen]

    def gains(self, spent_yen: FloatArray) -> FloatArray:
        """Exact for the plans that were tried, and in step with the best buys between them."""
        self.of(np.inf)
        known = sorted({(0.0, 0.0), *((e.promised, e.gain) for e in self._tried.values())})
        promised = np.interp(spent_yen, self.buys.spent_curve_yen, self.buys.gain_curve)
        return np.interp(promised, *np.transpose(known))

    def least_for(self, cut: float) -> Tried:
        """That which cuts the aim by that share; or, if none does, all that can be done."""
        before, buys = self._total(self.trial.before), self.buys
        wanted, enough = cut * before, _CLOSE_ENOUGH * before
        if wanted <= 0:
            return self.of(0)
        best, too_little_yen, aims_at = self.of(np.inf), 0.0, wanted + enough / 2
        for number in range(_MOST_TRIES if best.gain >= wanted else 0):
            most_yen = best.plan.cost_yen.sum()
            if best.gain - wanted <= enough or most_yen - too_little_yen <= buys.cheapest_yen:
                break
            yen = np.interp(aims_at, self.gains(buys.spent_curve_yen), buys.spent_curve_yen)
            if number > 3 or not too_little_yen < yen < most_yen:  # whole houses make it lumpy
                yen = (too_little_yen + most_yen) / 2
            if (tried := self.of(float(yen))).gain >= wanted:
                best = tried
            else:
                too_little_yen = float(yen)
        return best
