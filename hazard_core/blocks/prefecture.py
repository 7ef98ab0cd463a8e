"""The one provider of a prefecture's blocks, buildings and people. Every file is optional."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import shapely

from hazard_core.base.geometry import Points
from hazard_core.base.text import T, joined
from hazard_core.blocks import census_model, spreading
from hazard_core.blocks.block_set import GET_OFFICIAL_DATA, BlockSet
from hazard_core.blocks.census_blocks import census_rows, census_totals
from hazard_core.blocks.collapse import IS_WOOD
from hazard_core.blocks.estimated import TOWNS_CREDIT, estimated_blocks
from hazard_core.blocks.join import join_census
from hazard_core.blocks.placing import area_ha
from hazard_core.blocks.spread_stock import Evidence, spread_stock
from hazard_core.blocks.stock import MOST_IN_HOUSES, RESIDENTS_PER_HOUSE, Stock
from hazard_core.blocks.strips import without_far_strips
from hazard_core.ground.ground_map import GroundMap, resolution_note
from hazard_core.places.areas import GREATER_TOKYO, KANTO, PREFECTURES, TOKYO, Area, prefecture_area

CENSUS_CREDIT = T("Census boundaries, Statistics Bureau of Japan (e-Stat)")
PEOPLE_CREDIT = T("Residents: 2020 census, Statistics Bureau of Japan")
# Tokyo's estimate has 1.87 million more people by day than by night. They are taken to come from
# the 22.87 million of its three neighbours.
_NEIGHBOURS_BY_DAY = 1 - 1.87 / 22.87


def prefecture_blocks(
    prefecture: int, layers: Sequence[pd.DataFrame], ground: GroundMap, survey: BlockSet | None
) -> BlockSet:
    """`layers` are boundary files' outlines, the newest last. Outside Kanto, one must have the
    prefecture's small areas. Tokyo's blocks follow its survey, or a stand-in fitted to it."""
    if prefecture == TOKYO:
        return survey or _tokyo_without_survey(layers)
    return unsurveyed_blocks(prefecture_area(prefecture), layers, ground)


def unsurveyed_blocks(area: Area, layers: Sequence[pd.DataFrame], ground: GroundMap) -> BlockSet:
    """From the census alone. `area` is a prefecture, or outer Tokyo."""
    (prefecture,) = area.prefectures
    rows = census_rows(prefecture, layers)
    census = census_totals(prefecture, rows)
    sample = ground.sample(Points.at(rows["lon"], rows["lat"]))
    amplification = sample.from_survey_bedrock.round(2)
    totals = census_model.municipal_buildings(census)
    evidence = _evidence(rows, totals.sum(axis=1), amplification)
    by_day = _NEIGHBOURS_BY_DAY if prefecture in GREATER_TOKYO.prefectures[1:] else 1
    totals = totals.assign(residents=census["residents"], daytime=by_day * census["residents"])
    table = rows.drop(columns=["residents", "households"]).assign(
        ground_class="",
        amplification=amplification,
        reference_per_ha=evidence.equivalent_per_ha * spreading.collapsing_share(amplification),
        unmapped_reason="",
    )
    shapely.prepare(table["geometry"].to_numpy())
    drawn, name = rows["outline_is_drawn"], area.label
    credits = [TOWNS_CREDIT] * bool(drawn.any()) + [CENSUS_CREDIT] * (not drawn.all())
    notices = [
        *_outline_notices(name, drawn),
        T("{place}: {note}", place=name, note=resolution_note(sample.shares())),
    ]
    return BlockSet(
        table,
        "estimated",
        joined(credits + [PEOPLE_CREDIT] * (prefecture in KANTO), T("; ")),
        partial(_stock, evidence, totals, prefecture in KANTO),
        bool(drawn.any()),
        tuple(notices),
    )


def _evidence(rows: pd.DataFrame, buildings: pd.Series, amplification: np.ndarray) -> Evidence:
    """What a survey would find in each block. `buildings` are the municipalities', by code."""
    residents, households, areas = rows[["residents", "households", "area_ha"]].to_numpy(float).T
    weights = census_model.predict("spread", census_model.block_terms(residents, households, areas))
    codes = rows["code"].to_numpy()
    counts = census_model.shared_out(buildings[codes].to_numpy(), weights, codes)
    density = spreading.equivalent_of(np.minimum(counts / areas, spreading.MAX_BUILDINGS_PER_HA))
    fire = np.exp(census_model.predict("fire", census_model.fire_terms(density, amplification)))
    sizes = np.minimum((households + 1) / (residents + 2), 1)
    return Evidence(areas, density, np.minimum(fire, density / 4), residents, sizes)


