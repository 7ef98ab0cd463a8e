"""The scenario earthquake that the settings name."""

from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.region import Region
from hazard_core.base.text import T
from hazard_core.hazard.named_scenarios import find_scenario
from hazard_core.hazard.scenario import CUSTOM, Scenario, placed_scenario
from hazard_core.settings import SettingError, Settings
from hazard_core.sources.model import SourceModel

# Where an earthquake may be put by hand for its losses: Kanto, and the trenches around it.
QUAKE_REGION = Region(west=137, south=33, east=144, north=39)
RECORDED, GRID = "recorded", "grid"
MOVE_KEYS = ("moved_lon", "moved_lat", "moved_depth", "moved_magnitude")
_MAX_REACH_KM = 1000


def quake_region(blocks: Points) -> Region:
    """For blocks outside Kanto's, as wide a one around them."""
    if QUAKE_REGION.contains(blocks).all():
        return QUAKE_REGION
    west, east = round(blocks.lon.min() - 3), round(blocks.lon.max() + 3)
    south, north = round(blocks.lat.min() - 3), round(blocks.lat.max() + 3)
    return Region(
        west=max(west, -180), south=max(south, -90), east=min(east, 180), north=min(north, 90)
    )


def require_in_region(region: Region, lon: float, lat: float, *keys: str) -> None:
    if not region.contains(Points.at(lon, lat))[0]:
        problem = T(
            "The earthquake at lon {lon:g}, lat {lat:g} is outside the region ({region}).",
            lon=lon,
            lat=lat,
            region=region.description,
        )
        raise SettingError(problem, *keys)


def _custom(region: Region, settings: Settings) -> Scenario:
    lon, lat, depth_km = settings.quake_lon, settings.quake_lat, settings.quake_depth
    centre = Points.at((region.west + region.east) / 2, (region.south + region.north) / 2)
    if centre.distances_km(Points.at(lon, lat))[0, 0] > _MAX_REACH_KM:
        problem = T(
            "The earthquake is over {limit:,} km from the model's region.", limit=_MAX_REACH_KM
        )
        raise SettingError(problem, "quake_lon", "quake_lat")
    title = T(
        "Your earthquake at lon {lon:g}, lat {lat:g}, {depth:g} km deep",
        lon=lon,
        lat=lat,
        depth=depth_km,
    )
    return placed_scenario(title, lon, lat, depth_km, settings.quake_magnitude, settings.quake_type)


def chosen_scenario(
    model: SourceModel, settings: Settings, region: Region = QUAKE_REGION
) -> Scenario:
    if settings.scenario_kind in (RECORDED, GRID):
        problem = T("scenario: this view needs a rupture, which a record or a grid does not have.")
        raise SettingError(problem, "scenario")
    if settings.scenario_kind == CUSTOM:
        scenario = _custom(model.region if region is QUAKE_REGION else region, settings)
    else:
        try:
            scenario = find_scenario(model, settings.scenario)
        except InputError as error:
            raise SettingError(error.message, "scenario") from None
    changes = [getattr(settings, key) for key in MOVE_KEYS]
    if all(each is None for each in changes):
        return scenario
    own = (*scenario.centre, scenario.magnitude)
    lon, lat, depth_km, magnitude = (
        o if c is None else c for c, o in zip(changes, own, strict=True)
    )
    if changes[:2] != [None, None]:
        require_in_region(region, lon, lat, "moved_lon", "moved_lat")
    return scenario.changed(lon, lat, depth_km, magnitude)
