"""Putting a list of blocks on the map: outlines, a point for the hazard, and an area."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
import shapely

from hazard_core.base.arrays import FloatArray
from hazard_core.base.geometry import EARTH_RADIUS_KM, KM_PER_DEGREE, Points
from hazard_core.base.text import T
from hazard_core.blocks.block_set import BlockBasis, BlockSet
from hazard_core.blocks.join import TOKYO, join_census
from hazard_core.blocks.stock import Stock
from hazard_core.blocks.strips import without_far_strips
from hazard_core.formats.cells import listed
from hazard_core.places.areas import KANTO, PREFECTURE_CODES, PREFECTURES
from hazard_core.places.cells import town_cells
from hazard_core.places.codes import distinct_names, known_municipalities, municipality_codes
from hazard_core.places.gazetteer import town_point
from hazard_core.places.names import municipality_key
from hazard_core.places.positions import FAR_IN_A_CITY_KM

_HA_PER_KM2 = 100


def area_ha(geometry: np.ndarray, lat: FloatArray) -> FloatArray:
    return shapely.area(geometry) * KM_PER_DEGREE**2 * np.cos(np.radians(lat)) * _HA_PER_KM2


def with_codes(rows: pd.DataFrame, known: pd.DataFrame, prefecture: str = "") -> pd.DataFrame:
    """With each row's `code` among the `known` municipalities, and a name that tells it apart."""
    codes = municipality_codes(rows, known, PREFECTURE_CODES.get(prefecture, 0))
    return rows.assign(code=codes, municipality=distinct_names(rows["municipality"], codes, known))


def _position_notices(rows: pd.DataFrame, stated: Points, used: Points) -> list[str]:
    apart_km = np.linalg.norm(stated.unit_vectors - used.unit_vectors, axis=1) * EARTH_RADIUS_KM
    names, notices = (rows["municipality"] + rows["town"]).to_numpy(), list[str]()
    if (is_far := apart_km > FAR_IN_A_CITY_KM).any():
        notice = T(
            "The lon and lat of {count:,} block(s) are far from their town, whose outline is used: "
            "{names}.",
            count=is_far.sum(),
            names=listed(names[is_far].tolist(), 8),
        )
        notices.append(notice)
    if "lon" in rows and (is_lost := np.isnan(used.lon)).any():
        notice = T(
            "{count:,} block(s) have no position (empty, or 0, 0) and no known town: {names}.",
            count=is_lost.sum(),
            names=listed(names[is_lost].tolist(), 8),
        )
        notices.append(notice)
    return notices


def place_blocks(
    rows: pd.DataFrame,
    basis: BlockBasis,
    credit: str,
    find_stock: Callable[[BlockSet], Stock],
    boundaries: Sequence[pd.DataFrame],
    notices: Sequence[str] = (),
) -> BlockSet:
    """Every row is kept. One without an outline takes its own lon and lat, or its town's point."""
    prefecture = TOKYO if basis == "official" else ""
    rows = rows if "code" in rows else with_codes(rows, known_municipalities(), prefecture)
    own = rows["code"] // 1000
    covered = {code for layer in boundaries for code in layer["code"].unique() // 1000}
    lacking = [code for code in KANTO if code not in covered and code in set(own)]
    layers = [*map(town_cells, lacking), *boundaries]
    keys = {name: municipality_key(name) for name in rows["municipality"].unique()}
    # With its prefecture, a name stands for one code.
    prefixes = own.map({code: names[0] for code, names in PREFECTURES.items()}).fillna("")
    names = rows["municipality"].where(own == 0, prefixes + rows["municipality"].map(keys))
    whole, reasons, people = join_census(rows.assign(municipality=names), layers, prefecture)
    drawn = own.isin(lacking).to_numpy() & ~shapely.is_missing(whole)
    geometry = np.where(drawn, whole, without_far_strips(rows, whole))
    shapely.prepare(geometry)
    mapped = ~shapely.is_missing(geometry)
    position = rows.reindex(columns=["lon", "lat"]).to_numpy(float, copy=True)
    stated = Points(*position.T.copy())
    position[mapped] = shapely.get_coordinates(shapely.point_on_surface(geometry[mapped]))
    municipalities, town_names = rows["municipality"].tolist(), rows["town"].tolist()
    for row in np.flatnonzero(np.isnan(position).any(axis=1)):
        position[row] = town_point(municipalities[row], town_names[row], prefecture)

    lon, lat = position.T
    table = rows.assign(
        lon=lon, lat=lat, geometry=geometry, unmapped_reason=reasons, outline_is_drawn=drawn
    )
    table["census_residents"], table["census_households"] = people.T
    if "area_ha" not in table:
        table["area_ha"] = area_ha(whole, lat)  # the census's, to which the stock is fitted
    notes = [*notices, *_position_notices(rows, stated, Points(lon, lat))]
    if drawn.any():
        notes.append(
            T("No boundary file is loaded, so the outlines are estimated cells around town points.")
        )
    if not mapped.all():
        notes.append(
            T(
                "{mapped:,} of {count:,} blocks have no outline. They are in every table and "
                "export, with the reason, but not on the map.",
                mapped=(~mapped).sum(),
                count=len(rows),
            )
        )
    return BlockSet(table, basis, credit, find_stock, bool(drawn.any()), tuple(notes))