def _stock(evidence: Evidence, totals: pd.DataFrame, is_kanto: bool, blocks: BlockSet) -> Stock:
    buildings = T(
        "Beyond Tokyo's survey, buildings and their fire risk are estimated from the census's "
        "density, household size and age, by rules fitted to Tokyo."
    )
    people = (
        T(
            "Beyond Tokyo's survey, residents add up to the 2020 census. Daytime people are "
            "estimated."
        )
        if is_kanto
        else T("Residents are the small areas' own. Daytime people and age are estimated.")
    )
    stock = spread_stock(blocks, evidence, totals, "estimated", (buildings, people))
    return _with_sheds_apart(stock, blocks.codes)


def _with_sheds_apart(stock: Stock, codes: np.ndarray) -> Stock:
    """Reports of damage count homes. A municipality's wooden buildings beyond those that its
    residents could fill are taken to be sheds and stores."""
    own = pd.DataFrame({"wooden": stock.buildings @ IS_WOOD, "residents": stock.residents})
    totals = own.groupby(codes).transform("sum")
    homes = MOST_IN_HOUSES * totals["residents"] / RESIDENTS_PER_HOUSE
    share = np.clip(1 - homes / totals["wooden"], 0, 1).to_numpy()
    sheds = stock.buildings * IS_WOOD * share[:, None]
    notice = T(
        "In the country, some of the buildings are taken to be sheds and stores. As in reports of "
        "damage, their losses are not counted."
    )
    return replace(
        stock,
        buildings=stock.buildings - sheds,
        sheds=sheds.sum(axis=1),
        burned_in_survey=stock.burned_in_survey * (1 - share),
        notices=(*stock.notices, notice),
    )


def _outline_notices(place: str, drawn: pd.Series) -> list[str]:
    if not drawn.any():
        return []
    notice = T(
        "{place}: {drawn:,} of {count:,} blocks are estimated cells around real town names, and "
        "so is each one's share of its municipality's people. The official data for this area "
        "have the census's own blocks.",
        place=place,
        drawn=int(drawn.sum()),
        count=len(drawn),
    )
    return [notice]


def _tokyo_without_survey(layers: Sequence[pd.DataFrame]) -> BlockSet:
    """The estimated blocks take the outlines and the people of the small areas of their names."""
    blocks = estimated_blocks()
    geometry, _, people = join_census(blocks.table, layers, PREFECTURES[TOKYO][0])
    if (drawn := shapely.is_missing(geometry)).all():
        return blocks
    whole = np.where(drawn, blocks.geometry, geometry)
    geometry = without_far_strips(blocks.table, geometry)
    shapely.prepare(geometry)
    table = blocks.table.assign(
        outline_is_drawn=drawn, geometry=np.where(drawn, blocks.geometry, geometry)
    )
    inside = shapely.get_coordinates(shapely.point_on_surface(geometry[~drawn]))
    table.loc[~drawn, ["lon", "lat"]] = inside
    table["area_ha"] = area_ha(whole, table["lat"].to_numpy())
    table["census_residents"], table["census_households"] = people.T
    notice = T(
        "Tokyo: {joined:,} of {count:,} blocks have the outline of a boundary file. Their ground "
        "and buildings are estimated, and no rank is the city's. {get_official_data}",
        joined=int((~drawn).sum()),
        count=len(drawn),
        get_official_data=GET_OFFICIAL_DATA,
    )
    credit = joined([TOWNS_CREDIT, CENSUS_CREDIT], T("; "))
    return replace(
        blocks, table=table, credit=credit, outlines_are_drawn=bool(drawn.any()), notices=(notice,)
    )
