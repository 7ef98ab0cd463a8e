"""A source model: sources, their ground motion, and the region where the result holds."""

import math
from collections import Counter
from functools import lru_cache
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import Field, PrivateAttr, model_validator

from hazard_core.base.cache import digest
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.region import Region
from hazard_core.base.schema import Positive, Record
from hazard_core.base.text import T, from_data, joined
from hazard_core.ground_motion.base import GroundMotion
from hazard_core.ground_motion.measures import Measure
from hazard_core.ground_motion.registry import (
    EQUATION_TITLES,
    AnyGroundMotion,
    SpectralEquation,
    SpectralMotion,
    spectral_equation,
)
from hazard_core.sources.distributed import AreaSource, GridSource
from hazard_core.sources.faults import FaultSource
from hazard_core.sources.rectangles import RectangleSource

FORMAT_VERSION = 4
MAX_SOURCES = 2_000
MAX_RUPTURES = 100_000_000

AnySource = Annotated[
    AreaSource | GridSource | FaultSource | RectangleSource, Field(discriminator="kind")
]


class CommandDefaults(Record):
    """What the command line uses with this model where an option is left out."""

    measure: Measure | None = None
    levels: tuple[Positive, ...] | None = None
    ground: Literal["bedrock", "surface"] | None = None
    years: Positive | None = None


class Branch(Record):
    """One weighted alternative to the model, for the uncertainty band."""

    weight: Annotated[float, Field(gt=0, le=1)]


class MotionBranch(Branch):
    ground_motion: AnyGroundMotion | None = None


class FactorBranch(Branch):
    factor: Annotated[float, Field(ge=0.1, le=10)]


class Uncertainty(Record):
    """A logic tree: every combination of one branch from each list."""

    ground_motion: tuple[MotionBranch, ...] = Field((MotionBranch(weight=1),), max_length=5)
    interval: tuple[FactorBranch, ...] = Field((FactorBranch(weight=1, factor=1),), max_length=7)
    aperiodicity: tuple[FactorBranch, ...] = Field(
        (FactorBranch(weight=1, factor=1),), max_length=7
    )
    note: str = ""

    @model_validator(mode="after")
    def _weights_sum_to_one(self) -> Self:
        for name in ("ground_motion", "interval", "aperiodicity"):
            total = sum(branch.weight for branch in getattr(self, name))
            if not math.isclose(total, 1, abs_tol=1e-6):
                raise InputError(
                    "the weights of {name} sum to {total:g}, not 1", name=name, total=total
                )
        return self


class Gap(NamedTuple):
    """Something that a model lacks of its original."""

    note: str
    region: Region | None  # the only one in which that matters


