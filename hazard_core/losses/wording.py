"""Losses as a reader should see them: two figures, and deaths told soberly."""

import math

import pandas as pd

from hazard_core.base.text import T
from hazard_core.base.wording import percent, rounded
from hazard_core.losses.quantities import COUNTS, DEATH_KEYS, SHARES

LABELS = {key: each.label for key, each in COUNTS.items()}
COLUMNS = {key: each.column for key, each in COUNTS.items() if each.column}
LEFT_OUT = T(
    "Left out: tsunami, slope failures, damage by liquefaction, harm from falling objects, deaths "
    "after the event, injuries by fire, and outages of water, power and lifts."
)
_FEWEST_DEATHS_TOLD = 10


def count_text(quantity: str, value: float) -> str:
    """
    >>> [count_text("deaths", each) for each in (6148, 3.2)], count_text("collapsed", 3.2)
    (['6,100', 'fewer than 10'], '3')
    """
    if math.isnan(value):
        return "–"
    if quantity in SHARES:
        return percent(value)
    if quantity in DEATH_KEYS and value < _FEWEST_DEATHS_TOLD:
        return T("fewer than {count}", count=_FEWEST_DEATHS_TOLD)
    if value < 0.5:
        return T("fewer than {count}", count=1)
    return rounded(value) if value >= 10 else f"{value:.0f}"


def with_rounded_deaths(table: pd.DataFrame) -> pd.DataFrame:
    """For files that people read: two figures, and whole people."""
    deaths = table.filter(regex=f"^({'|'.join(DEATH_KEYS)})(_low|_high)?$")
    return table.assign(**deaths.map(lambda each: round(float(f"{each:.2g}"), 0)))
