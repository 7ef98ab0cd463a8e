"""The words of the first screen: the answer, and the finding above the curve and the map."""

from typing import Any

import numpy as np
from dash import html

from hazard_core.answers.blocks import BlockDamage, official_ranks
from hazard_core.answers.models import describe_model
from hazard_core.answers.site import SiteHazard
from hazard_core.base.text import T, joined
from hazard_core.base.wording import percent
from hazard_core.formats.exhibits import Finding
from hazard_core.ground_motion.measures import describe_level
from hazard_core.hazard.site import HazardCurve
from hazard_core.places.areas import is_surveyed
from hazard_core.places.whereabouts import area_at
from hazard_core.sources.government import government_notes
from pages.kit import glossary, parts
from pages.kit.page import View
from pages.kit.parts import Explained
from pages.kit.site_details import focus_column, main_source_sentence

_GROUNDS = {
    "official": T("ground from the city's survey"),
    "inventory": T("ground from your inventory"),
    "j-shis": T("ground from J-SHIS"),
    "assumed": T("assumed ground"),
    "bedrock": T("on bedrock"),
    "stations": T("the stations' ground"),
}


def headline(hazard: SiteHazard, finding: Finding) -> list[Any]:
    """The finding, with terms that explain themselves."""
    settings, ground = hazard.settings, hazard.ground
    level = describe_level(settings.measure, settings.focus_level)
    context = [
        html.Strong(ground.label),
        " · ",
        describe_model(hazard.curve.model, settings),
        " · ",
        parts.term(_GROUNDS.get(ground.basis, T("estimated ground")), ground.description),
    ]
    explained = Explained(finding.sentence, level, glossary.level_meaning(settings))
    return parts.headline(finding.number, explained, context)


def meaning(hazard: SiteHazard) -> list[Any]:
    """What that shaking does, and how far the ground's estimate leaves the chance open."""
    lines = [html.P(glossary.level_meaning(hazard.settings))]
    if span := hazard.ground_range(hazard.settings.focus_level):
        low, high = map(percent, span)
        words = T(
            "The ground here is estimated, so the chance could be from {low} to {high}.",
            low=low,
            high=high,
        )
        tip = T(
            "This is an 80% range. J-SHIS's ground or the city's survey would replace the estimate."
        )
        lines += [html.P(parts.term(words, tip), className="explanation")] * (low != high)
    if isinstance(curve := hazard.curve, HazardCurve):
        governing = curve.sources[int(curve.log_survival[:, focus_column(hazard)].argmin())]
        lines += map(parts.explanation, government_notes(governing.name))
    return lines


def curve_title(hazard: SiteHazard) -> list[Any]:
    name = T("Hazard curve, {period}", period=hazard.settings.period)
    finding = ""
    if isinstance(hazard.curve, HazardCurve):
        finding = main_source_sentence(hazard.curve, hazard.settings)
    return [html.H2(parts.term(name, glossary.HAZARD_CURVE)), html.P(finding, title=finding)]


def map_title(view: View, damage: BlockDamage | None) -> list[Any]:
    title = html.H2(parts.term(T("Block damage ranks"), glossary.BLOCK_RANKS))
    return [title, html.P(_own_block(view, damage) if damage else "")]


def _own_block(view: View, damage: BlockDamage) -> Any:
    row = int(damage.blocks.containing(view.settings.site)[0])
    if row < 0:
        outside, found = T("This site is outside the ranked blocks."), area_at(view.settings.site)
        if found is None or found[1] in damage.blocks.choices:
            return outside
        opens = parts.attributes(data_set=f"area={found[0].key}")
        label = T("Show {place}", place=found[0].label)
        return [outside, " ", html.Button(label, className="link", **opens)]
    if not (rank := damage.ranks[row]):
        return ""
    own = T(
        "This site's block is rank {rank} of 5 by our estimate, on {scale}.",
        rank=rank,
        scale=damage.scale_label,
    )
    official = official_ranks(damage.blocks, view.workspace.survey).get("official_rank")
    city_rank = np.nan if official is None else official.astype(float).iloc[row]
    if not is_surveyed(damage.blocks.codes[row]):
        return joined([own, T("No official rank exists here.")])
    if np.isnan(city_rank):
        return own
    return joined([own, T("The city's collapse rank is {rank:.0f}.", rank=city_rank)])
