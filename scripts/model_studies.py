"""The sources of the `stein` and `grunewald` models."""

import math
from typing import Any

import shapely

from hazard_core.seismicity.frequency import published_law
from hazard_core.seismicity.history import COMPLETE_AREA, KANTO_CORRIDOR, historical_events
from hazard_core.seismicity.outlook import ANSEI_EDO, ANSEI_EDO_APERIODICITY, TAISHO

Values = dict[str, Any]
STEIN = {
    "name": "stein",
    "title": "Stein et al. 2006",
    "description": "Only the study's two large earthquakes, so it understates weak shaking. They "
    "are time-averaged unless you choose a renewal law or an aperiodicity. Their positions and "
    "the ground-motion model are our estimates.",
    "ground_motion": {"model": "si-midorikawa-1999", "pga_sigma": "paper"},
}
STEIN_FAMILIES = {"ansei-edo": "Ansei-Edo type", "taisho": "Taisho type"}
GRUNEWALD = {
    "name": "grunewald",
    "title": "Grunewald 2006",
    "description": "The study's tapered magnitude–frequency law, spread evenly over an estimated "
    "outline of its area, with Bakun's intensity equations. It has no earthquakes beyond that "
    "area.",
    "region": {"west": 138.9, "south": 34.6, "east": 141.0, "north": 36.2},
    "ground_motion": {"model": "bakun-2005"},
}
GRUNEWALD_FAMILIES = {"crust": "Earthquakes in the crust", "plates": "Earthquakes on the plates"}
_LARGEST_CRUSTAL = 7.3  # an assumption, as in the other models


def _corners(area: shapely.Polygon) -> list[list[float]]:
    return shapely.get_coordinates(area)[:-1].tolist()


def _occurrence(
    chance_in_30_years: float, interval_years: float, aperiodicity: float, last_year: float
) -> Values:
    renewal = {
        "kind": "bpt",
        "interval_years": interval_years,
        "aperiodicity": aperiodicity,
        "last_event_year": last_year,
    }
    return {
        "kind": "poisson",
        "interval_years": round(-30 / math.log1p(-chance_in_30_years), 1),
        "renewal": renewal,
    }


def stein_sources(taisho_plane: Values) -> list[Values]:
    common = {"tectonic": "interface", "basis": "published", "geometry_basis": "estimated"}
    ansei_edo = {
        "name": "Ansei-Edo type",
        "kind": "area",
        "family": "ansei-edo",
        "plate": "pacific",
        "magnitudes": {"kind": "characteristic", "magnitude": 7.3},
        "occurrence": _occurrence(ANSEI_EDO[0], 100, ANSEI_EDO_APERIODICITY, 1855.86),
        "polygon": _corners(KANTO_CORRIDOR),
        "layers": [{"depth_km": depth} for depth in (30, 50, 70)],
        "rupture_shape": "disc",
        "note": "Table 2's 20% in 30 years. Renewal: the middle of 50 to 150 years; the "
        "aperiodicity is assumed.",
    }
    taisho = {
        "name": "Taisho type",
        "kind": "fault",
        "family": "taisho",
        "plate": "philippine-sea",
        "magnitudes": {"kind": "characteristic", "magnitude": 7.9},
        "occurrence": _occurrence(TAISHO[0], 403, 0.28, 1923.67),
        "planes": [taisho_plane],
        "note": "Table 2's 11% in 30 years. Renewal: the terraces' 403 years and 0.28.",
    }
    return [ansei_edo | common, taisho | common]


def grunewald_sources() -> list[Values]:
    """Below M 7.3 the events are shared between the two equations as Table 2 shares them."""
    law, crustal = published_law(), float((historical_events()["attenuation"] == "honshu").mean())

    def source(name: str, family: str, share: float, low: float, high: float) -> Values:
        in_crust = family == "crust"
        a = round(law.a + math.log10(share), 3)
        return {
            "name": name,
            "kind": "area",
            "family": family,
            "tectonic": "crustal" if in_crust else "interface",
            "basis": "published",
            "geometry_basis": "estimated",
            "magnitude_scale": "mj",
            "magnitudes": {
                "kind": "tapered",
                "a": a,
                "b": law.b,
                "corner": law.corner,
                "min": low,
                "max": high,
            },
            "polygon": _corners(COMPLETE_AREA),
            "layers": [{"depth_km": 5 if in_crust else 30}],
            "spacing_km": 2.5 if in_crust else 5,
            "note": "a is set from the paper's 57% for M 7 or more in 30 years.",
        }

    return [
        source("Crust", "crust", crustal, 5.0, _LARGEST_CRUSTAL),
        source("Plates", "plates", 1 - crustal, 5.0, _LARGEST_CRUSTAL),
        source("Plates, great earthquakes", "plates", 1, _LARGEST_CRUSTAL, 8.7),
    ]
