"""The shaking of a return period at the chosen site: one measure's level, or a whole spectrum."""

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from hazard_core.answers.models import chosen_model, model_notices
from hazard_core.answers.places import require_covered
from hazard_core.answers.site import SiteGround, site_ground, window_record
from hazard_core.base.arrays import FloatArray
from hazard_core.base.errors import InputError
from hazard_core.base.text import T, from_data, joined
from hazard_core.base.wording import percent, rounded
from hazard_core.ground.amplification import vs30_for
from hazard_core.ground_motion.building_law import ground_type, law_spectrum_g
from hazard_core.ground_motion.measures import JMA, Measure, class_label, jma_class
from hazard_core.hazard.return_levels import Governing, ReturnLevel, return_levels
from hazard_core.intensity.model import IntensityModel
from hazard_core.settings import SettingError, Settings
from hazard_core.sources.model import SourceModel
from hazard_core.sources.model_files import DEFAULT_MODEL
from hazard_core.workspace import Workspace
from hazard_core.workspace.intensity_map import level_from_curves, searched_intensities

USUAL_PERIODS_S = (0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7, 1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.0, 10.0)


def level_record(found: ReturnLevel) -> dict[str, Any]:
    """A level that the curve never reaches is null."""
    level = found.level if math.isfinite(found.level) else None
    return {"level": level, "governing": found.governing and asdict(found.governing)}


def level_text(measure: Measure, level: float) -> str:
    """For instance "6 upper (6.1)" or "0.52 g"."""
    if not math.isfinite(level):
        return T("no value")
    if measure != JMA:
        return T("{value} {unit}", value=rounded(level), unit=measure.unit)
    # Cut, as JMA cuts it, so that 5.97 does not read as 6.0 beside "6 lower".
    cut = math.floor(10 * level) / 10
    return T("{name} ({value:.1f})", name=class_label(jma_class(level)), value=cut)


def governing_text(found: Governing) -> str:
    return T(
        "{source}, about Mw {magnitude:.1f} at {distance} km",
        source=from_data(found.source),
        magnitude=found.magnitude_mw,
        distance=rounded(found.distance_km),
    )


def return_sentence(found: ReturnLevel, years: float) -> str:
    span = T("{years:,.10g} years", years=years)
    if math.isnan(found.level):
        return T("This model has no data for this site and level.")
    if math.isinf(found.level):
        return T(
            "This model's hazard curve does not reach a return period of {years} here.",
            years=span,
        )
    level = T(
        "{measure} reaches {level} here once in {years}, on average.",
        measure=found.measure.label,
        level=level_text(found.measure, found.level),
        years=span,
    )
    if found.governing is None:
        return level
    cause = T(
        "The largest part of that hazard, {share}, comes from {earthquake}.",
        share=percent(found.governing.share),
        earthquake=governing_text(found.governing),
    )
    return joined([level, cause])


def site_level(workspace: Workspace, settings: Settings) -> ReturnLevel:
    """The level of `settings.measure` that comes once in `settings.return_period` years.

    That is the level which has a chance of 1 − exp(−years / return_period) in the window. It is in
    the measure's unit, and −inf if even the weakest shaking is rarer. `governing` has the source
    that adds most, its share, and its mean Mw and distance in km; None in a model without sources.

    >>> found = site_level(Workspace(), Settings(return_period=475, start=2027))
    >>> 5.5 < found.level < 6.5, found.governing.source
    (True, 'South Kanto trend')
    """
    model, measure = chosen_model(workspace, settings), settings.measure
    require_covered(workspace, model, settings.site)
    if isinstance(model, IntensityModel):
        curves = model.log_survival(
            settings.site, settings.years, searched_intensities(model).values
        )
        level = level_from_curves(model, curves, settings.return_log_survival)[0]
        return ReturnLevel(measure, float(level), None)
    ground = site_ground(workspace, settings, model.ground_motion.bedrock_vs30_m_s)
    return _levels(workspace, settings, model, ground, [measure])[0][0]


def _levels(
    workspace: Workspace,
    settings: Settings,
    model: SourceModel,
    ground: SiteGround,
    measures: list[Measure],
) -> tuple[list[ReturnLevel], list[str]]:
    site, motion, amplified = (
        settings.site,
        model.ground_motion,
        np.array([ground.pgv_amplification]),
    )
    deep = workspace.sediments(site) if motion.uses_sediments else None
    depth_m = deep.depth_m if deep else None
    factors = [float(motion.amplification(m, amplified, depth_m)[0]) for m in measures]
    levels = return_levels(
        model, site, settings.window, measures, settings.return_log_survival, factors, settings.off
    )
    return levels, deep.notices if deep else []


