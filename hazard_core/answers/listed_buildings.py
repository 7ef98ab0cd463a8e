"""The rows of the workspace's list that can have losses."""

import numpy as np

from hazard_core.answers.facilities import listed_sites
from hazard_core.answers.site_list import row_notices, usable_rows
from hazard_core.base.cache import keep_latest
from hazard_core.base.errors import InputError
from hazard_core.places.sites import SiteList
from hazard_core.portfolio.stated import Stated, read_stated
from hazard_core.workspace.buildings import ListedBuildings, Setup, placed

MAX_BUILDINGS = 20_000


def of_sites(
    setup: Setup, sites: SiteList, stated: list[Stated], notices: list[str]
) -> ListedBuildings:
    is_usable, reasons = usable_rows(setup.workspace, setup.model, sites)
    rows = np.flatnonzero(is_usable)
    in_yen = any(stated[row].value_yen for row in rows)
    own, ground = placed(setup, [stated[row] for row in rows], sites.points[rows], in_yen)
    order = np.lexsort((own.weight, own.kinds[1], own.points.lat, own.points.lon))
    notices = [*row_notices(sites, reasons), *notices, *ground]
    return ListedBuildings(setup, sites, stated, rows[order], own[order], dict(reasons), notices)


@keep_latest(4, may_drop=True)
def listed_buildings(setup: Setup) -> ListedBuildings:
    sites, curves = listed_sites(setup.workspace), setup.workspace.latest("vulnerability")
    if len(sites) > MAX_BUILDINGS or not sites.own_columns:
        raise InputError(
            "{name} is too large: losses are given for up to {limit:,} buildings, in a file of up "
            "to 12 MB.",
            name=sites.file_name,
            limit=MAX_BUILDINGS,
        )
    stated, notices = read_stated(sites, tuple(curves.points) if curves else ())
    return of_sites(setup, sites, stated, [*notices, *(curves.notices if curves else ())])
