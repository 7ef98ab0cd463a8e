"""The blocks and the municipality that the settings name."""

from hazard_core.base.cache import keep_latest
from hazard_core.base.errors import InputError
from hazard_core.blocks.block_set import BlockSet
from hazard_core.blocks.fragility import ASSUMED_MIX
from hazard_core.ground.ground_map import GroundMap
from hazard_core.losses.exposed_blocks import ExposedBlocks
from hazard_core.settings import SettingError, Settings
from hazard_core.workspace import Workspace


def municipality_in(blocks: BlockSet, typed: str | None) -> str | None:
    """The setting `municipality`, as the blocks spell it."""
    try:
        return typed and blocks.municipality_named(typed)
    except InputError as error:
        raise SettingError(error.message, "municipality") from None


@keep_latest(4)
def _exposed(blocks: BlockSet, mix: tuple[float, ...] | None, ground: GroundMap) -> ExposedBlocks:
    return ExposedBlocks(blocks, blocks.stock_with(mix), ground)


def exposed_blocks(workspace: Workspace, settings: Settings) -> ExposedBlocks:
    mix = None if settings.mix in (ASSUMED_MIX, ()) else settings.mix
    return _exposed(workspace.blocks, mix, workspace.ground)
