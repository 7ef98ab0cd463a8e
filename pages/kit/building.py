"""One building's figures, as the Facilities page, its sheet and This place show them."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from hazard_core.base.text import T
from hazard_core.base.wording import percent
from hazard_core.losses.wording import yen_text
from hazard_core.portfolio.wording import days_text, ratio_text
from pages.kit.zone_words import KEYS

Row = Mapping[Any, Any]


def _yen(value: float) -> str:
    return "–" if np.isnan(value) else yen_text(value)


# By column of `Portfolio.table`: its label, and how a value reads.
FIGURES: dict[str, tuple[str, Callable[[float], str]]] = {
    "value_yen": (T("Value"), _yen),
    "pml": (T("PML"), percent),
    "annual_loss_yen": (T("Loss a year"), _yen),
    "annual_loss_ratio": (T("Share of the value lost a year"), ratio_text),
    "days_out_475": (T("Days out of use, at the 475-year shaking"), days_text),
    "annual_days_out": (T("Days out of use a year"), days_text),
    "annual_staff_days": (T("Staff days lost a year"), days_text),
    "annual_contents_loss_yen": (T("Contents lost a year"), _yen),
    "annual_business_loss_yen": (T("Business lost a year"), _yen),
    "chance_damaged": (T("Chance of partial damage or worse"), percent),
    "chance_half_or_worse": (T("Chance of half-collapse or worse"), percent),
    "chance_collapsed": (T("Chance of collapse"), percent),
    "chance_liquefied": (T("Chance that its ground liquefies"), percent),
}


def figure_text(row: Row, key: str) -> str:
    return FIGURES[key][1](row[key])


def figure_rows(*versions: Row) -> list[list[str]]:
    """Each figure that is known, with a column for each version of the building."""
    known = (key for key in FIGURES if not np.isnan(versions[0][key]))
    rows = [[FIGURES[key][0], *(figure_text(each, key) for each in versions)] for key in known]
    return [*rows, *([name, *(each[key] for each in versions)] for key, name in KEYS.items())]


def pml_sentence(name: str) -> str:
    return T("is the PML of {name}: the loss that the 475-year shaking seldom passes", name=name)
