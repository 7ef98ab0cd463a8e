"""What the observed record says of one 5 km cell."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hazard_core.base.arrays import FloatArray
from hazard_core.base.text import T
from hazard_core.intensity.model import CLASS_STARTS, CLASSES, JAPAN
from hazard_core.intensity.observed import COUNT_COLUMNS, ObservedModel, observed_model
from hazard_core.settings import Settings
from hazard_core.workspace import Workspace

QUANTILES = {"best": 0.5, "low": 0.025, "high": 0.975}


@dataclass(frozen=True, eq=False)
class ObservedCell:
    """Arrays run over `CLASSES`, and are NaN where the cell has no data."""

    model: ObservedModel
    settings: Settings
    years_watched: float
    counts: FloatArray
    rates: dict[str, FloatArray]  # a year, by the keys of `QUANTILES`
    notices: list[str]

    def chances(self, which: str = "best") -> FloatArray:
        return -np.expm1(-self.settings.years * self.rates[which])

    def as_record(self) -> dict[str, Any]:
        def by_class(values: FloatArray, kind: type = float) -> dict[str, Any]:
            pairs = zip(CLASSES, values, strict=True)
            return {str(k): None if np.isnan(value) else kind(value) for k, value in pairs}

        return {
            **{key: getattr(self.settings, key) for key in ("lon", "lat", "years", "law")},
            "probability": by_class(self.chances()),
            "probability_low": by_class(self.chances("low")),
            "probability_high": by_class(self.chances("high")),
            "observed_count": by_class(self.counts, int),
            "years_watched": self.years_watched,
            "basis": "fitted",
            "notices": self.notices,
        }


def observed_cell(workspace: Workspace, settings: Settings) -> ObservedCell:
    """The shaking recorded in the site's 5 km cell, and its chance in `settings.years`.

    `counts` and `chances()` have four values: for intensity 3, 4, 5 and 6 or more. The chances are
    fractions, and NaN where the cell has no record.

    >>> observed_cell(Workspace(), Settings()).chances().shape
    (4,)
    """
    JAPAN.require_inside(settings.site, "observed")
    model = observed_model(workspace.archive, settings.law)
    cell = model.counts.cells.reindex(model.counts.rows_at(settings.site)).iloc[0]
    rates = {
        which: model.rates_per_year(settings.site, np.array(CLASS_STARTS), quantile)[0]
        for which, quantile in QUANTILES.items()
    }
    notices = list(model.notices)
    if np.isnan(rates["best"]).all():
        notices.insert(0, T("This cell has too little data, so it has no probability."))
    counts = cell[COUNT_COLUMNS].to_numpy(float)
    return ObservedCell(
        model, settings, float(np.nan_to_num(cell["years"])), counts, rates, notices
    )
