"""The scenario earthquake that the settings name."""

from hazard_core.errors import InputError
from hazard_core.geometry import Points
from hazard_core.hazard.scenario import CUSTOM, Scenario, find_scenario, placed_scenario
from hazard_core.settings import SettingError, Settings
from hazard_core.sources.model import SourceModel
from hazard_core.text import T

_MAX_REACH_KM = 1000


def chosen_scenario(model: SourceModel, settings: Settings) -> Scenario:
    if settings.scenario != CUSTOM:
        try:
            return find_scenario(model, settings.scenario)
        except InputError as error:
            raise SettingError(error.message, "scenario") from None
    lon, lat, depth_km = settings.quake_lon, settings.quake_lat, settings.quake_depth
    region = model.region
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
