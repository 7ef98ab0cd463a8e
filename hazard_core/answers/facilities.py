"""A list of facilities, each with its hazard, its ground and its block's rank."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hazard_core.answers.blocks import BlockDamage, official_ranks
from hazard_core.answers.models import chosen_model
from hazard_core.answers.site_list import site_list_hazard, site_list_levels
from hazard_core.base.cache import keep_latest
from hazard_core.base.errors import InputError
from hazard_core.base.text import from_data
from hazard_core.ground.ground_map import ORIGIN_LABELS, ORIGINS
from hazard_core.places.sites import SiteList
from hazard_core.settings import Settings
from hazard_core.sources.model import SourceModel
from hazard_core.workspace import Workspace
from hazard_core.workspace.zone_files import zone_words


@dataclass(frozen=True, eq=False)
class Facilities:
    """`table` has a row for each of the file's: row, name, lon, lat, chance, position (1 is the
    highest chance), level and governing (of the return period), amplification, ground, block (its
    index, or −1), rank, city_rank, note, tsunami_zone and landslide_zone."""

    sites: SiteList
    table: pd.DataFrame
    notices: list[str]


def listed_sites(workspace: Workspace) -> SiteList:
    sites = workspace.sites
    if sites is None:
        raise InputError("No site list is loaded. Upload one on the Data page.")
    return sites


@keep_latest(1, may_drop=True)
def _with_hazard(workspace: Workspace, settings: Settings) -> Facilities:
    sites, model = listed_sites(workspace), chosen_model(workspace, settings)
    curves = site_list_hazard(workspace, settings, sites)
    levels, names = site_list_levels(workspace, settings, sites)
    chance = pd.Series(curves.probability[:, 0])
    table = pd.DataFrame({"row": sites.row_numbers, "name": sites.names or ""}).assign(
        lon=sites.points.lon,
        lat=sites.points.lat,
        chance=chance,
        position=chance.round(9).rank(method="min", ascending=False),
        amplification=np.nan,
        level=levels,
        governing=pd.Series(list(map(from_data, names)), dtype=object),
    )
    grounds = np.full(len(sites), "", dtype=object)
    if isinstance(model, SourceModel) and settings.ground == "surface":
        rows = chance.notna().to_numpy()
        sample = workspace.ground.sample(sites.points[rows], settings.ground_type)
        table.loc[rows, "amplification"] = sample.amplification(
            model.ground_motion.bedrock_vs30_m_s
        )
        grounds[rows] = pd.Series([ORIGIN_LABELS[ORIGINS[n]] for n in sample.origin], dtype=object)
    notes = curves.notes(sites)
    # As objects, so that the texts can still be translated.
    table["ground"], table["note"] = (pd.Series(each, dtype=object) for each in (grounds, notes))
    return Facilities(sites, table.join(zone_words(workspace, sites.points)), curves.notices)


def facilities(workspace: Workspace, settings: Settings, damage: BlockDamage) -> Facilities:
    """The chance is that of the settings' focus level."""
    at_level = settings.question.replace(levels=(settings.focus_level,))
    found, blocks = _with_hazard(workspace, at_level), damage.blocks
    block = blocks.containing(found.sites.points)
    for index, spot in found.sites.spots.items():
        # An address names its block, which a point near an estimated outline may miss.
        block[index] = blocks.find(spot.city.name, spot.town) if spot.is_one_block else -1
    city = official_ranks(blocks, workspace.survey).reindex(columns=["official_rank"])
    ranks = {
        "rank": np.where(damage.ranks > 0, damage.ranks, np.nan),
        "city_rank": city["official_rank"].to_numpy(float, na_value=np.nan),
    }
    own = {name: np.where(block < 0, np.nan, each[block]) for name, each in ranks.items()}
    return Facilities(found.sites, found.table.assign(block=block, **own), found.notices)
