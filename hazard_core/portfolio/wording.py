"""A building's figures as a reader should see them."""

import math

from hazard_core.base.text import T
from hazard_core.base.wording import rounded
from hazard_core.losses.wording import yen_text


def ratio_text(ratio: float) -> str:
    """Two figures, since a yearly loss is a very small share.

    >>> [ratio_text(each) for each in (0.000314, 0.123, 1e-7)]
    ['0.031%', '12%', 'under 0.001%']
    """
    if ratio < 1e-5:
        return T("under {value}", value="0.001%")
    return "–" if math.isnan(ratio) else f"{rounded(100 * ratio)}%"


def loss_text(loss: float, in_yen: bool) -> str:
    if math.isnan(loss):
        return "–"
    return yen_text(loss) if in_yen else T("{share} of the value", share=ratio_text(loss))


def days_text(days: float) -> str:
    if days < 0.01:
        return T("under {value}", value="0.01")
    return "–" if math.isnan(days) else rounded(days)