@dataclass(frozen=True, eq=False)
class Spectrum:
    """A uniform hazard spectrum: each period's level has the same chance, in its own earthquake."""

    settings: Settings
    model: SourceModel
    ground: SiteGround
    levels: list[ReturnLevel]
    law_ground: int | None  # the law's ground type, estimated; None on bedrock
    site_notices: list[str]
    general_notices: list[str]

    @property
    def notices(self) -> list[str]:
        return self.site_notices + self.general_notices

    @property
    def periods_s(self) -> FloatArray:
        return np.array([each.measure.period_s for each in self.levels])

    @property
    def sa_g(self) -> FloatArray:
        """By period. NaN where the hazard curve never reaches the return period."""
        levels = np.array([each.level for each in self.levels])
        return np.where(np.isfinite(levels), levels, np.nan)

    @property
    def law_sa_g(self) -> FloatArray:
        """The Building Standard Law's, for very rare earthquakes, on the same ground."""
        return law_spectrum_g(self.periods_s, self.law_ground)

    def table(self) -> pd.DataFrame:
        columns = ["source", "share", "magnitude_mw", "distance_km"]
        rows = [asdict(each.governing) if each.governing else {} for each in self.levels]
        own = pd.DataFrame(
            {"period_s": self.periods_s, "sa_g": self.sa_g, "law_sa_g": self.law_sa_g}
        )
        return own.join(pd.DataFrame(rows, columns=columns).add_prefix("governing_"))

    def as_record(self) -> dict[str, Any]:
        settings = self.settings
        return {
            **window_record(settings),
            **{key: getattr(settings, key) for key in ("lon", "lat", "ground", "return_period")},
            "equation": self.model.ground_motion.model,
            "ground_basis": self.ground.basis,
            "periods_s": self.periods_s,
            "sa_g": self.sa_g,
            "law_sa_g": self.law_sa_g,
            "governing": [level_record(each)["governing"] for each in self.levels],
            "notices": self.notices,
        }


def spectral_model(workspace: Workspace, settings: Settings) -> tuple[SourceModel, list[Measure]]:
    """The model with its equation for spectra, and the measures of the settings' periods."""
    plain, equation = workspace.model(settings.model), settings.spectral_equation
    measures = [Measure.spectral(each) for each in settings.periods or USUAL_PERIODS_S]
    try:
        model = plain.for_measure(measures[0], equation)
        if settings.periods:
            return model, [model.ground_motion.native_for(each) for each in measures]
    except InputError as error:
        raise SettingError(error.message, "periods" if plain.period_range_s else "model") from None
    return model, [each for each in measures if model.ground_motion.gives(each)]


def site_spectrum(workspace: Workspace, settings: Settings) -> Spectrum:
    """The spectrum of `settings.return_period` years, at `settings.periods` (0.1 to 10 s).

    `periods_s`, `sa_g` and `law_sa_g` have one value a period: in g, with 5% damping. `levels`
    has the governing earthquake of each, as `site_level` gives it.

    >>> spectrum = site_spectrum(Workspace(), Settings(periods=(0.3, 4), return_period=475))
    >>> spectrum.periods_s.tolist(), bool(spectrum.sa_g[0] > spectrum.sa_g[1])
    ([0.3, 4.0], True)
    """
    model, measures = spectral_model(workspace, settings)
    require_covered(workspace, model, settings.site)
    bedrock_m_s = model.ground_motion.bedrock_vs30_m_s
    ground = site_ground(workspace, settings, bedrock_m_s)
    levels, deep = _levels(workspace, settings, model, ground, measures)
    law_ground, law = None, T("The law's spectrum is for very rare earthquakes, on bedrock.")
    if settings.ground == "surface":
        law_ground = ground_type(float(vs30_for(np.array(ground.pgv_amplification), bedrock_m_s)))
        law = T(
            "The law's spectrum is for very rare earthquakes, on its ground of type {type} "
            "(estimated), by its simplified amplification.",
            type=law_ground,
        )
    limits = T(
        "The law's spectrum takes a zone factor of 1, as in Kanto, and leaves out the separate "
        "rules for towers in long-period shaking. This is no check of a design."
    )
    own = model_notices(model, settings.replace(measure=measures[0], level=None, levels=()))
    if model.name == DEFAULT_MODEL:
        own.append(
            T(
                "This model's spectra lie below J-SHIS's own in Kanto. For design, read those of "
                "the national model beside them."
            )
        )
    return Spectrum(
        settings, model, ground, levels, law_ground, [*ground.notices, *deep, law], [limits, *own]
    )
