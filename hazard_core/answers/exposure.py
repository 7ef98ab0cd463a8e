"""The area, blocks and municipality that the settings name."""

import contextlib
from functools import lru_cache

from hazard_core.base.cache import keep_latest
from hazard_core.base.errors import InputError
from hazard_core.base.text import T, joined
from hazard_core.blocks.block_set import BlockSet
from hazard_core.blocks.fragility import ASSUMED_MIX
from hazard_core.ground.ground_map import GroundMap
from hazard_core.losses.by_district import DistrictSums
from hazard_core.losses.exposed_blocks import ExposedBlocks
from hazard_core.places.areas import (
    INVENTORY_ALONE,
    OUTER_TOKYO,
    TOKYO,
    Area,
    area_holding,
    find_area,
    prefecture_area,
)
from hazard_core.places.codes import code_text
from hazard_core.places.gazetteer import municipalities
from hazard_core.places.labels import meant_municipalities
from hazard_core.settings import SettingError, Settings
from hazard_core.workspace import Workspace
from hazard_core.workspace.area_blocks import blocks_in, loaded_areas, own_blocks, small_area_files
from hazard_core.workspace.area_outline import AreaOutline, area_outline
from hazard_core.workspace.zone_files import districts_for, zones_for
from hazard_core.zones.zones import Zones


@lru_cache(maxsize=64)
def _areas_of(municipality: str) -> frozenset[Area]:
    """Those of each municipality in Kanto that a name or code may mean."""
    table = municipalities()
    is_meant = table["municipality"].isin(meant_municipalities(municipality, table["municipality"]))
    codes = table["city_code"]
    return frozenset(map(area_holding, codes[is_meant | (codes.map(code_text) == municipality)]))


def _default_area(workspace: Workspace, municipality: str | None) -> Area:
    """Tokyo; but an inventory that was given for this view, and lies elsewhere, brings its own."""
    tokyo, file = prefecture_area(TOKYO), workspace.inventory_file
    if file is None or file.origin == "folder":
        return OUTER_TOKYO if municipality and _areas_of(municipality) == {OUTER_TOKYO} else tokyo
    prefectures = set((workspace.blocks.codes // 1000).tolist())
    if TOKYO in prefectures:
        return tokyo
    if municipality and not meant_municipalities(municipality, workspace.blocks.choices):
        with contextlib.suppress(InputError):
            own_blocks(workspace, TOKYO).municipality_named(municipality)
            return tokyo
    holding = (each for each in loaded_areas(workspace) if prefectures <= set(each.prefectures))
    return next(holding, INVENTORY_ALONE)


def chosen_area(workspace: Workspace, settings: Settings) -> Area:
    if settings.area is None:
        return _default_area(workspace, settings.municipality)
    area, loaded = find_area(settings.area), loaded_areas(workspace)
    if area in loaded and area:
        return area
    problem = T("area: there is no area {name!r}.", name=settings.area[:60])
    if area == INVENTORY_ALONE:
        problem = T("area: no inventory is loaded.")
    elif area:
        problem = T(
            "area: no small areas of {place} ({code:02}) are loaded. Get e-Stat's with "
            "`tokyo-hazard fetch census --area {code:02}`.",
            place=area.label,
            code=area.prefectures[0],
        )
    choices = T("The areas loaded are {names}.", names=", ".join(each.key for each in loaded))
    files = small_area_files(workspace)
    files = files and T("The census's files are {names}.", names=files)
    raise SettingError(joined([problem, choices, files]), "area")


def with_blocks_area(workspace: Workspace, settings: Settings) -> Settings:
    """The survey paper's case, an inventory under uniform shaking, is of that inventory alone."""
    is_papers = settings.area is None and settings.shaking == "uniform" and workspace.inventory_file
    return settings.model_copy(update={"area": INVENTORY_ALONE.key}) if is_papers else settings


def chosen_blocks(workspace: Workspace, settings: Settings) -> BlockSet:
    return blocks_in(workspace, chosen_area(workspace, settings))


def _elsewhere(blocks: BlockSet, typed: str) -> str:
    """Where to look for a municipality of Kanto's that these blocks lack."""
    areas = _areas_of(typed) - set(map(area_holding, blocks.rows_by_code))
    if len(areas) != 1:
        return ""
    (area,) = areas
    return T("It is in {place}: choose the area {key}.", place=area.label, key=area.key)


def municipality_in(blocks: BlockSet, typed: str | None) -> str | None:
    """The setting `municipality`, as the blocks spell it."""
    try:
        return typed and blocks.municipality_named(typed)
    except InputError as error:
        problem = joined([error.message, _elsewhere(blocks, typed or "")])
        raise SettingError(problem, "municipality") from None


def prefecture_in_view(workspace: Workspace, settings: Settings) -> int:
    """That of the municipality, or else the area's first."""
    blocks = chosen_blocks(workspace, settings)
    if municipality := municipality_in(blocks, settings.municipality):
        return int(blocks.codes[blocks.choices[municipality][0]]) // 1000
    return (*chosen_area(workspace, settings).prefectures, int(blocks.codes[0]) // 1000)[0]


@keep_latest(8)
def _exposed(
    blocks: BlockSet, mix: tuple[float, ...] | None, ground: GroundMap, landslide: Zones
) -> ExposedBlocks:
    return ExposedBlocks(blocks, blocks.stock_with(mix), ground, landslide)


def expose(workspace: Workspace, blocks: BlockSet, mix: tuple[float, ...] | None) -> ExposedBlocks:
    ground: GroundMap = GroundMap(workspace.ground_grids, ())
    return _exposed(blocks, mix, ground, zones_for(workspace, "landslide", blocks))


def own_mix(settings: Settings) -> tuple[float, ...] | None:
    return None if settings.mix in (ASSUMED_MIX, ()) else settings.mix


def exposed_blocks(workspace: Workspace, settings: Settings) -> ExposedBlocks:
    return expose(workspace, chosen_blocks(workspace, settings), own_mix(settings))


def district_sums(workspace: Workspace, blocks: BlockSet) -> DistrictSums | None:
    """None if no districts are loaded for these blocks."""
    districts = districts_for(workspace, blocks)
    return DistrictSums(blocks, districts) if districts else None


def stated_outline(workspace: Workspace, settings: Settings) -> AreaOutline | None:
    """None unless `area` is given."""
    return area_outline(workspace, chosen_area(workspace, settings)) if settings.area else None
