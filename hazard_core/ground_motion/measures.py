"""Ground-motion measures, JMA's classes, and the conversions that link them through PGV."""

import math
import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

import numpy as np
from pydantic_core import core_schema

from hazard_core.base.arrays import FloatArray
from hazard_core.base.errors import InputError
from hazard_core.base.text import T

CM_S2_PER_G = 980.665
SI_PER_PGV = 1.18  # an assumption: recalled from the literature, not verified

# The instrumental intensity at which each class begins.
JMA_CLASSES = {
    "1": 0.5, "2": 1.5, "3": 2.5, "4": 3.5,
    "5 lower": 4.5, "5 upper": 5.0, "6 lower": 5.5, "6 upper": 6.0, "7": 6.5,
}  # fmt: skip
HEADLINE_CLASSES = ("5 lower", "5 upper", "6 lower", "6 upper")
MAX_INTENSITY = 8.0


@dataclass(frozen=True)
class _Kind:
    label: str
    unit: str
    default_levels: tuple[float, ...]
    chart_range: tuple[float, float]
    focus_level: float


_VELOCITY_LEVELS = (5.0, 10.0, 20.0, 30.0, 60.0, 100.0, 150.0)
_ACCELERATION_LEVELS = (0.05, 0.1, 0.2, 0.4, 0.8)
_KINDS = {
    "jma": _Kind(T("JMA intensity"), "", (3.5, 4.5, 5.0, 5.5, 6.0, 6.5), (3.0, 7.0), 5.5),
    "pgv": _Kind(T("Peak ground velocity"), "cm/s", _VELOCITY_LEVELS, (2.0, 300.0), 60.0),
    "pga": _Kind(T("Peak ground acceleration"), "g", _ACCELERATION_LEVELS, (0.02, 3.0), 0.4),
    "si": _Kind(T("SI value"), "cm/s", _VELOCITY_LEVELS, (2.0, 300.0), 60.0),
    "sa": _Kind(T("Spectral acceleration"), "g", (*_ACCELERATION_LEVELS, 1.6), (0.05, 5.0), 0.8),
}
SHORTEST_PERIOD_S, LONGEST_PERIOD_S = 0.1, 10.0
_SPECTRAL = re.compile(r"sa[ (:_]*(\d+\.?\d*|\.\d+) ?s?\)?")


class Measure(str):
    """What is measured. It is also its own name, as files, commands and URLs spell it.

    >>> measure = Measure("SA(1.0)")
    >>> measure, measure.kind, measure.period_s, measure.unit
    ('sa(1)', 'sa', 1.0, 'g')
    """

    kind: str
    period_s: float  # of an oscillator with 5% damping; 0 for the other kinds

    def __new__(cls, name: str) -> "Measure":
        if isinstance(name, Measure):
            return name
        kind, period_s = unicodedata.normalize("NFKC", name).strip().lower(), 0.0
        if spectral := _SPECTRAL.fullmatch(kind):
            kind, period_s = "sa", require_period(float(f"{float(spectral[1]):g}"))
        elif kind not in _KINDS or kind == "sa":
            allowed = "jma, pgv, pga, si, sa(0.1) … sa(10)"
            raise InputError("{value!r} is not one of {allowed}", value=name[:60], allowed=allowed)
        measure = super().__new__(cls, f"sa({period_s:g})" if period_s else kind)
        measure.kind, measure.period_s = kind, period_s
        return measure

    @classmethod
    def spectral(cls, period_s: float) -> "Measure":
        return cls(f"sa({require_period(period_s):g})")

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: object) -> core_schema.CoreSchema:
        return core_schema.no_info_after_validator_function(cls, core_schema.str_schema())

    @property
    def label(self) -> str:
        if self.period_s:
            return T("Spectral acceleration at {period:g} s", period=self.period_s)
        return _KINDS[self.kind].label

    @property
    def unit(self) -> str:
        return _KINDS[self.kind].unit

    @property
    def follows_pgv(self) -> bool:
        """Intensity, PGV and SI convert to each other. Accelerations convert to nothing."""
        return self.unit != "g"

    def _scaled(self, levels: tuple[float, ...]) -> tuple[float, ...]:
        """Spectra fall with the period, so a tower's usual levels are far below a house's."""
        halvings = max(round(math.log2(self.period_s / 0.6)), 0) if self.period_s else 0
        return tuple(level / 2**halvings for level in levels)

    @property
    def default_levels(self) -> tuple[float, ...]:
        return self._scaled(_KINDS[self.kind].default_levels)

    @property
    def chart_range(self) -> tuple[float, ...]:
        return self._scaled(_KINDS[self.kind].chart_range)

    @property
    def focus_level(self) -> float:
        return self._scaled((_KINDS[self.kind].focus_level,))[0]


def require_period(period_s: float) -> float:
    if not SHORTEST_PERIOD_S <= period_s <= LONGEST_PERIOD_S:
        raise InputError(
            "the period {period:g} s is not from {low:g} to {high:g} s",
            period=period_s,
            low=SHORTEST_PERIOD_S,
            high=LONGEST_PERIOD_S,
        )
    return period_s


