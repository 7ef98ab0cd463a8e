"""The area and municipality that a place is in."""

from hazard_core.base.geometry import Points
from hazard_core.places.areas import PREFECTURES, Area, area_holding, prefecture_area
from hazard_core.places.gazetteer import municipalities, nearest_town_row, towns
from hazard_core.places.matches import Match
from hazard_core.places.names import city_and_ward


def area_at(point: Points) -> tuple[Area, str] | None:
    """With the municipality of the nearest town. None where we have no blocks."""
    if (row := nearest_town_row(point)) is None:
        return None
    town = towns().iloc[row]
    return area_holding(town["city_code"]), town["municipality"]


def area_of(match: Match) -> tuple[Area, str] | None:
    """By its name where that says, since a town's point may lie over the border. The municipality
    is empty for a whole prefecture."""
    for code, name in municipalities()[["city_code", "municipality"]].itertuples(index=False):
        prefecture, city = PREFECTURES[code // 1000][0], city_and_ward(name)[0]
        if match.name in (prefecture, prefecture + city):
            return prefecture_area(code // 1000), match.name.removeprefix(prefecture)
        if match.name.startswith(prefecture + name) or code == match.city_code:
            return area_holding(code), name
    return area_at(Points.at(match.lon, match.lat))
