"""Losses as a reader should see them: two figures, and deaths told soberly."""

import math

import pandas as pd

from hazard_core.base.text import T
from hazard_core.base.wording import percent, rounded
from hazard_core.losses.quantities import COUNTS, DEATH_KEYS, QUANTITIES, SHARES
from hazard_core.places.labels import bilingual

LABELS = {key: each.label for key, each in QUANTITIES.items()}
COLUMNS = {key: each.column for key, each in COUNTS.items() if each.column}
LEFT_OUT = T(
    "Left out: tsunami, deaths by falling objects or after the event, injuries by fire, damage to "
    "power stations and waterworks, and losses of business."
)
RANGES = T(
    "A range holds the scatter of shaking and our model's own error. Real earthquakes fell inside "
    "it 8 times in 10."
)
POWER_TRIPS = T(
    "Power cuts are those of broken lines and fire. In real earthquakes, stations that tripped "
    "cut hundreds of times as many homes for some hours: the range does not hold those."
)
ESTIMATES = {"ours": T("Our estimate"), "official": T("Scaled to the official estimate")}
_FEWEST_DEATHS_TOLD = 10


def yen_text(yen: float, figures: int = 2) -> str:
    """
    >>> from hazard_core.base.text import translate
    >>> [(str(text), translate(text, "ja")) for text in map(yen_text, (2.16e13, 4.2e9))]
    [('¥22 trillion', '22兆円'), ('¥4.2 billion', '42億円')]
    """
    yen = float(f"{yen:.{figures}g}") if yen >= 1 else 0

    def in_units(*units: tuple[float, str]) -> str:
        size, name = next((each for each in units if yen >= each[0]), (1, ""))
        return f"{yen / size:,.12g}{name}"

    english = in_units((1e12, " trillion"), (1e9, " billion"), (1e6, " million"))
    return bilingual(f"¥{english}", in_units((1e12, "兆"), (1e8, "億"), (1e4, "万")) + "円")


def count_text(quantity: str, value: float) -> str:
    """
    >>> [count_text("deaths", each) for each in (6148, 3.2)], count_text("collapsed", 3.2)
    (['6,100', 'fewer than 10'], '3')
    """
    if math.isnan(value):
        return "–"
    if quantity in SHARES:
        return percent(value)
    if quantity in QUANTITIES and QUANTITIES[quantity].unit == "yen":
        return yen_text(value)
    if quantity in QUANTITIES and QUANTITIES[quantity].unit == "days":
        return f"{value:.0f}"
    if quantity in DEATH_KEYS and value < _FEWEST_DEATHS_TOLD:
        return T("fewer than {count}", count=_FEWEST_DEATHS_TOLD)
    if value < 0.5:
        return T("fewer than {count}", count=1)
    return rounded(value) if value >= 10 else f"{value:.0f}"


def range_text(quantity: str, ends: tuple[float, float] | None) -> str:
    """
    >>> [range_text("deaths", ends) for ends in ((1, 4), (3, 23), (150, 910))]
    ['fewer than 10', 'up to 23', '150 to 910']
    """
    if ends is None:
        return ""
    low, high = (count_text(quantity, each) for each in ends)
    if low == high:
        return low
    is_small = low.startswith(("fewer", "under"))
    return T("up to {high}", high=high) if is_small else T("{low} to {high}", low=low, high=high)


def with_rounded_deaths(table: pd.DataFrame) -> pd.DataFrame:
    """For files that people read: two figures, and whole people."""
    deaths = table.filter(regex=f"^({'|'.join(DEATH_KEYS)})(_low|_high)?$")
    return table.assign(**deaths.map(lambda each: round(float(f"{each:.2g}"), 0)))


def dollars_text(billions: float) -> str:
    """
    >>> from hazard_core.base.text import translate
    >>> str(dollars_text(2.94)), translate(dollars_text(2.94), "ja")
    ('$2.9 billion', '29億ドル')
    """
    told = float(f"{billions:.2g}")
    return bilingual(f"${rounded(told)} billion", f"{rounded(10 * told)}億ドル")
