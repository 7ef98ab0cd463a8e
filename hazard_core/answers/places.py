"""Finding a place among the loaded boundaries, and saying when a model does not cover it."""

import re
from dataclasses import replace

import numpy as np

from hazard_core.answers.models import Model, chosen_model, model_titles
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.text import T, from_data, joined, translate
from hazard_core.intensity.cities import TSAPANOS_CITIES
from hazard_core.intensity.model import IntensityModel
from hazard_core.places.addresses import MAX_LENGTH
from hazard_core.places.gazetteer import nearest_town_name
from hazard_core.places.labels import municipality_label
from hazard_core.places.matches import Match
from hazard_core.places.search import Found, search
from hazard_core.places.spelling import tidy
from hazard_core.settings import Settings
from hazard_core.workspace import Workspace


def search_places(workspace: Workspace, query: str, limit: int = 8) -> Found:
    """As `search`, with each town's point inside the workspace's outline of that name."""
    found, points = search(query, limit), workspace.town_points

    def settled(match: Match) -> Match:
        spot = match.spot and points.settled(match.spot)
        return replace(match, lon=spot.lon, lat=spot.lat, spot=spot) if spot else match

    return replace(found, matches=list(map(settled, found.matches)))


def with_papers_cities(found: Found, query: str) -> Found:
    """For the models of all Japan: the Bayesian study's cities outside Kanto, by name."""
    typed = re.sub(r"[ -]?(市|shi|city)$", "", tidy(query[:MAX_LENGTH]))
    cities = [
        Match(translate(label, "ja"), label, lon, lat, "municipality", T("at its JMA station"))
        for name, (lon, lat) in TSAPANOS_CITIES.items()
        for label in [from_data(name)]
        if typed in (name.casefold(), translate(label, "ja"))
        and not nearest_town_name(Points.at(lon, lat))
    ]
    return Found(cities) if cities else found


def find_places(query: str, limit: int = 8, workspace: Workspace | None = None) -> list[Match]:
    """Up to `limit` places that an address, station or postal code may mean, the best first.

    Each has a `name`, `lon` and `lat` in degrees, and a `precision`; none is an empty list. With a
    workspace, a town's point lies in the block of its name.

    >>> find_places("東京都新宿区西新宿2-8-1")[0].name
    '東京都新宿区西新宿二丁目'
    """
    return search_places(workspace or Workspace(), query, limit).matches


def _covers(workspace: Workspace, name: str, site: Points) -> bool:
    settings = Settings(model=name)
    model = chosen_model(workspace, settings)
    if not model.region.contains(site)[0]:
        return False
    if not isinstance(model, IntensityModel):
        return True
    # Its region is all Japan, but it has an answer only where there are records.
    levels = np.array([settings.focus_level])
    return bool(np.isfinite(model.log_survival(site, settings.years, levels)).all())


def require_covered(workspace: Workspace, model: Model, site: Points) -> None:
    """The refusal names the place, where it has a name, and the models that do cover it."""
    if model.region.contains(site)[0]:
        return None
    if not (town := nearest_town_name(site)):
        return model.region.require_inside(site, from_data(model.title or model.name))
    titles = model_titles(workspace)
    others = [title for name, title in titles.items() if _covers(workspace, name, site)]
    refusal = T(
        "{place} is outside the region that the model “{model}” covers.",
        place=municipality_label(town[0]),
        model=titles.get(model.name, model.name),
    )
    advice = T("These models cover it: {models}.", models=joined(others, T("; ")))
    raise InputError(joined([refusal, advice if others else T("No other model covers it.")]))
