"""What every ground-motion model has.

A model predicts a normal variable: the natural log of PGV, PGA or SI, or intensity itself.
A *threshold* is a level written as that variable, on the model's bedrock.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field, PrivateAttr, model_validator

from hazard_core.base.arrays import FloatArray
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.schema import Category, Correction, MagnitudeScale, Measure, Record, Tectonic
from hazard_core.base.text import T
from hazard_core.ground_motion.measures import (
    FUJIMOTO,
    MEASURES,
    RULE_CITATIONS,
    SI_PER_PGV,
    IntensityRule,
    convert_levels,
)
from hazard_core.ground_motion.scales import convert_magnitude
from hazard_core.ground_motion.scatter import Scatter, Truncation

LN10 = math.log(10)
_NO_SHAKING = -100.0  # a mean that reaches no threshold


@dataclass(frozen=True, eq=False)
class Paths:
    """Ruptures as seen from sites. The arrays broadcast; if `sites` is given, its axis is first."""

    magnitude: FloatArray
    distance_km: FloatArray  # the shortest distance to the rupture
    depth_km: FloatArray  # of the rupture's centre
    tectonic: Tectonic = "crustal"
    magnitude_scale: MagnitudeScale = "mw"
    mechanism: str = "strike-slip"
    plate: str = "continental"
    sites: Points | None = None
    category: Category | None = None  # None follows the tectonic type
    correction: Correction | None = None

    @property
    def is_on_land(self) -> bool:
        return self.category == "land" if self.category else self.tectonic == "crustal"

    def magnitude_as(self, scale: MagnitudeScale) -> FloatArray:
        return convert_magnitude(self.magnitude, self.magnitude_scale, scale, self.tectonic)

    def require_sites(self) -> Points:
        if self.sites is None:
            raise ValueError("this ground-motion term needs the sites' positions")
        return self.sites


class GroundMotion(Record):
    """An equation with a model file's choices of bedrock and truncation."""

    citation: ClassVar[str]
    native_measures: ClassVar[tuple[Measure, ...]]

    model: str
    bedrock_vs30_m_s: Annotated[float, Field(ge=100, le=3000)] = 600.0
    truncation: Truncation = "two-sided"
    truncation_sigmas: Annotated[float, Field(ge=0.1, le=8)] = 3.0
    max_distance_km: Annotated[float, Field(ge=10)] | None = None
    plate_intensity: IntensityRule = FUJIMOTO
    land_intensity: IntensityRule = FUJIMOTO
    _sigma_factor: float = PrivateAttr(1.0)  # no model file sets it

    @model_validator(mode="after")
    def _has_one_scale_of_velocity(self) -> Self:
        if self.native_measures == ("jma",) and self.plate_intensity != self.land_intensity:
            raise InputError(
                "{citation} gives intensity itself, so it takes one intensity rule for all sources",
                citation=self.citation,
            )
        return self

    @abstractmethod
    def predict(self, measure: Measure, paths: Paths) -> tuple[FloatArray, FloatArray]:
        """The mean and the sigma of a native measure's normal variable, on bedrock."""

    def predict_in_range(self, measure: Measure, paths: Paths) -> tuple[FloatArray, FloatArray]:
        """As `predict`, with no shaking from beyond `max_distance_km`."""
        mean, sigma = self.predict(measure, paths)
        if self.max_distance_km:
            mean = np.where(paths.distance_km > self.max_distance_km, _NO_SHAKING, mean)
        return mean, sigma * self.sigma_factor

    @property
    def sigma_factor(self) -> float:
        return self._sigma_factor

    def narrowed(self, sigma_factor: float) -> Self:
        """With that much of its scatter, in hazard calculations."""
        own = self.model_copy()
        own._sigma_factor = sigma_factor
        return own

    def amplification_slope(self, measure: Measure) -> float:
        """How far a native measure's variable moves per unit of ln(PGV amplification)."""
        return 0.0 if measure == "pga" else 1.0

    def depends_on_site_position(self, plate: str, correction: Correction | None = None) -> bool:
        """True where distance and depth do not suffice, which rules out distance tables."""
        return False

    @property
    def scatter(self) -> Scatter:
        return Scatter(self.truncation, self.truncation_sigmas)

    @property
    def measures(self) -> list[Measure]:
        """The native measures and those that convert from them."""
        converts = any(measure != "pga" for measure in self.native_measures)
        return [m for m in MEASURES if m in self.native_measures or (converts and m != "pga")]

    def native_for(self, measure: Measure) -> Measure:
        if measure not in self.measures:
            raise InputError(
                "This model's ground motion, {citation}, does not give {measure}. Choose the "
                "measure {measures}.",
                citation=self.citation,
                measure=measure.upper(),
                measures=" or ".join(self.measures),
            )
        if measure in self.native_measures:
            return measure
        return next(native for native in self.native_measures if native != "pga")

    def rule_for(self, category: Category) -> IntensityRule:
        return self.plate_intensity if category == "plate" else self.land_intensity

    def has_two_rules(self, measure: Measure) -> bool:
        """True if a level is another threshold for plate earthquakes than for those on land."""
        is_converted = measure == "jma" != self.native_for(measure)
        return is_converted and self.plate_intensity != self.land_intensity

    @property
    def intensity_rules(self) -> str:
        plate, land = RULE_CITATIONS[self.plate_intensity], RULE_CITATIONS[self.land_intensity]
        if plate == land:
            return T("Intensity and PGV are converted by {rule}.", rule=land)
        return T(
            "Intensity follows from PGV by {plate} for plate earthquakes, and by {land} for those "
            "in the crust.",
            plate=plate,
            land=land,
        )

    def thresholds(
        self, measure: Measure, levels: FloatArray, category: Category = "land"
    ) -> FloatArray:
        native = self.native_for(measure)
        converted = convert_levels(levels, measure, native, self.rule_for(category))
        return converted if native == "jma" else np.log(converted)

    def levels(
        self, measure: Measure, thresholds: FloatArray, category: Category = "land"
    ) -> FloatArray:
        """The inverse of `thresholds`."""
        native = self.native_for(measure)
        own = thresholds if native == "jma" else np.exp(thresholds)
        return convert_levels(own, native, measure, self.rule_for(category))

    def shift(self, measure: Measure, pgv_amplification: FloatArray | float) -> FloatArray:
        """What amplification adds to the variable: subtract it from a surface threshold."""
        return self.amplification_slope(self.native_for(measure)) * np.log(pgv_amplification)

    def assumptions(self, measure: Measure) -> list[str]:
        """What a reader of this measure's results should be told."""
        native = self.native_for(measure)
        notes: list[str] = []
        if native != measure and "jma" in (native, measure):
            notes.append(self.intensity_rules)
        if native != measure and "si" in (native, measure):
            notes.append(
                T("SI is taken as {si_per_pgv} × PGV (an assumption).", si_per_pgv=SI_PER_PGV)
            )
        if self.amplification_slope(native) == 0:
            notes.append(
                T(
                    "{measure} is for the equation's own ground and is not amplified: bedrock and "
                    "surface are the same.",
                    measure=measure.upper(),
                )
            )
        return notes
