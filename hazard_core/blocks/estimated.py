"""The blocks shown without official data: real town points, and estimates for all else.

Ground class is that of the nearest of a few anchor points. Damage at the survey's shaking is a
smooth surface through the anchors, plus terms for the municipality and the cell's size.
`scripts/fit_estimated_blocks.py` fits both. The stock's finer anchors add local detail.
"""

from functools import cache

import numpy as np
import pandas as pd
import shapely

from hazard_core.base.arrays import FloatArray
from hazard_core.base.geometry import Points
from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.base.text import T
from hazard_core.blocks.block_set import GET_OFFICIAL_DATA, BlockSet
from hazard_core.blocks.placing import area_ha
from hazard_core.blocks.stand_in import local_terms, open_land_factors
from hazard_core.blocks.tokyo_stock import tokyo_stock
from hazard_core.ground.amplification import GROUND_CLASSES
from hazard_core.places.cells import town_cells

ANCHORS_FILE = BUILT_IN_DATA / "estimated_anchors.csv"
TERMS_FILE = BUILT_IN_DATA / "estimated_terms.csv"
TOWNS_CREDIT = T("Town points: Geolonia, CC BY 4.0")
_SMOOTHING_KM = 2.0


def features(
    cells: pd.DataFrame, anchors: pd.DataFrame
) -> tuple[list[str], FloatArray, pd.DataFrame]:
    """Each cell's ground class, its weight on each anchor, and its other terms by name."""
    points = Points.at(cells["lon"], cells["lat"])
    distances_km = points.distances_km(Points.at(anchors["lon"], anchors["lat"]))
    ground = anchors["ground_class"].to_numpy()[distances_km.argmin(axis=1)].tolist()
    log_area = np.log(area_ha(cells["geometry"].to_numpy(), points.lat).clip(3, 300) / 15)
    terms = pd.get_dummies(cells["city_code"].astype(str), dtype=float).assign(
        constant=1.0,
        log_area=log_area,
        log_area_squared=log_area**2,
        log_amplification=np.log([GROUND_CLASSES[key].amplification for key in ground]),
        has_chome=cells["town"].str.endswith("丁目").astype(float),
    )
    return ground, np.exp(-((distances_km / _SMOOTHING_KM) ** 2) / 2), terms


def smooth_table() -> pd.DataFrame:
    """The blocks before the local detail."""
    anchors = pd.read_csv(ANCHORS_FILE)
    coefficients = pd.read_csv(TERMS_FILE, index_col="term")["coefficient"]
    surveyed = town_cells()["city_code"].astype(str).isin(coefficients.index)
    cells = town_cells()[surveyed].reset_index(drop=True)
    ground, nearness, terms = features(cells, anchors)
    log_damage = nearness @ anchors["coefficient"] + terms @ coefficients[terms.columns]
    geometry = cells["geometry"].to_numpy()
    shapely.prepare(geometry)
    return cells[["municipality", "town", "lon", "lat", "geometry"]].assign(
        code=cells["city_code"],
        ground_class=ground,
        amplification=[GROUND_CLASSES[key].amplification for key in ground],
        area_ha=area_ha(geometry, cells["lat"].to_numpy()),
        reference_per_ha=np.exp(log_damage),
        unmapped_reason="",
    )


def detailed_table() -> pd.DataFrame:
    """The blocks before the factors for open land."""
    table = smooth_table()
    detail = local_terms(Points.at(table["lon"], table["lat"]))
    return table.assign(reference_per_ha=table["reference_per_ha"] * np.exp(detail["collapse"]))


@cache
def estimated_blocks() -> BlockSet:
    table = detailed_table()
    factors = open_land_factors(table)
    table["reference_per_ha"] *= factors["collapse"].to_numpy()
    table["residents_factor"] = factors["residents"].to_numpy()
    notice = T(
        "Tokyo's blocks are estimated: the town names are real, but the outlines, ground "
        "and buildings are not, and no rank is the city's. {get_official_data}",
        get_official_data=GET_OFFICIAL_DATA,
    )
    return BlockSet(
        table, "estimated", TOWNS_CREDIT, tokyo_stock, outlines_are_drawn=True, notices=(notice,)
    )
