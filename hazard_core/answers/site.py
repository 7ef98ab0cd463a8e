"""Hazard at the chosen site."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from hazard_core.answers.models import chosen_model, ground_factors, model_notices
from hazard_core.answers.places import require_covered
from hazard_core.base.arrays import FloatArray
from hazard_core.base.geometry import Points
from hazard_core.base.text import T
from hazard_core.ground.amplification import GROUND_CLASSES
from hazard_core.ground.fitted import class_log_sigmas
from hazard_core.ground.ground_map import ORIGIN_LABELS, ORIGINS, GroundMap, assumed_class
from hazard_core.ground_motion.measures import JMA, Measure
from hazard_core.hazard.curves import straighten, unstraighten
from hazard_core.hazard.exceedance import probability
from hazard_core.hazard.site import HazardCurve, hazard_curve
from hazard_core.intensity.model import IntensityModel
from hazard_core.places.gazetteer import nearest_town, with_romaji
from hazard_core.places.labels import block_label, place_label
from hazard_core.places.land import is_sea
from hazard_core.settings import Settings
from hazard_core.sources.faults import FaultSource
from hazard_core.sources.government import government_notes
from hazard_core.sources.listed import listed_ruptures
from hazard_core.sources.model import SourceModel
from hazard_core.workspace import Workspace

_MAX_LISTED_FAULTS = 100
_REACH_KM = {"land": 100, "plate": 300}


@dataclass(frozen=True)
class SiteGround:
    pgv_amplification: float  # from the model's bedrock
    basis: str
    description: str
    place: str
    log_sigma: float = 0.0  # the standard deviation of ln amplification
    label: str = ""  # the place, in the reader's language alone

    @property
    def is_estimated(self) -> bool:
        return self.basis in ("estimated", "fitted", "assumed")

    @property
    def notices(self) -> list[str]:
        return [T("Ground: {description}.", description=self.description)] * self.is_estimated


@dataclass(frozen=True, eq=False)
class IntensityCurve:
    """As `HazardCurve`, from a model without sources. NaN where the model has nothing to say."""

    model: IntensityModel
    levels: FloatArray
    log_survival: dict[str, FloatArray]
    measure: Measure = JMA

    @property
    def total_log_survival(self) -> FloatArray:
        return np.sum(list(self.log_survival.values()), axis=0)

    @property
    def probability(self) -> FloatArray:
        return probability(self.total_log_survival)

    @property
    def by_source(self) -> dict[str, FloatArray]:
        return {str(name): probability(part) for name, part in self.log_survival.items()}

    @property
    def by_family(self) -> dict[str, FloatArray]:
        return {}


@dataclass(frozen=True, eq=False)
class SiteHazard:
    settings: Settings
    ground: SiteGround
    curve: HazardCurve | IntensityCurve
    notices: list[str]
    ground_sigma: float = 0.0  # of ln of the amplification that the curve took

    def ground_range(self, level: float) -> tuple[float, float] | None:
        """The chance of that level on the 10% and 90% points of an estimated ground. It is read
        off the curve, since other ground only shifts that; None if the curve is too short."""
        curve = self.curve
        if not (isinstance(curve, HazardCurve) and self.ground.is_estimated and self.ground_sigma):
            return None
        motion = curve.model.ground_motion
        # The city's survey and J-SHIS differ too, and either may be what replaces the estimate.
        widened = math.hypot(1, class_log_sigmas()["official"] / self.ground.log_sigma)
        shifts = motion.shift(
            curve.measure, np.exp(1.2816 * widened * self.ground_sigma * np.array([-1, 1]))
        )
        own = motion.thresholds(curve.measure, curve.levels)
        wanted = motion.thresholds(curve.measure, np.array(level)) - shifts
        straight = np.interp(wanted, own, straighten(curve.total_log_survival), np.nan, np.nan)
        low, high = probability(unstraighten(straight)).tolist()
        return (low, high) if low < high else None

    def as_record(self) -> dict[str, Any]:
        settings, curve = self.settings, self.curve
        amplification = 1.0
        if isinstance(curve, HazardCurve):
            motion = curve.model.ground_motion
            if motion.amplification_slope(motion.native_for(curve.measure)):
                amplification = curve.pgv_amplification
        return {
            **window_record(settings),
            "lon": settings.lon,
            "lat": settings.lat,
            "measure": curve.measure,
            "ground": settings.ground,
            "amplification": amplification,
            "ground_basis": self.ground.basis,
            "levels": curve.levels,
            "probability": curve.probability,
            "by_source": curve.by_source,
            "by_family": curve.by_family,
            "notices": self.notices,
        }


def window_record(settings: Settings) -> dict[str, Any]:
    return {
        key: getattr(settings, key)
        for key in ("model", "off", "years", "start", "process", "aperiodicity")
    }


@lru_cache(maxsize=256)
def _place(ground: GroundMap, lon: float, lat: float) -> tuple[str, str]:
    """The name of the place, and its block's ground class if it has one."""
    site = Points.at(lon, lat)
    if found := ground.block_at(site):
        blocks, index = found
        name = with_romaji(*(blocks.table.at[index, key] for key in ("municipality", "town")))
        near = T("near {place}", place=name) if blocks.outlines_are_drawn else name
        return near, blocks.table["ground_class"].iloc[index]
    if is_sea(site)[0]:
        return T("at sea"), ""
    town = nearest_town(site)
    return (T("near {place}", place=town) if town else ""), ""


@lru_cache(maxsize=256)
def _label(ground: GroundMap, lon: float, lat: float) -> str:
    site = Points.at(lon, lat)
    if found := ground.block_at(site):
        blocks, index = found
        name = block_label(*(blocks.table.at[index, key] for key in ("municipality", "town")))
        return T("near {place}", place=name) if blocks.outlines_are_drawn else name
    return T("at sea") if is_sea(site)[0] else place_label(lon, lat)


