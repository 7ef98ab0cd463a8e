"""The shaking that the settings put the blocks under."""

from hazard_core.answers.event_fields import event_field
from hazard_core.answers.models import describe_model
from hazard_core.answers.scenario_losses import scenario_losses
from hazard_core.base.text import T
from hazard_core.ground_motion.base import GroundMotion
from hazard_core.ground_motion.measures import FUJIMOTO, MIDORIKAWA
from hazard_core.losses.exposed_blocks import ExposedBlocks
from hazard_core.losses.heavy_damage import (
    Curves,
    DamageChances,
    in_one_event,
    in_window,
    scaled_like,
)
from hazard_core.losses.window import covered
from hazard_core.settings import SettingError, Settings
from hazard_core.shaking.field import ShakingField
from hazard_core.shaking.rupture import RuptureField
from hazard_core.shaking.strongest import StrongestShaking
from hazard_core.shaking.uniform import UniformField
from hazard_core.sources.model import SourceModel
from hazard_core.workspace import Workspace


def _with_pgv(motion: GroundMotion) -> GroundMotion:
    if "pgv" not in motion.measures:
        problem = T(
            "Block damage needs PGV, which {citation} does not give. Choose uniform shaking.",
            citation=motion.citation,
        )
        raise SettingError(problem, "model")
    return motion


def strongest_shaking(
    exposed: ExposedBlocks, model: SourceModel, settings: Settings
) -> StrongestShaking:
    if not covered(exposed, model):
        problem = T(
            "No block has a position inside the region of the model {model} ({region}). Choose "
            "uniform shaking, or give boundaries or lon and lat columns, or a model for that area.",
            model=model.shown_title,
            region=model.region.description,
        )
        raise SettingError(problem, "model")
    _with_pgv(model.ground_motion)
    return StrongestShaking(model, settings.window, tuple(model.active_families(settings.off)))


def _field(
    workspace: Workspace, model: SourceModel | None, settings: Settings, curves: Curves
) -> ShakingField:
    """Uniform without a model. Under the curves in intensity, it is the field that losses take."""
    is_as_losses = curves == "intensity"
    if model is None:
        return UniformField(settings.pgv, MIDORIKAWA if is_as_losses else FUJIMOTO)
    field = event_field(workspace, settings)
    if is_as_losses or not isinstance(field, RuptureField):
        return field
    return RuptureField(field.scenario, _with_pgv(model.ground_motion))


def damage_chances(
    workspace: Workspace, exposed: ExposedBlocks, model: SourceModel | None, settings: Settings
) -> DamageChances:
    """`model` is None for uniform shaking."""
    curves = settings.curves_for(exposed.blocks.has_counts)
    if model is None or settings.shaking != "hazard":
        field = _field(workspace, model, settings, curves)
        own = in_one_event(exposed, field, curves, settings.shaking_sigma)
        if model and curves == "intensity" and settings.estimate == "official":
            losses = scenario_losses(workspace, settings)
            return (
                scaled_like(own, losses.impact, losses.estimate_line) if losses.scaled_to else own
            )
        return own
    description = T(
        "hazard in {period} from {model}",
        period=settings.period,
        model=describe_model(model, settings),
    )
    shaking = strongest_shaking(exposed, model, settings)
    return in_window(exposed, shaking, curves, description)
