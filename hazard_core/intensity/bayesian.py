"""Hazard from zones and the beta-binomial decay (Tsapanos et al. 2002, eqs. 2.7–2.11)."""

import tomllib
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

import numpy as np
import pandas as pd
import shapely
from scipy.special import bdtrc

from hazard_core.base.arrays import FloatArray
from hazard_core.base.geometry import Points
from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.base.text import T
from hazard_core.hazard.exceedance import probability
from hazard_core.intensity.decay import DISTANCES_KM, Decay, distance_bins
from hazard_core.intensity.model import CLASS_STARTS, CLASSES, IntensityModel

Combination = Literal["poisson", "published"]
ZoneRates = Literal["published", "fitted"]
UTSU_SIGMA = 0.5
FITTED_RATES_FILE = BUILT_IN_DATA / "zone_rates.csv"
_SUBDIVISION_DEGREES = 0.2


def utsu_magnitude(epicentral_intensity: FloatArray, depth_km: float = 15.0) -> FloatArray:
    """Eq. 1.1: M = 0.23·I0 + 0.105·I0² + 1.2·log h + 1.3."""
    return (
        0.23 * epicentral_intensity
        + 0.105 * epicentral_intensity**2
        + 1.2 * np.log10(depth_km)
        + 1.3
    )


@dataclass(frozen=True, eq=False)
class Zone:
    name: str
    outline: shapely.Polygon
    a: float  # Table II's
    b: float
    subdivisions: Points
    shares: FloatArray


@cache
def zones() -> list[Zone]:
    found = []
    for zone in tomllib.loads((BUILT_IN_DATA / "papers" / "tsapanos_zones.toml").read_text())[
        "zones"
    ]:
        outline = shapely.Polygon(zone["outline"])
        west, south, east, north = outline.bounds
        step = _SUBDIVISION_DEGREES
        grid = Points.at(
            *np.meshgrid(
                np.arange(west + step / 2, east, step), np.arange(south + step / 2, north, step)
            )
        )
        inside = grid[shapely.contains_xy(outline, grid.lon, grid.lat)]
        areas = np.cos(np.radians(inside.lat))
        found.append(Zone(zone["name"], outline, zone["a"], zone["b"], inside, areas / areas.sum()))
    return found


@cache
def zone_laws(rates: ZoneRates) -> pd.DataFrame:
    """a and b by zone."""
    if rates == "fitted":
        return pd.read_csv(FITTED_RATES_FILE, index_col="zone")[["a", "b"]]
    return pd.DataFrame(
        [(zone.a, zone.b) for zone in zones()], [zone.name for zone in zones()], ["a", "b"]
    )


def distance_shares(sites: Points) -> FloatArray:
    """Zones by sites by `DISTANCES_KM`: the share of each zone at that distance."""
    bins = len(DISTANCES_KM) + 1
    result = np.empty((len(zones()), len(sites), bins - 1))
    for index, zone in enumerate(zones()):
        places = distance_bins(sites.distances_km(zone.subdivisions))
        places += bins * np.arange(len(sites))[:, None]
        shares = np.bincount(places.ravel(), np.tile(zone.shares, len(sites)), bins * len(sites))
        result[index] = shares.reshape(-1, bins)[:, :-1]
    return result


_NORMAL_NODES = np.polynomial.hermite_e.hermegauss(40)


@cache
def _laws_by_zone(rates: ZoneRates) -> FloatArray:
    """Rows of a and b."""
    return zone_laws(rates).loc[[zone.name for zone in zones()]].to_numpy().T


@dataclass(frozen=True, eq=False)
class BayesianModel(IntensityModel):
    decay: Decay
    smooth: bool = False
    combination: Combination = "poisson"
    rates: ZoneRates = "published"

    def _events_by_class(self, years: float) -> FloatArray:
        """Zones by I0. As published, the chance that the zone's largest event has that I0."""
        nodes, weights = _NORMAL_NODES
        magnitudes = utsu_magnitude(np.array(CLASSES, float))[:, None] + UTSU_SIGMA * nodes
        a, b = _laws_by_zone(self.rates)[:, :, None, None]
        expected = years * 10 ** (a - b * magnitudes)
        at_least = (-np.expm1(-expected) if self.combination == "published" else expected) @ (
            weights / weights.sum()
        )
        return -np.diff(at_least, append=0)

    def combine(self, shares: FloatArray, years: float, levels: FloatArray) -> FloatArray:
        """ln survival, zones by sites by levels. Levels between the classes are interpolated."""
        p = self.decay.smoothed if self.smooth else self.decay.posterior
        classes = np.array(CLASSES)
        # Distance by I0 by class: the binomial chance that one event reaches the class.
        reaches = bdtrc(np.minimum(classes - 1, classes[:, None]), classes[:, None], p.T[..., None])
        total = shares @ np.einsum("ric,zi->zrc", reaches, self._events_by_class(years))
        hazard = -np.log1p(-total) if self.combination == "published" else total
        position = np.interp(levels, CLASS_STARTS, np.arange(len(CLASSES)), np.nan, np.nan)
        below = np.nan_to_num(position).astype(int).clip(max=len(CLASSES) - 2)
        part = position - below
        between = hazard[..., below] ** (1 - part) * hazard[..., below + 1] ** part
        # No zone within reach means that the model does not cover the site, not that it is calm.
        is_beyond = shares.sum(axis=(0, 2))[:, None] == 0
        return -np.where(np.isnan(position) | is_beyond, np.nan, between)

    def chances(
        self, shares: FloatArray, years: float, level: float, form: Combination | None = None
    ) -> FloatArray:
        """By site of `distance_shares`: of that level or more, in its own form or another."""
        own = replace(self, combination=form or self.combination)
        return probability(own.combine(shares, years, np.array([level])).sum(axis=0)[:, 0])

    def log_survival_by_source(
        self, sites: Points, years: float, levels: FloatArray
    ) -> dict[str, FloatArray]:
        by_zone = self.combine(distance_shares(sites), years, levels)
        return {zone.name: part for zone, part in zip(zones(), by_zone, strict=True)}


def bayesian_model(
    decay: Decay,
    smooth: bool = False,
    combination: Combination = "poisson",
    rates: ZoneRates = "published",
) -> BayesianModel:
    form = (
        T("the Poisson form")
        if combination == "poisson"
        else T("the published combination, which counts one event a zone")
    )
    origin = T("Table II's") if rates == "published" else T("fitted to the JMA archive")
    notices: list[str] = [
        T("The decay is fitted to {source}.", source=decay.source),
        T(
            "This is {form}. The zones' outlines are estimated, and their rates are {origin}.",
            form=form,
            origin=origin,
        ),
        T(
            "The method knows only whole classes from 3 to 6: 5 upper is interpolated, and 6 "
            "upper has no value."
        ),
    ]
    return BayesianModel("bayesian", notices, decay, smooth, combination, rates)