class SourceModel(Record):
    """Sources and their ground motion. Positions are in degrees, depths in km and times in years.

    The sources are independent, so a level is reached with the chance 1 − Π(1 − P of each).

    >>> from hazard_core.sources.model_files import built_in_model
    >>> len(built_in_model("stein").sources)
    2
    """

    format_version: Literal[1, 2, 3, 4]
    name: str = Field(pattern=r"^[\w][\w.-]*$", max_length=60)
    title: str = ""
    description: str = ""
    notes: tuple[str, ...] = ()
    region: Region
    ground_motion: AnyGroundMotion
    spectral_motion: SpectralMotion | None = None  # for spectra, in place of `ground_motion`
    families: tuple[tuple[str, str], ...] = ()
    defaults: CommandDefaults = CommandDefaults()
    uncertainty: Uncertainty | None = None
    sources: tuple[AnySource, ...] = Field(min_length=1, max_length=MAX_SOURCES)
    _gaps: tuple[Gap, ...] = PrivateAttr(())  # no model file sets them

    @property
    def shown_title(self) -> str:
        return from_data(self.title or self.name)

    def __hash__(self) -> int:
        return hash(self.name)

    @model_validator(mode="before")
    @classmethod
    def _inline_tables(cls, document: Any) -> Any:
        """Turns the file's lookup tables into plain values, which can be hashed."""
        if not isinstance(document, dict):
            return document
        document = dict(document)
        if isinstance(document.get("families"), dict):
            document["families"] = tuple(document["families"].items())
        surfaces = document.pop("surfaces", {})
        if isinstance(document.get("sources"), list) and isinstance(surfaces, dict):
            document["sources"] = [_with_surface(each, surfaces) for each in document["sources"]]
        return document

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        name, count = Counter(source.name for source in self.sources).most_common(1)[0]
        if count > 1:
            raise InputError("{count} sources are named {name!r}", count=count, name=name)
        ruptures = 0
        for source in self.sources:
            ruptures += source.rupture_count()
            if ruptures > MAX_RUPTURES:
                raise InputError(
                    "source {name!r} takes the model past the limit of {limit:,} ruptures; use a "
                    "larger spacing_km, step_km or magnitude step",
                    name=source.name,
                    limit=MAX_RUPTURES,
                )
        return self

    @property
    def fingerprint(self) -> str:
        """Changes when any value does."""
        return _fingerprint(self)

    @property
    def measures(self) -> list[Measure]:
        return self.ground_motion.measures

    @property
    def period_range_s(self) -> tuple[float, float] | None:
        return (self.spectral_motion or self.ground_motion).period_range_s

    def for_measure(
        self, measure: Measure, equation: SpectralEquation | None = None
    ) -> "SourceModel":
        """With the ground motion that gives the measure. `equation` replaces that for spectra."""
        if Measure(measure).period_s and (self.spectral_motion or equation):
            chosen = _for_spectra(self, equation)
            chosen.ground_motion.native_for(measure)  # refuses a period that it lacks
            return chosen
        if Measure(measure).period_s and not self.ground_motion.spectral_table:
            raise InputError(
                "The model {name} has no equation for spectral acceleration; it gives {measures}. "
                "Choose another model, or an equation for spectra: {equations}.",
                name=self.shown_title,
                measures=", ".join(self.measures),
                equations=joined(EQUATION_TITLES.values(), T(", ")),
            )
        if not self.ground_motion.gives(measure):
            spectra = self.spectral_motion.offered[-1:] if self.spectral_motion else []
            raise self.ground_motion.refusal(measure, [*self.ground_motion.offered, *spectra])
        return self

    def lacking(self, gaps: tuple[Gap, ...]) -> Self:
        own = self.model_copy()
        own._gaps = gaps
        return own

    def gaps_at(self, site: Points) -> list[str]:
        """What is missing that can matter there."""
        return [note for note, region in self._gaps if not region or region.contains(site)[0]]

    def family_labels(self) -> dict[str, str]:
        """The families that have sources, in the sources' order."""
        return dict(_family_labels(self))

    def active_families(self, off: tuple[str, ...]) -> list[str]:
        families = list(self.family_labels())
        for family in off:
            if family not in families:
                raise InputError(
                    "off: the model {name} has no source family {family!r}. Its families are "
                    "{families}.",
                    name=self.name,
                    family=family,
                    families=", ".join(families),
                )
        if set(off) == set(families):
            raise InputError("Every source family is switched off. Switch at least one on.")
        return [family for family in families if family not in off]

    def require_inside(self, sites: Points) -> None:
        self.region.require_inside(sites, self.name)


@lru_cache(maxsize=8)
def _for_spectra(model: SourceModel, equation: SpectralEquation | None) -> SourceModel:
    motion: GroundMotion = model.spectral_motion or model.ground_motion
    motion = spectral_equation(equation, motion) if equation else motion
    # The tree's other equations are alternatives to `ground_motion`, not to this one.
    one_motion = {"ground_motion": Uncertainty().ground_motion}
    tree = model.uncertainty and model.uncertainty.model_copy(update=one_motion)
    return model.model_copy(update={"ground_motion": motion, "uncertainty": tree})


@lru_cache(maxsize=16)
def _family_labels(model: SourceModel) -> dict[str, str]:
    labels = dict(model.families)
    return {source.family: labels.get(source.family, source.family) for source in model.sources}


@lru_cache(maxsize=8)
def _fingerprint(model: SourceModel) -> str:
    return digest(model.model_dump_json(), str(model.ground_motion.sigma_factor))


def _with_surface(source: Any, surfaces: dict[str, Any]) -> Any:
    if not isinstance(source, dict) or not isinstance(name := source.get("surface"), str):
        return source
    if name not in surfaces:
        raise InputError(
            "source {source!r} names a surface {name!r} that is not there",
            source=source.get("name"),
            name=name,
        )
    return {**source, "surface": surfaces[name]}
