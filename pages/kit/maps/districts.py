"""A city's own districts on the map, in the place of its blocks."""

from functools import lru_cache

import numpy as np
import pandas as pd

from hazard_core.formats.export import geojson
from hazard_core.losses.by_district import NO_DISTRICT
from hazard_core.workspace.zone_files import districts_for
from hazard_core.zones.districts import Districts
from pages.kit import parts
from pages.kit.colours import Scale
from pages.kit.maps.blocks import scaled_block_layer
from pages.kit.page import Slots, View


@lru_cache(maxsize=2)
def district_outlines_json(districts: Districts) -> bytes:
    """In the form of the blocks'."""
    table = pd.DataFrame({"municipality": "", "town": districts.names})
    return geojson(table, districts.outlines, {"borders": [], "prefectures": [], "isCoarse": True})


def on_districts(slots: Slots, view: View, name: str, values: pd.Series, scale: Scale) -> Slots:
    """A map's slots, with the districts that `values` is indexed by in place of its colours."""
    districts = districts_for(view.workspace, view.blocks)
    assert districts
    every = values.drop(NO_DISTRICT).reindex(range(len(districts))).to_numpy()
    layer = scaled_block_layer(view, name, every, scale, ~np.isnan(every))
    layer["url"] = view.files_link("geo/districts.json", area=view.area.key)
    return slots | {
        "map": slots["map"] | {"blocks": layer | {"ofDistricts": True}, "zones": None},
        "map-legend": parts.legend(name, zip(scale.colours, scale.labels, strict=True)),
    }