def site_ground(workspace: Workspace, settings: Settings, bedrock_vs30_m_s: float) -> SiteGround:
    ground_type = settings.ground_type if settings.ground == "surface" else None
    return _site_ground(workspace.ground, settings.lon, settings.lat, ground_type, bedrock_vs30_m_s)


@lru_cache(maxsize=256)
def _site_ground(
    ground_map: GroundMap, lon: float, lat: float, ground_type: str | None, bedrock_vs30_m_s: float
) -> SiteGround:
    """Without a ground type, the bedrock."""
    place, ground_class = _place(ground_map, lon, lat)
    site, label = Points.at(lon, lat), _label(ground_map, lon, lat)
    if ground_type is None:
        bedrock = T("bedrock of Vs {vs30:g} m/s", vs30=bedrock_vs30_m_s)
        return SiteGround(1.0, "bedrock", bedrock, place, label=label)
    sample = ground_map.sample(site, ground_type)
    amplification = float(sample.amplification(bedrock_vs30_m_s)[0])
    basis = ORIGINS[sample.origin[0]]
    key, origin = "" if basis in ("j-shis", "fitted") else ground_class, ORIGIN_LABELS[basis]
    if basis == "assumed":
        key = assumed_class(ground_type)
        if sample.from_survey_bedrock[0] != GROUND_CLASSES[key].amplification:
            key = ""  # the fitted ground is still fading into that class
    elif (grid := ground_map.grid_at(site)) and grid.name:
        origin = T("J-SHIS 250 m cells ({version})", version=grid.name)
    description = T(
        "{ground}, PGV ×{factor:.2f} from Vs {vs30:g} m/s bedrock; from {origin}",
        ground=GROUND_CLASSES[key].label if key else T("Surface"),
        factor=amplification,
        vs30=bedrock_vs30_m_s,
        origin=origin,
    )
    return SiteGround(amplification, basis, description, place, float(sample.log_sigma[0]), label)


def _intensity_hazard(
    workspace: Workspace, settings: Settings, model: IntensityModel, levels: Sequence[float]
) -> SiteHazard:
    parts = model.log_survival_by_source(settings.site, settings.years, np.array(levels))
    curve = IntensityCurve(model, np.array(levels), {name: part[0] for name, part in parts.items()})
    place = _place(workspace.ground, settings.lon, settings.lat)[0]
    ground = SiteGround(
        1.0,
        "stations",
        T("the ground as it is at JMA's stations"),
        place,
        label=_label(workspace.ground, settings.lon, settings.lat),
    )
    notices = model_notices(model, settings)
    if np.isnan(curve.probability).all():
        notices.insert(0, T("This model has no data for this site and level."))
    return SiteHazard(settings, ground, curve, notices)


def site_hazard(
    workspace: Workspace, settings: Settings, levels: Sequence[float] = ()
) -> SiteHazard:
    """The chance of reaching each of `levels`, or else the settings' own, at the settings' site.

    Levels are instrumental intensity, cm/s for PGV and SI, or g. `curve.probability` has one
    fraction a level, and `curve.by_source` one such array a source. `notices` name estimates.

    >>> hazard = site_hazard(Workspace(), Settings(model="stein", years=30), [0.5])
    >>> hazard.curve.probability.round(3).tolist()  # 1 − (1 − 0.20)(1 − 0.11)
    [0.288]
    """
    model = chosen_model(workspace, settings)
    require_covered(workspace, model, settings.site)
    if isinstance(model, IntensityModel):
        return _intensity_hazard(workspace, settings, model, levels or settings.chosen_levels)
    motion = model.ground_motion
    ground = site_ground(workspace, settings, motion.bedrock_vs30_m_s)
    amplified = ground.pgv_amplification * np.exp([0, ground.log_sigma])
    factors, deep = ground_factors(workspace, motion, settings.measure, settings.site, amplified)
    curve = hazard_curve(
        model,
        settings.lon,
        settings.lat,
        settings.window,
        settings.measure,
        np.array(levels or settings.chosen_levels),
        float(factors[0]),
        settings.off,
    )
    notices = [*ground.notices, *deep, *model_notices(model, settings)]
    # Each source that governs at one of the levels.
    governing = np.unique(curve.log_survival.argmin(axis=0)[curve.probability > 0])
    notices += [note for n in governing for note in government_notes(curve.sources[n].name)]
    return SiteHazard(settings, ground, curve, notices, float(np.ptp(np.log(factors))))


@lru_cache(maxsize=32)
def faults_near(model: SourceModel, lon: float, lat: float) -> list[FaultSource]:
    """All of a short list; of a national one, those that could matter here."""
    faults = [each for each in model.sources if isinstance(each, FaultSource)]
    if len(faults) <= _MAX_LISTED_FAULTS:
        return faults
    distances_km = listed_ruptures(model).nearest_km(Points.at(lon, lat))
    return [
        each
        for each, distance_km in zip(model.sources, distances_km.tolist(), strict=True)
        if isinstance(each, FaultSource)
        and (each.floating or distance_km <= _REACH_KM[each.rule_category])
    ]


def fault_probabilities(model: SourceModel, settings: Settings) -> list[tuple[FaultSource, float]]:
    """Each nearby fault's own chance of breaking in the window, likeliest first."""
    faults = faults_near(model, settings.lon, settings.lat)
    chances = [
        (each, each.count(settings.window).probability)
        for each in faults
        if each.family not in settings.off
    ]
    return sorted(chances, key=lambda pair: -pair[1])
