"""What every ground-motion model has.

A model predicts a normal variable: intensity itself, or the natural log of any other measure.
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
from hazard_core.base.schema import Category, Correction, MagnitudeScale, Record, Tectonic
from hazard_core.base.text import T, joined
from hazard_core.ground.amplification import vs30_for
from hazard_core.ground_motion.coefficients import tabulated_periods_s
from hazard_core.ground_motion.measures import (
    FUJIMOTO,
    PLAIN_MEASURES,
    RULE_CITATIONS,
    SI_PER_PGV,
    IntensityRule,
    Measure,
    convert_levels,
)
from hazard_core.ground_motion.plate_lines import Line, from_line_km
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
    equivalent_km: FloatArray | None = None  # `Event.equivalent_km`, if the source asks for it

    @property
    def is_on_land(self) -> bool:
        return self.category == "land" if self.category else self.tectonic == "crustal"

    def magnitude_as(self, scale: MagnitudeScale) -> FloatArray:
        return convert_magnitude(self.magnitude, self.magnitude_scale, scale, self.tectonic)

    def require_sites(self) -> Points:
        if self.sites is None:
            raise ValueError("this ground-motion term needs the sites' positions")
        return self.sites

    def from_line_km(self, line: Line) -> FloatArray:
        """A column by site, positive on the ocean's side, as precise as the distances are."""
        return from_line_km(self.require_sites(), line).astype(
            np.result_type(self.distance_km, "f4")
        )


class GroundMotion(Record):
    """An equation with a model file's choices of bedrock and truncation.

    `predict` gives μ and σ in the shape of the paths, and a level is passed with the chance
    1 − Φ((threshold − μ)/σ), truncated. PGV and SI are in cm/s, and accelerations in g.

    >>> from hazard_core.ground_motion.si_midorikawa import SiMidorikawa1999
    >>> paths = Paths(magnitude=np.array(7.0), distance_km=np.array(20.0), depth_km=np.array(10.0))
    >>> round(float(np.exp(SiMidorikawa1999().predict(Measure("pgv"), paths)[0])))
    20
    """

    citation: ClassVar[str]
    native_measures: ClassVar[tuple[Measure, ...]]
    spectral_table: ClassVar[str] = ""  # of coefficients by period, if it gives spectra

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
        if self.max_distance_km and paths.distance_km.max(initial=0) > self.max_distance_km:
            mean = np.where(paths.distance_km > self.max_distance_km, _NO_SHAKING, mean)
        return mean, sigma if self._sigma_factor == 1 else sigma * self._sigma_factor

    @property
    def sigma_factor(self) -> float:
        return self._sigma_factor

    def as_written(self) -> dict[str, object]:
        """As a model file states it."""
        return {"model": self.model} | self.model_dump(exclude_defaults=True)

    def narrowed(self, sigma_factor: float) -> Self:
        """With that much of its scatter, in hazard calculations."""
        own = self.model_copy()
        own._sigma_factor = sigma_factor
        return own

    def amplification_slope(self, measure: Measure) -> float:
        """How far a native measure's variable moves per unit of ln `amplification`."""
        return 0.0 if measure == "pga" else 1.0

    def amplification(
        self, measure: Measure, pgv_amplification: FloatArray, sediment_m: FloatArray | None = None
    ) -> FloatArray:
        """What the hazard engine takes for each site's ground: the amplification of PGV from
        bedrock, or for a spectral acceleration that of the measure itself. `sediment_m` is the
        depth to Vs 1,400 m/s, if the equation `uses_sediments`."""
        if not (measure := Measure(measure)).period_s:
            return pgv_amplification
        bedrock = np.array(self.bedrock_vs30_m_s)
        vs30_m_s = vs30_for(pgv_amplification, self.bedrock_vs30_m_s)
        at_site = self.site_term(measure, vs30_m_s, sediment_m)
        return np.exp(at_site - self.site_term(measure, bedrock))

    def site_term(
        self, measure: Measure, vs30_m_s: FloatArray, sediment_m: FloatArray | None = None
    ) -> FloatArray:
        """What the ground adds to the variable. An equation that gives spectra has its own."""
        raise NotImplementedError

    @property
    def uses_sediments(self) -> bool:
        return False

    def depends_on_site_position(self, plate: str, correction: Correction | None = None) -> bool:
        """True where distance and depth do not suffice, which rules out distance tables."""
        return False

    @property
    def scatter(self) -> Scatter:
        return Scatter(self.truncation, self.truncation_sigmas)

    @property
    def measures(self) -> list[Measure]:
        """Those without a period: the native ones, and those that convert from them."""
        converts = any(measure.follows_pgv for measure in self.native_measures)
        return [
            m for m in PLAIN_MEASURES if m in self.native_measures or (converts and m.follows_pgv)
        ]

    @property
    def period_range_s(self) -> tuple[float, float] | None:
        periods_s = tabulated_periods_s(self.spectral_table) if self.spectral_table else ()
        return (periods_s[0], periods_s[-1]) if periods_s else None

    @property
    def offered(self) -> list[str]:
        """The measures, as a message lists them."""
        span = self.period_range_s
        return [*self.measures, *([f"sa({span[0]:g}) … sa({span[1]:g})"] if span else [])]

    def gives(self, measure: Measure) -> bool:
        if not (period_s := Measure(measure).period_s):
            return measure in self.measures
        span = self.period_range_s
        return span is not None and span[0] <= period_s <= span[1]

    def native_for(self, measure: Measure) -> Measure:
        if (measure := Measure(measure)) in self.native_measures:
            return measure
        if not self.gives(measure):
            raise self.refusal(measure, self.offered)
        return (
            measure if measure.period_s else next(m for m in self.native_measures if m.follows_pgv)
        )

    def refusal(self, measure: Measure, offered: list[str]) -> InputError:
        return InputError(
            "This model's ground motion, {citation}, does not give {measure}. Choose the "
            "measure {measures}.",
            citation=self.citation,
            measure=measure.upper(),
            measures=joined(offered, T(" or ")),
        )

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
        if native.period_s:
            spectra = T(
                "Spectral acceleration has 5% damping, and is by {citation}.",
                citation=self.citation,
            )
            linear = T(
                "Soft ground is taken to stay linear, so in strong shaking short periods are "
                "probably too high on it."
            )
            notes += [spectra, linear]
        if self.amplification_slope(native) == 0:
            notes.append(
                T(
                    "{measure} is for the equation's own ground and is not amplified: bedrock and "
                    "surface are the same.",
                    measure=measure.upper(),
                )
            )
        return notes
