"""Buildings and people estimated from the census alone, by rules fitted where more is known.

`scripts/fit_census_model.py` fits the coefficients, and tests them on places left out.
"""

from functools import cache

import numpy as np
import pandas as pd
import scipy
import shapely
from scipy.special import expit

from hazard_core.base.arrays import FloatArray
from hazard_core.base.geometry import Points
from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.blocks import spreading
from hazard_core.blocks.stand_in import flat_km
from hazard_core.ground.fitted import fitted_ground
from hazard_core.places.cells import MAX_REACH_KM
from hazard_core.places.census import municipal_census
from hazard_core.places.gazetteer import towns
from hazard_core.places.land import is_sea, land
from hazard_core.places.landmarks import landmarks

TERMS_FILE = BUILT_IN_DATA / "census_terms.csv"
IS_OLD = np.array([key.endswith(("1971", "1980")) for key in spreading.GROUPS])
_LARGEST_SETTLED_HA = 100 * np.pi * MAX_REACH_KM**2
# Rural Niigata's collapses in 2004 were up to 2.7 times its homes, with the sheds and stores.
_MOST_BUILDINGS_A_HOUSEHOLD = 2.7
_WORKS = "工業|埠頭|ふ頭|流通|卸|問屋|産業|空港|テクノ"


@cache
def _fitted_terms() -> pd.DataFrame:
    return pd.read_csv(TERMS_FILE, index_col=["rule", "term"])


def predict(rule: str, terms: pd.DataFrame, fitted: pd.DataFrame | None = None) -> FloatArray:
    """The rule's sum of terms. `fitted` is by rule and term: the coefficient, and the low and
    high value past which the term is not followed."""
    own = (_fitted_terms() if fitted is None else fitted).loc[rule]
    values = terms.assign(constant=1.0)[own.index].to_numpy(float)
    low, high, coefficients = own[["low", "high", "coefficient"]].to_numpy().T
    return np.clip(values, low, high) @ coefficients


def settled_ha(area_ha: FloatArray) -> FloatArray:
    """Mountains far from any village do not thin a municipality's density."""
    return np.minimum(area_ha, _LARGEST_SETTLED_HA)


def municipal_terms(census: pd.DataFrame) -> pd.DataFrame:
    """From residents, households, aged_65_or_more and area_ha."""
    households = census["households"].clip(lower=1)
    return pd.DataFrame(
        {
            "density": np.log(households / census["area_ha"]),
            "household_size": np.log((census["residents"] / households).clip(1, 4)),
            "aged": np.log(census["aged_65_or_more"] / census["residents"]),
        }
    )


def municipal_buildings(census: pd.DataFrame, fitted: pd.DataFrame | None = None) -> pd.DataFrame:
    """Municipalities by `spreading.GROUPS`. Where the number of over-65s is NaN, as it is outside
    Kanto, their share follows the density."""
    terms = municipal_terms(census)
    terms["aged"] = terms["aged"].fillna(pd.Series(predict("aged", terms, fitted), terms.index))
    each = np.minimum(np.exp(predict("buildings", terms, fitted)), _MOST_BUILDINGS_A_HOUSEHOLD)
    wood, old_wood = (expit(predict(rule, terms, fitted))[:, None] for rule in ("wood", "old_wood"))
    is_wood, totals = spreading.GROUP_IS_WOOD, spreading.GROUP_TOTALS
    parts = (
        (is_wood & IS_OLD, wood * old_wood),
        (is_wood & ~IS_OLD, wood * (1 - old_wood)),
        (~is_wood, 1 - wood),
    )
    shares = sum(share * totals * part / totals[part].sum() for part, share in parts)
    counts = (each * census["households"].to_numpy())[:, None] * shares
    return pd.DataFrame(counts, census.index, list(spreading.GROUPS))


def town_terms(cells: pd.DataFrame, area_ha: FloatArray) -> pd.DataFrame:
    """What a town's point, name and cell say of how many live there. `cells` are those of whole
    municipalities."""
    points = Points.at(cells["lon"], cells["lat"])
    stations = Points.at(*zip(*((e.lon, e.lat) for e in landmarks() if e.is_station), strict=True))
    all_towns = scipy.spatial.KDTree(flat_km(Points.at(towns()["lon"], towns()["lat"])))
    to_station_km = scipy.spatial.KDTree(flat_km(stations)).query(flat_km(points))[0]
    log_area, has_chome = np.log(area_ha / 30), cells["town"].str.endswith("丁目")
    is_reclaimed = is_sea(points)
    on_shore = ~shapely.contains_properly(land(), cells["geometry"].to_numpy())
    # On a city's shore, a town that is large or has no chome is mostly docks and factories.
    codes, by_city = cells["city_code"], pd.Series(area_ha, cells.index).groupby(cells["city_code"])
    homes_per_ha = codes.map(municipal_census()["households"]) / by_city.transform("sum")
    city_shore = (on_shore | is_reclaimed) * np.interp(np.log(homes_per_ha), (1, 4), (0, 1))
    oversize = np.log(area_ha / by_city.transform("median")).clip(lower=0)
    return pd.DataFrame(
        {
            "area": log_area,
            "area_squared": log_area**2,
            "spacing": np.log(all_towns.query(flat_km(points), [12])[0][:, 0]),
            "to_station": np.log(to_station_km + 0.5),
            "soft_ground": fitted_ground().at(points)[0],
            "has_chome": has_chome,
            "is_works": cells["town"].str.contains(_WORKS),
            "is_reclaimed": is_reclaimed,
            "on_shore": on_shore,
            "large_on_city_shore": city_shore * oversize,
            "undivided_on_city_shore": city_shore * ~has_chome,
        }
    )


def block_terms(residents: FloatArray, households: FloatArray, area_ha: FloatArray) -> pd.DataFrame:
    """What a block's people say of its buildings. An empty block still has a few."""
    density = np.log((households + 1) / area_ha)
    return pd.DataFrame(
        {
            "households": np.log(households + 1),
            "density": density,
            "crowding": np.maximum(density - np.log(50), 0) ** 2,
            "household_size": np.log(((residents + 2) / (households + 1)).clip(1, 4)),
        }
    )


def fire_terms(equivalent_per_ha: FloatArray, amplification: FloatArray) -> pd.DataFrame:
    return pd.DataFrame({"density": np.log(equivalent_per_ha), "ground": np.log(amplification)})


def shared_out(totals: FloatArray, log_weights: FloatArray, codes: np.ndarray) -> FloatArray:
    """Each row's part of its municipality's total. All three have one value a row."""
    weights = pd.Series(np.exp(log_weights))
    return totals * (weights / weights.groupby(codes).transform("sum")).to_numpy()