JMA, PGV, PGA, SI = PLAIN_MEASURES = tuple(map(Measure, ("jma", "pgv", "pga", "si")))


@dataclass(frozen=True)
class Building:
    label: str
    measure: Measure  # at a typical natural period, which is about 0.1 s a floor


BUILDINGS = {
    "house": Building(T("A house"), Measure.spectral(0.3)),
    "ten-floors": Building(T("10 floors"), Measure.spectral(1)),
    "tower": Building(T("A tower of 40 floors"), Measure.spectral(4)),
}

IntensityRule = Literal["fujimoto-midorikawa-2005", "midorikawa-1999", "lower-of-both"]
FUJIMOTO: IntensityRule = "fujimoto-midorikawa-2005"
MIDORIKAWA: IntensityRule = "midorikawa-1999"
# The rule of 1999 was fitted from intensity 4 up, and is too high below. The two cross at 4.4.
LOWER_OF_BOTH: IntensityRule = "lower-of-both"
RULE_CITATIONS = {
    FUJIMOTO: "Fujimoto & Midorikawa (2005)",
    MIDORIKAWA: "Midorikawa et al. (1999)",
    LOWER_OF_BOTH: T("Midorikawa et al. (1999), from intensity 4.4 up"),
}

# Intensity as polynomials in log10 PGV. Fujimoto & Midorikawa have one below 4 and one from 4.
_WEAK = (2.165, 2.262)
_STRONG = (2.002, 2.603, -0.213)
_MIDORIKAWA = (2.68, 1.72)
_RULES_CROSS_AT = 4.430359


def intensity_from_pgv(pgv_cm_s: FloatArray, rule: IntensityRule = FUJIMOTO) -> FloatArray:
    """
    >>> round(float(intensity_from_pgv(np.array(81.5), MIDORIKAWA)), 2)
    5.97
    """
    log_pgv = np.log10(pgv_cm_s)
    straight = _MIDORIKAWA[0] + _MIDORIKAWA[1] * log_pgv
    if rule == MIDORIKAWA:
        return straight
    weak = _WEAK[0] + _WEAK[1] * log_pgv
    strong = _STRONG[0] + _STRONG[1] * log_pgv + _STRONG[2] * log_pgv**2
    if rule == LOWER_OF_BOTH:
        strong = np.where(straight < _RULES_CROSS_AT, strong, straight)
    return np.where(weak < 4, weak, np.maximum(strong, 4))


def pgv_from_intensity(intensity: FloatArray, rule: IntensityRule = FUJIMOTO) -> FloatArray:
    straight = (intensity - _MIDORIKAWA[0]) / _MIDORIKAWA[1]
    if rule == MIDORIKAWA:
        return 10**straight
    constant, linear, quadratic = _STRONG
    discriminant = np.maximum(linear**2 - 4 * quadratic * (constant - intensity), 0)
    strong = (np.sqrt(discriminant) - linear) / (2 * quadratic)
    if rule == LOWER_OF_BOTH:
        strong = np.where(intensity < _RULES_CROSS_AT, strong, straight)
    return 10 ** np.where(intensity < 4, (intensity - _WEAK[0]) / _WEAK[1], strong)


def convert_levels(
    levels: FloatArray, measure: Measure, wanted: Measure, rule: IntensityRule = FUJIMOTO
) -> FloatArray:
    """Between intensity, PGV and SI."""
    if measure == wanted:
        return levels
    if not (Measure(measure).follows_pgv and Measure(wanted).follows_pgv):
        raise ValueError(f"{measure} has no conversion to {wanted}")
    if measure == "jma":
        levels = pgv_from_intensity(levels, rule)
    pgv_cm_s = levels / SI_PER_PGV if measure == "si" else levels
    if wanted == "jma":
        return intensity_from_pgv(pgv_cm_s, rule)
    return pgv_cm_s * SI_PER_PGV if wanted == "si" else pgv_cm_s


def jma_class(intensity: float) -> str:
    reached = [name for name, start in JMA_CLASSES.items() if intensity >= start]
    return reached[-1] if reached else "0"


def class_label(name: str) -> str:
    number, _, half = name.partition(" ")
    if not half:
        return name
    return (
        T("{number} lower", number=number)
        if half == "lower"
        else T("{number} upper", number=number)
    )


def describe_level(measure: Measure, level: float) -> str:
    """For instance "intensity 6 lower" or "PGV 30 cm/s"."""
    if period_s := Measure(measure).period_s:
        return T("{level:.4g} g at a period of {period:g} s", level=level, period=period_s)
    if measure != "jma":
        return f"{measure.upper()} {level:.4g} {Measure(measure).unit}"
    if level in JMA_CLASSES.values():
        return T("intensity {name}", name=class_label(jma_class(level)))
    return T("instrumental intensity {level:.2g}", level=level)
