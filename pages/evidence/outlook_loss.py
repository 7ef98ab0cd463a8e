"""Our yearly loss beside Stein et al.'s, and why they differ."""

from typing import Any

from hazard_core.answers.window_losses import loss_job
from hazard_core.base.errors import InputError
from hazard_core.base.text import T
from hazard_core.intensity.model import TITLES
from hazard_core.losses.wording import dollars_text, yen_text
from hazard_core.places.areas import GREATER_TOKYO
from hazard_core.sources.model_files import DEFAULT_MODEL
from pages.kit import parts
from pages.kit.losses import simulating
from pages.kit.page import View

_YEN = "direct_loss_yen"
_YEN_PER_DOLLAR = 150  # assumed
_PAPERS_BILLIONS, _PAPERS_YEARS = 12, 1 / 0.012


def _billions(yen: float) -> str:
    return dollars_text(yen / _YEN_PER_DOLLAR / 1e9)


def beside_stein(view: View) -> list[Any]:
    model = DEFAULT_MODEL if view.settings.model in TITLES else view.settings.model
    area = {"area": GREATER_TOKYO.key, "municipality": None, "model": model}
    settings = view.settings.model_copy(update=area)
    try:
        job = loss_job(view.workspace, settings)
        if (table := view.result_of(job)) is None:
            return [simulating(GREATER_TOKYO.label, job.share_done)]
        yearly = table.yearly(_YEN, settings.window, settings.off)
        (as_often,) = table.at_periods(_YEN, [_PAPERS_YEARS], settings.window, settings.off)
    except InputError as error:
        return [parts.explanation(error.message)]
    link = view.link("blocks", tab="losses", selected=None, view=None, **area)
    ours = T("{yen}, or {dollars}", yen=yen_text(yearly), dollars=_billions(yearly))
    why = T(
        "The paper gives every such earthquake the government's worst case of 2005, $1,000 "
        "billion with lost business. Ours is direct loss alone, on today's buildings, and most "
        "earthquakes miss the centre: the one that comes as often as the paper's costs {dollars}. "
        "Model: {model}. A dollar is taken as ¥{rate}.",
        dollars=_billions(as_often),
        model=model,
        rate=_YEN_PER_DOLLAR,
    )
    return [
        parts.facts(
            (T("The paper's yearly loss"), dollars_text(_PAPERS_BILLIONS)),
            (
                T("Ours, for greater Tokyo"),
                [parts.view_link(ours, link), " ", parts.badge("estimated")],
            ),
        ),
        parts.explanation(why),
    ]
