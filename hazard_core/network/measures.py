"""Expected loss (Tokyo Gas eq. 1), and the measures of its Table 3. Money is in million yen."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise

import numpy as np
import pandas as pd
import scipy

from hazard_core.base.arrays import FloatArray
from hazard_core.base.text import T
from hazard_core.network.assumptions import REGULATORS_PER_KM, Assumptions
from hazard_core.network.breaks import Outcomes
from hazard_core.network.shaking import annuity_years

MEASURE_LABELS = {
    "replacement": T("Replace all weak pipes"),
    "sensors": T("SI sensors"),
    "sensors-and-remote": T("Sensors and remote shut-off"),
    "partial-replacement": T("Replace a share, worst blocks first"),
}
LOSS_LABELS = {
    "repair": T("Repair"),
    "restoration": T("Restoration work"),
    "lost_sales": T("Lost sales"),
    "fire": T("Fire (indirect)"),
}
_YEN_PER_MYEN = 1e6
_SEARCH_FACTORS = np.geomspace(1e-3, 1e3, 13)


@dataclass(frozen=True)
class Measure:
    """Present values. `cost` includes upkeep and `needless_cost`."""

    name: str
    cost: float
    loss_avoided: float
    needless_cost: float = 0.0

    @property
    def ratio(self) -> float:
        """NaN for a measure that costs nothing."""
        return self.loss_avoided / self.cost if self.cost else np.nan


@dataclass(frozen=True, eq=False)
class Appraisal:
    """`outcomes` are discounted already. Arrays run over the supply blocks."""

    outcomes: Outcomes
    length_km: FloatArray
    weak_km: FloatArray
    assumptions: Assumptions
    years: float

    def _losses(self, breaks: FloatArray, stops: FloatArray) -> dict[str, FloatArray]:
        given = self.assumptions
        cut_off = stops * self.length_km * given.customers_per_km / _YEN_PER_MYEN
        return {
            "repair": breaks * given.repairs_per_break * given.repair_myen,
            "restoration": cut_off * given.restoration_yen,
            "lost_sales": cut_off * given.outage_days * given.daily_sales_yen,
            "fire": breaks * given.fire_chance * given.fire_myen,
        }

    @property
    def losses(self) -> dict[str, FloatArray]:
        """With no measure taken."""
        return self._losses(self.outcomes.breaks, self.outcomes.stops)

    @cached_property
    def avoided_by_replacement(self) -> FloatArray:
        counts = self.outcomes
        after = self._losses(counts.breaks_after_replacement, counts.stops_after_replacement)
        return np.sum([before - after[name] for name, before in self.losses.items()], axis=0)

    @cached_property
    def replacement_curve(self) -> tuple[FloatArray, FloatArray]:
        """Cumulative km replaced and loss avoided, the blocks that gain most a km first."""
        order = np.argsort(-self.avoided_by_replacement / np.maximum(self.weak_km, 1e-300))
        km, avoided = (
            np.r_[0, np.cumsum(each[order])] for each in (self.weak_km, self.avoided_by_replacement)
        )
        return km, avoided

    def _replacement(self, name: str, share: float) -> Measure:
        km, avoided = self.replacement_curve
        cost = share * km[-1] * self.assumptions.replacement_myen_per_km
        return Measure(name, float(cost), float(np.interp(share * km[-1], km, avoided)))

    @property
    def regulators(self) -> float:
        given = self.assumptions.regulators
        return REGULATORS_PER_KM * float(self.length_km.sum()) if given is None else given

    def _shut_off(self, name: str, myen_per_regulator: float, reach: float) -> Measure:
        """`reach` is the share of a block's gas that is really stopped in time."""
        given, counts = self.assumptions, self.outcomes
        upkeep = given.upkeep_share * annuity_years(self.years, given.discount_rate)
        customers = (
            reach * given.customers_per_km * float(counts.needless_shut_offs @ self.length_km)
        )
        needless = (
            customers
            * (given.reopening_yen + given.needless_days * given.daily_sales_yen)
            / _YEN_PER_MYEN
        )
        fires = reach * given.fire_chance * float(counts.breaks_when_shut_off.sum())
        cost = self.regulators * myen_per_regulator * (1 + upkeep) + needless
        return Measure(name, cost, fires * given.fire_myen, needless)

    @cached_property
    def measures(self) -> list[Measure]:
        """Each against doing nothing."""
        given = self.assumptions
        return [
            self._replacement("replacement", 1),
            self._shut_off("sensors", given.sensor_myen, given.sensor_reach),
            self._shut_off(
                "sensors-and-remote", given.sensor_myen + given.remote_myen, given.remote_reach
            ),
            self._replacement("partial-replacement", given.replaced_share),
        ]


def break_even(ratio_at: Callable[[float], float], now: float, values: FloatArray) -> float:
    """The value nearest to `now` at which the ratio is 1, or NaN if it is 1 between no two."""
    values = np.unique(np.append(values, now))
    excess = [ratio_at(float(value)) - 1 for value in values]
    brackets = [
        pair for pair, (a, b) in zip(pairwise(values), pairwise(excess), strict=True) if a * b < 0
    ]
    if not brackets:
        return np.nan
    low, high = min(
        brackets, key=lambda pair: abs(np.log(max(sum(pair) / 2, 1e-9) / max(now, 1e-9)))
    )
    return float(scipy.optimize.brentq(lambda value: ratio_at(value) - 1, low, high, rtol=1e-3))


def break_evens(
    appraise: Callable[[Assumptions], Appraisal],
    given: Assumptions,
    limits: dict[str, tuple[float, float]],
) -> pd.DataFrame:
    """By each assumption of `limits`, and by each measure."""

    @cache
    def ratios(key: str, value: float) -> list[float]:
        return [m.ratio for m in appraise(given.model_copy(update={key: value})).measures]

    def find(key: str, measure: int) -> float:
        now = getattr(given, key)
        values = np.clip(now * _SEARCH_FACTORS, *limits[key])
        values = np.array(limits[key]) if key == "discount_rate" else values
        return break_even(lambda value: ratios(key, value)[measure], now, values)

    names = [measure.name for measure in appraise(given).measures]
    rows = [[find(key, index) for index in range(len(names))] for key in limits]
    return pd.DataFrame(rows, list(limits), names)
