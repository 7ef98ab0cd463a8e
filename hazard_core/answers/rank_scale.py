"""The one scale of ranks: Tokyo's own blocks fix its lines, whatever else is loaded."""

import numpy as np

from hazard_core.answers.block_shaking import damage_chances
from hazard_core.base.arrays import FloatArray
from hazard_core.base.cache import keep_latest
from hazard_core.blocks.block_set import BlockSet
from hazard_core.blocks.ranks import Baseline, ranks_by_shares
from hazard_core.blocks.stock import Stock
from hazard_core.losses.exposed_blocks import ExposedBlocks
from hazard_core.losses.heavy_damage import DamageChances
from hazard_core.losses.window import covered
from hazard_core.settings import Settings
from hazard_core.sources.model import SourceModel
from hazard_core.sources.model_files import DEFAULT_MODEL, built_in_model
from hazard_core.workspace import Workspace


def damage_per_ha(
    blocks: BlockSet, stock: Stock, shaking: DamageChances, settings: Settings
) -> FloatArray:
    """The survey paper's eqs. 5 and 6."""
    if settings.is_survey_shaking and not blocks.has_counts:
        return blocks.column("reference_per_ha")  # free of rounding error
    return np.einsum("bc,bc->b", stock.buildings_per_ha, shaking.damage_chances)


@keep_latest(8)
def rank_scale(
    workspace: Workspace,
    exposed: ExposedBlocks,
    reference: ExposedBlocks,
    model: SourceModel | None,
    case: Settings,
) -> Baseline:
    """The ranks of `exposed` in the case, by the lines that give `reference` the survey's shares.
    A model of some other region takes the default model's lines."""
    blocks, shaking = exposed.blocks, damage_chances(workspace, exposed, model, case)
    per_ha = damage_per_ha(blocks, exposed.stock, shaking, case)
    if blocks is reference.blocks:
        ranks = ranks_by_shares(per_ha, blocks.tie_break, blocks.rank_counts)
        return Baseline(shaking.description, per_ha, ranks)
    own_rows = [
        part.rows if part.blocks is reference.blocks else np.full(len(part.rows), -1)
        for part in blocks.sources
    ]
    if model and case.shaking == "hazard" and not covered(reference, model):
        model = built_in_model(DEFAULT_MODEL)
    return rank_scale(workspace, reference, reference, model, case).extended(
        per_ha, np.concatenate(own_rows)
    )
