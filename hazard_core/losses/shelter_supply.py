"""The people who need a shelter, against the places that there are."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.geometry import EARTH_RADIUS_KM, Points
from hazard_core.base.text import T, joined
from hazard_core.base.wording import rounded
from hazard_core.losses.event import EventLosses
from hazard_core.losses.wording import count_text
from hazard_core.places.borders import area_codes
from hazard_core.places.names import city_and_ward
from hazard_core.places.shelters import Shelters

_FARTHEST_FROM_A_BLOCK_KM = 3.0
_FEWEST_SHARE = 0.2  # of the fullest municipality's shelters; fewer are strays over a border


@dataclass(frozen=True, eq=False)
class ShelterSupply:
    """`table` has name, lon, lat, municipality, capacity, need and short, for the shelters in
    view. `short` is NaN where the capacity is."""

    table: pd.DataFrame
    short_share: FloatArray  # by block: of its shelter's need. NaN if that is not known
    notices: tuple[str, ...]

    @property
    def need(self) -> float:
        return float(self.table["need"].sum())

    @property
    def places(self) -> float:
        return float(self.table["capacity"].sum())

    @property
    def has_capacities(self) -> bool:
        return bool(self.table["capacity"].count())

    @property
    def sentence(self) -> str:
        if self.table.empty:
            return T("None of the list's shelters is in the place that is shown.")
        if not self.has_capacities:
            return T(
                "{need} people need a shelter. If each goes to the nearest of {total:,}, the "
                "fullest gets {most}. The list gives no capacities.",
                need=count_text("in_shelters", self.need),
                total=len(self.table),
                most=count_text("in_shelters", self.table["need"].max()),
            )
        sentence = T(
            "{need} people need a shelter, and there are {places:,.0f} places. If each goes to the "
            "nearest, {count:,} of {total:,} shelters are short, by {short} places in all.",
            need=count_text("in_shelters", self.need),
            places=self.places,
            count=int((self.table["short"] >= 1).sum()),
            total=len(self.table),
            short=rounded(round(self.table["short"].sum())),
        )
        unknown = int(self.table["capacity"].isna().sum())
        more = T("{count:,} of them have no stated capacity, and count as neither.", count=unknown)
        return joined([sentence, more if unknown else ""])


def _municipality_numbers(result: EventLosses, shelters: Shelters, rows: IntArray) -> IntArray:
    """−1 outside the blocks. The list's own word goes before estimated outlines."""
    exposed, sites = result.exposed, shelters.sites
    blocks, points = exposed.blocks, sites.points[rows]
    chords, nearest = scipy.spatial.KDTree(exposed.placed_points.unit_vectors).query(
        points.unit_vectors
    )
    block = np.where((inside := blocks.containing(points)) >= 0, inside, exposed.placed[nearest])
    numbers = blocks.municipality_numbers[block]
    if shelters.city_codes is not None:
        return _in_stated_cities(result, points, shelters.city_codes[rows], block)
    counts = np.bincount(numbers)
    names, usual = list(blocks.rows_by_municipality), int(counts.argmax())
    for at in np.flatnonzero(
        (counts[numbers] < _FEWEST_SHARE * counts[usual]) & blocks.drawn[block]
    ):
        written = " ".join(cells[rows[at]] for cells in sites.own_columns.values())
        if not written or city_and_ward(names[numbers[at]])[1] not in written:
            numbers[at] = (
                usual if _is_near(result, names[usual], points[at : at + 1]) else numbers[at]
            )
    return np.where(
        (inside >= 0) | (chords * EARTH_RADIUS_KM < _FARTHEST_FROM_A_BLOCK_KM), numbers, -1
    )


def _in_stated_cities(
    result: EventLosses, points: Points, codes: IntArray, block: IntArray
) -> IntArray:
    exposed, block = result.exposed, block.copy()
    stated, own = area_codes(codes), area_codes(exposed.blocks.codes)
    for at in np.flatnonzero((stated > 0) & (stated != own[block]) & np.isin(stated, own)):
        rows = np.flatnonzero(own == stated[at])
        block[at] = rows[points[at : at + 1].distances_km(exposed.points[rows]).argmin()]
    is_elsewhere = ~np.isin(stated // 1000, [0, *own // 1000])
    return np.where(is_elsewhere, -1, exposed.blocks.municipality_numbers[block])


def _is_near(result: EventLosses, municipality: str, point: Points) -> bool:
    exposed = result.exposed
    return bool(point.distances_km(exposed.points[exposed.rows_in(municipality)]).min() < 1)


def shelter_supply(result: EventLosses, shelters: Shelters) -> ShelterSupply:
    """Each block's people go to the nearest shelter of their own municipality. A municipality
    with none in the list is left out."""
    rows, exposed = np.flatnonzero(shelters.is_used), result.exposed
    points, numbers = shelters.sites.points[rows], _municipality_numbers(result, shelters, rows)
    shelter_of, of_block = np.full(len(exposed.blocks), -1), exposed.blocks.municipality_numbers
    is_in_view = np.isin(numbers, of_block[result.rows])
    for number in np.unique(numbers[is_in_view]):
        own, blocks = (
            np.flatnonzero(numbers == number),
            result.rows[of_block[result.rows] == number],
        )
        nearest = scipy.spatial.KDTree(points[own].unit_vectors).query(
            exposed.points[blocks].unit_vectors
        )[1]
        shelter_of[blocks] = own[nearest]
    served = shelter_of >= 0
    need = np.bincount(shelter_of[served], result.values("in_shelters")[served], len(rows))
    names, municipalities = shelters.sites.names, list(exposed.blocks.rows_by_municipality)
    table = pd.DataFrame(
        {
            "name": [
                (names and names[row]) or f"#{shelters.sites.row_numbers[row]}" for row in rows
            ],
            "lon": points.lon,
            "lat": points.lat,
            "municipality": [municipalities[number] for number in numbers],
            "capacity": shelters.capacity[rows],
            "need": need,
        }
    )
    # Shelters at one spot, as those placed by one chome's address are, fill together.
    together = table.groupby(["lon", "lat"])[["need", "capacity"]].transform("sum")
    share = (table["capacity"] / together["capacity"]).where(
        together["capacity"] > 0, 1 / table.groupby(["lon", "lat"])["need"].transform("size")
    )
    table["need"] = together["need"] * share.fillna(0)
    table["short"] = (table["need"] - table["capacity"]).clip(lower=0)
    unmet = (1 - together["capacity"] / together["need"].clip(lower=1e-9)).clip(lower=0)
    unmet = unmet.where((together["capacity"] > 0) | table["capacity"].notna()).to_numpy()
    shown = table[is_in_view].sort_values(["short", "need"], ascending=False, ignore_index=True)
    return ShelterSupply(shown, np.where(served, unmet[shelter_of], np.nan), shelters.notices)
