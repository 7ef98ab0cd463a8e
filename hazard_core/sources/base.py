"""What every kind of source has."""

from abc import abstractmethod
from collections.abc import Iterator
from functools import lru_cache
from typing import Literal

from pydantic import Field

from hazard_core.base.arrays import FloatArray
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.schema import Basis, Category, Correction, MagnitudeScale, Record, Tectonic
from hazard_core.ground_motion.base import Paths
from hazard_core.sources.occurrence import EventCount, Occurrence, Poisson, Window

# Rupture–site pairs handled at once: few enough to stay in the processor's cache.
PAIRS_PER_BATCH = 8192


@lru_cache(maxsize=1024)
def _at_rate(rate_per_year: float) -> Poisson:
    return Poisson.model_construct(rate_per_year=rate_per_year)


class Source(Record):
    name: str = Field(min_length=1)
    family: str = Field(pattern=r"^[\w-]+$")
    tectonic: Tectonic = "crustal"
    mechanism: Literal["strike-slip", "reverse", "normal"] = "strike-slip"
    plate: Literal["continental", "philippine-sea", "pacific"] = "continental"
    category: Category | None = None
    correction: Correction | None = None
    magnitude_scale: MagnitudeScale = "mw"
    occurrence: Occurrence | None = None
    basis: Basis = "estimated"
    geometry_basis: Basis = "estimated"
    note: str = ""

    def __hash__(self) -> int:
        """Sources are cache keys, and hashing every cell would cost more than the lookup saves."""
        return hash(self.name)

    @abstractmethod
    def ruptures(
        self, sites: Points, reach_km: float | None = None
    ) -> Iterator[tuple[Paths, FloatArray]]:
        """Batches of paths to the sites, with each rupture's share of the source's events.

        Ruptures that are farther than `reach_km` from every site may be left out.
        """

    def ruptures_at(
        self, site: Points, reach_km: float | None = None
    ) -> Iterator[tuple[Paths, FloatArray]]:
        """As `ruptures`, for one site. Ruptures that are alike from there may be merged, and the
        paths need only broadcast to the shares."""
        return self.ruptures(site, reach_km)

    @abstractmethod
    def nearest_km(self, sites: Points) -> FloatArray:
        """From each site to the nearest rupture, or to the nearest hypocentre of a spread."""

    @abstractmethod
    def rupture_count(self) -> int:
        """About how many ruptures there are, found without making them."""

    @abstractmethod
    def magnitude_range(self) -> tuple[float, float]: ...

    @abstractmethod
    def _implied_rates_per_year(self) -> list[float]:
        """Rates that follow from an a-value or a slip rate."""

    def _require_one_rate(self) -> None:
        if len(self._implied_rates_per_year()) + (self.occurrence is not None) != 1:
            raise InputError(
                "state how often it happens exactly once: with occurrence, with an a-value in "
                "magnitudes, or (a fault) with slip_rate_mm_per_year"
            )

    @property
    def is_by_equivalent_distance(self) -> bool:
        return False

    @property
    def rule_category(self) -> Category:
        """Which of the ground motion's two intensity rules applies."""
        return self.category or ("land" if self.tectonic == "crustal" else "plate")

    @property
    def timing(self) -> Occurrence:
        """The occurrence model, whether it was stated or follows from other values."""
        return self.occurrence or _at_rate(self._implied_rates_per_year()[0])

    @property
    def is_steady(self) -> bool:
        """True if no choice of window or law changes its rate."""
        return isinstance(timing := self.timing, Poisson) and timing.renewal is None

    def timing_in(self, window: Window) -> Occurrence:
        timing = self.timing
        wants_renewal = window.process != "poisson" and (window.process or window.aperiodicity)
        return (
            (timing.renewal or timing) if isinstance(timing, Poisson) and wants_renewal else timing
        )

    def count(self, window: Window) -> EventCount:
        try:
            return self.timing_in(window).count(window)
        except InputError as error:
            raise InputError("{name}: {error}.", name=self.name, error=error.message) from None

    def paths(
        self,
        sites: Points | None,
        magnitude: FloatArray,
        distance_km: FloatArray,
        depth_km: FloatArray,
        tectonic: Tectonic | None = None,
    ) -> Paths:
        return Paths(
            magnitude=magnitude,
            distance_km=distance_km,
            depth_km=depth_km,
            tectonic=tectonic or self.tectonic,
            magnitude_scale=self.magnitude_scale,
            mechanism=self.mechanism,
            plate=self.plate,
            sites=sites,
            category=self.category,
            correction=self.correction,
        )
