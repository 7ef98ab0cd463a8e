"""Fits to real earthquakes' counts, each scored with one earthquake left out in turn.

    python -m scripts.fit_real_losses OPEN_DATA REFERENCE [--rules]

It writes the model's error, and the table of Evidence. `--rules` first prints the constants of
partial damage and of injuries without collapse: if they have changed, put them in the code.
"""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from hazard_core.base.arrays import FloatArray
from hazard_core.losses import casualties, damage
from hazard_core.losses.model_error import ERROR_FILE, QUANTILES, ModelError
from hazard_core.losses.quantities import QUANTITIES, value_of
from hazard_core.losses.real_outcomes import OUTCOMES_FILE
from scripts.real_cases import RealCase, real_cases

_SHIFTS, _FACTORS = np.arange(0, 0.31, 0.05), np.arange(0.3, 1.61, 0.1)
_FEWEST_COUNTS = 8  # a kind of quantity with fewer takes the factor of all kinds together


def _fitted(misses: Callable[[FloatArray], FloatArray], start: Sequence[float]) -> FloatArray:
    """Soft in its tails, since some counts are second-hand or of several shocks."""
    options = {"xatol": 0.005, "fatol": 0.005}
    cost = lambda values: np.hypot(misses(values), 0.5).sum()  # noqa: E731
    return minimize(cost, start, method="Nelder-Mead", options=options).x


def _fit_rule(cases: list[RealCase], key: str, constants: FloatArray) -> None:
    cases, start = [each for each in cases if key in each.counts], constants.copy()
    names = np.array([each.earthquake for each in cases])

    def ours(case: RealCase) -> float:
        return sum(value_of(key, each.impact.afresh())[each.rows].sum() for each in case.losses)

    def misses(values: FloatArray, is_used: np.ndarray) -> FloatArray:
        constants[:] = values
        used = [cases[number] for number in np.flatnonzero(is_used)]
        return np.log([(ours(each) + 1) / (each.counts[key] + 1) for each in used])

    def fit(is_used: np.ndarray) -> FloatArray:
        return _fitted(lambda values: misses(values, is_used), start.tolist())

    left_out = [misses(fit(names != name), names == name) for name in set(names)]
    miss = np.exp(np.median(np.abs(np.concatenate(left_out))))
    print(f"{key}: {fit(names != '').round(2)}; left out, the median miss is {miss:.2f}")
    constants[:] = start


def counts_table(cases: list[RealCase]) -> pd.DataFrame:
    rows = [
        (case.earthquake, case.prefectures, key, case.ours(key), real, case.source)
        for case in cases
        for key, real in case.counts.items()
    ]
    columns = ["earthquake", "prefectures", "quantity", "ours", "real", "source"]
    return pd.DataFrame(rows, columns=columns)


def _trial_ranges(cases: list[RealCase]) -> FloatArray:
    """Counts by `_SHIFTS` by `_FACTORS` by the two ends."""
    ends = []
    for case in cases:
        drawn = [case.drawn(shift) for shift in _SHIFTS]
        for key in case.counts:
            ours, kind = case.ours(key), QUANTITIES[key].errs_like
            errors = [ModelError(0, {kind: factor}) for factor in _FACTORS]
            ends.append([[e.range_of(key, ours, own[key]) for e in errors] for own in drawn])
    return np.array(ends)


def _best(scores: FloatArray, kinds: np.ndarray) -> tuple[int, dict[str, int]]:
    """The shift and each kind's factor, as indices, for which the summed scores are least."""
    is_of = {
        kind: kinds == kind for kind in dict.fromkeys(q.errs_like for q in QUANTITIES.values())
    }
    is_of = {kind: own | (own.sum() < _FEWEST_COUNTS) for kind, own in is_of.items()}
    factors = {kind: scores[own].sum(axis=0).argmin(axis=1) for kind, own in is_of.items()}
    shifts = np.arange(len(_SHIFTS))
    shift = int(np.argmin(sum(s[shifts, factors[k]] for s, k in zip(scores, kinds, strict=True))))
    return shift, {kind: int(own[shift]) for kind, own in factors.items()}


def fit_error(cases: list[RealCase]) -> tuple[ModelError, pd.DataFrame]:
    """With `counts_table`, whose `low` and `high` come from a fit without that earthquake."""
    table, ends = counts_table(cases), _trial_ranges(cases)
    kinds = np.array([QUANTITIES[key].errs_like for key in table["quantity"]])
    low, high = np.log1p(np.moveaxis(ends, -1, 0))
    real = np.log1p(table["real"].to_numpy())[:, None, None]
    # The interval score (Gneiting & Raftery 2007), which only the true quantiles make least.
    scores = high - low + (np.maximum(low - real, 0) + np.maximum(real - high, 0)) / QUANTILES[0]
    for name, rows in table.groupby("earthquake").groups.items():
        is_used = (table["earthquake"] != name).to_numpy()
        shift, factors = _best(scores[is_used], kinds[is_used])
        table.loc[rows, ["low", "high"]] = [ends[n, shift, factors[kinds[n]]] for n in rows]
    shift, factors = _best(scores, kinds)
    return ModelError(_SHIFTS[shift], {kind: _FACTORS[n] for kind, n in factors.items()}), table


def main(open_data: Path, reference: Path, with_rules: bool) -> None:
    cases = list(real_cases(open_data, reference))
    if with_rules:
        _fit_rule(cases, "partly_damaged", damage.PARTLY_CURVE)
        _fit_rule(cases, "injured", casualties.HURT_RULE)
    error, table = fit_error(cases)
    sigmas = pd.Series({"intensity": error.intensity_sigma} | error.ln_sigmas, name="sigma")
    sigmas.round(2).to_csv(ERROR_FILE, index_label="of")
    table.loc[table.duplicated(["earthquake", "prefectures"]), "source"] = ""
    table = table[[*table.columns.drop("source"), "source"]]
    table.round(1).to_csv(OUTCOMES_FILE, index=False, float_format="%.6g")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), "--rules" in sys.argv)
