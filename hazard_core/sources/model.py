"""A source model: sources, their ground motion, and the region where the result holds."""

import math
from collections import Counter
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from hazard_core.arrays import BoolArray
from hazard_core.errors import InputError
from hazard_core.geometry import Points
from hazard_core.ground_motion.registry import AnyGroundMotion
from hazard_core.schema import Latitude, Longitude, Measure, Positive, Record
from hazard_core.sources.distributed import AreaSource, GridSource
from hazard_core.sources.faults import FaultSource

FORMAT_VERSION = 1
MAX_SOURCES = 2_000
MAX_RUPTURES = 100_000_000

AnySource = Annotated[AreaSource | GridSource | FaultSource, Field(discriminator="kind")]


class Region(Record):
    west: Longitude
    south: Latitude
    east: Longitude
    north: Latitude

    @model_validator(mode="after")
    def _has_area(self) -> Self:
        if self.west >= self.east or self.south >= self.north:
            raise ValueError("west must be less than east, and south less than north")
        return self

    def contains(self, points: Points) -> BoolArray:
        lon, lat = points.lon, points.lat
        return (self.west <= lon) & (lon <= self.east) & (self.south <= lat) & (lat <= self.north)

    def __str__(self) -> str:
        return f"lon {self.west:g} to {self.east:g}, lat {self.south:g} to {self.north:g}"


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
                raise ValueError(f"the weights of {name} sum to {total:g}, not 1")
        return self


class SourceModel(Record):
    format_version: Literal[1]
    name: str = Field(pattern=r"^[\w][\w.-]*$", max_length=60)
    title: str = ""
    description: str = ""
    region: Region
    ground_motion: AnyGroundMotion
    families: tuple[tuple[str, str], ...] = ()
    defaults: CommandDefaults = CommandDefaults()
    uncertainty: Uncertainty | None = None
    sources: tuple[AnySource, ...] = Field(min_length=1, max_length=MAX_SOURCES)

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
            raise ValueError(f"{count} sources are named {name!r}")
        ruptures = 0
        for source in self.sources:
            ruptures += source.rupture_count()
            if ruptures > MAX_RUPTURES:
                raise ValueError(
                    f"source {source.name!r} takes the model past the limit of {MAX_RUPTURES:,} "
                    "ruptures; use a larger spacing_km, step_km or magnitude step"
                )
        return self

    def family_labels(self) -> dict[str, str]:
        """The families that have sources, in the sources' order."""
        labels = dict(self.families)
        return {source.family: labels.get(source.family, source.family) for source in self.sources}

    def active_families(self, off: tuple[str, ...]) -> list[str]:
        families = list(self.family_labels())
        for family in off:
            if family not in families:
                raise InputError(
                    f"off: the model {self.name} has no source family {family!r}. "
                    f"Its families are {', '.join(families)}."
                )
        if set(off) == set(families):
            raise InputError("Every source family is switched off. Switch at least one on.")
        return [family for family in families if family not in off]

    def require_inside(self, sites: Points, what: str = "The site") -> None:
        """Outside its region a model lacks nearby sources, and would give too low a number."""
        outside = np.flatnonzero(~self.region.contains(sites))
        if len(outside) == 0:
            return
        lon, lat = sites.lon[outside[0]], sites.lat[outside[0]]
        where = f"{what} at lon {lon:g}, lat {lat:g}"
        more = f" So are {len(outside) - 1:,} more." if len(outside) > 1 else ""
        if self.region.contains(Points.at(lat, lon))[0]:
            raise InputError(
                f"{where} has longitude and latitude swapped: use lon {lat:g}, lat {lon:g}."
            )
        raise InputError(
            f"{where} is outside the region of the model {self.name} ({self.region}).{more}"
        )


def _with_surface(source: Any, surfaces: dict[str, Any]) -> Any:
    if not isinstance(source, dict) or not isinstance(name := source.get("surface"), str):
        return source
    if name not in surfaces:
        raise ValueError(
            f"source {source.get('name')!r} names a surface {name!r} that is not there"
        )
    return {**source, "surface": surfaces[name]}
