"""A building's figures as a reader should see them."""

import math

from hazard_core.base.text import T
from hazard_core.base.wording import rounded
from hazard_core.losses.wording import yen_text


def ratio_text(ratio: float) -> str:
    """Two figures, since a yearly loss is a very small share.

    >>> [ratio_text(each) for each in (0.000314, 0.123, 1)]
    ['0.031%', '12%', '100%']
    """
    return "–" if math.isnan(ratio) else f"{rounded(round(100 * ratio, 5))}%"


def loss_text(loss: float, in_yen: bool) -> str:
    if math.isnan(loss):
        return "–"
    return yen_text(loss) if in_yen else T("{share} of the value", share=ratio_text(loss))


def days_text(days: float) -> str:
    return "–" if math.isnan(days) else rounded(round(days, 3))
