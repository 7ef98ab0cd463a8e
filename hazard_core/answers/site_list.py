"""Hazard curves at each site of a list."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hazard_core.arrays import FloatArray
from hazard_core.errors import InputError
from hazard_core.ground.ground_map import ORIGIN_LABELS
from hazard_core.hazard.many_sites import hazard_curves
from hazard_core.readers.sites import SiteList
from hazard_core.settings import Settings
from hazard_core.text import T
from hazard_core.wording import percent
from hazard_core.workspace import Workspace


@dataclass(frozen=True, eq=False)
class SiteCurves:
    probability: FloatArray  # sites by the settings' levels
    notices: list[str]


def site_list_hazard(
    workspace: Workspace,
    settings: Settings,
    sites: SiteList,
    on_progress: Callable[[int], object] = lambda done: None,
) -> SiteCurves:
    model = workspace.model(settings.model)
    try:
        model.require_inside(sites.points)
    except InputError as error:
        outside = np.flatnonzero(~model.region.contains(sites.points))
        raise InputError(
            "{name}, row {row}: {problem} In all, {count:,} site(s) are outside it.",
            name=sites.file_name,
            row=sites.row_numbers[outside[0]],
            problem=error.message,
            count=len(outside),
        ) from None
    motion = model.ground_motion
    notices = motion.assumptions(settings.measure)
    amplification: FloatArray | float = 1.0
    if settings.ground == "surface":
        sample = workspace.ground.sample(sites.points)
        amplification = sample.amplification(motion.bedrock_vs30_m_s, settings.ground_type)
        for origin, share in sample.shares().items():
            shown = percent(share) if share < 1 else "100%"
            notices.append(
                T(
                    "Ground at {share} of the sites: {origin}.",
                    share=shown,
                    origin=ORIGIN_LABELS[origin],
                )
            )
    levels = np.array(settings.chosen_levels)
    curves = hazard_curves(
        model,
        sites.points,
        settings.window,
        settings.measure,
        levels,
        amplification,
        settings.off,
        on_progress,
    )
    return SiteCurves(curves, notices)
