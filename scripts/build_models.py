"""Rebuilds data/models/*.toml. The argument is a folder that holds jma/ and geometry/."""

import sys
from pathlib import Path
from typing import Any

import pandas as pd

from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.ground_motion.measures import LOWER_OF_BOTH
from hazard_core.ground_motion.registry import NATIONAL_SPECTRA
from hazard_core.sources.model import FORMAT_VERSION
from hazard_core.sources.occurrence import Trend, Window
from hazard_core.sources.surfaces import DepthSurface
from hazard_core.workspace import Workspace
from scripts import model_geometry as geometry
from scripts import model_seismicity as seismicity
from scripts import model_studies as studies
from scripts.toml_text import section

Values = dict[str, Any]
REGION = {"west": 138.4, "south": 34.6, "east": 141.0, "north": 37.2}
FAMILIES = {
    "area": "Background earthquakes",
    "faults": "Active faults",
    "interplate": "Great plate-boundary earthquakes",
    "trend": "Rising activity in south Kanto",
}
TREND: Values = {
    "kind": "trend",
    "scale_events": 0.52,
    "growth_per_year": 0.0163,
    "origin_year": 1923,
    "fitted_years": 220,
}
PAPER_SIGMA, NATIONAL_APERIODICITY = 0.23, 0.24
TANNA_EARTHQUAKE = "1930-11-26"


def renewal(kind: str, interval_years: float, aperiodicity: float, last_year: float) -> Values:
    return {
        "kind": kind,
        "interval_years": interval_years,
        "aperiodicity": aperiodicity,
        "last_event_year": last_year,
    }


def characteristic(magnitude: float) -> Values:
    return {"kind": "characteristic", "magnitude": magnitude}


def active_faults(law: str, aperiodicity: float) -> dict[str, Values]:
    sources = {}
    for _, fault in pd.read_csv(BUILT_IN_DATA / "papers" / "tokyo_gas_faults.csv").iterrows():
        interval, elapsed = fault["interval_years"], fault["elapsed_years_in_2001"]
        occurrence = {"kind": "poisson", "interval_years": interval}
        if not pd.isna(elapsed):
            occurrence = renewal(law, interval, aperiodicity, 2001 - int(elapsed))
        placed = "by judgement"
        if not pd.isna(fault["gem_trace"]):
            placed = f"on GEM's {fault['gem_trace']} trace"
        sources[fault["name"]] = {
            "name": f"{fault['name']} fault",
            "kind": "fault",
            "family": "faults",
            "basis": "published",
            "geometry_basis": "estimated",
            "magnitude_scale": "mj",
            "magnitudes": characteristic(fault["magnitude_mj"]),
            "occurrence": occurrence,
            "planes": [geometry.active_fault_plane(fault)],
            "note": f"Tokyo Gas Table 1. Placed {placed}.",
        }
    return sources


def interplate(name: str, occurrence: Values, note: str, **rest: Any) -> Values:
    return {
        "name": name,
        "kind": "fault",
        "family": "interplate",
        "tectonic": "interface",
        "plate": "philippine-sea",
        "basis": "published",
        "geometry_basis": "estimated",
        "occurrence": occurrence,
        "note": note,
        **rest,
    }


def trend(note: str, **rest: Any) -> Values:
    return {
        "name": "South Kanto trend",
        "kind": "area",
        "family": "trend",
        "plate": "philippine-sea",
        "basis": "published",
        "geometry_basis": "estimated",
        "magnitude_scale": "mj",
        "magnitudes": characteristic(6.6),
        "occurrence": TREND,
        "surface": "philippine-sea",
        "layers": seismicity.SLAB_LAYERS["philippine-sea"],
        "polygon": [[139.25, 35.2], [140.25, 35.2], [140.25, 36.1], [139.25, 36.1]],
        "note": f"Tokyo Gas eq. 4. The rectangle and the depths are estimates. {note}".strip(),
        **rest,
    }


def tokyo_gas_sources(catalogue: pd.DataFrame, taisho: Values, tonankai: Values) -> list[Values]:
    table_2 = [
        ("Kanto 1703 (off Chiba)", 7.9, 1703, 440, [geometry.OFF_BOSO], "by judgement"),
        ("Kanto 1923", 7.9, 1923, 220, [taisho], "after Wald & Somerville (1995)"),
        (
            "Tokai-Tonankai",
            8.1,
            1944,
            119,
            [geometry.TOKAI, tonankai],
            "by judgement (Tokai) and after Ichinose et al. (2003)",
        ),
        ("Kanagawa-ken Seibu", 7.0, 1923, 73, [geometry.WEST_KANAGAWA], "by judgement"),
    ]
    great = [
        interplate(
            name,
            renewal("lognormal", interval, PAPER_SIGMA, last),
            f"Tokyo Gas Table 2. Placed {placed}.",
            magnitude_scale="mj",
            magnitudes=characteristic(magnitude),
            planes=planes,
        )
        for name, magnitude, last, interval, planes, placed in table_2
    ]
    faults = active_faults("lognormal", PAPER_SIGMA).values()
    return [*seismicity.tokyo_gas_zones(catalogue), *faults, *great, trend("")]


def kanto_sources(
    catalogue: pd.DataFrame, taisho: Values, tonankai: Values, mj_above_mw: float
) -> list[Values]:
    def way(name: str, weight: float, magnitude: float, *planes: Values) -> Values:
        return {
            "name": name,
            "weight": weight,
            "magnitudes": characteristic(magnitude),
            "planes": planes,
        }

    faults = active_faults("bpt", NATIONAL_APERIODICITY)
    # The paper's M 8 for these two is a plate-boundary rupture, which has its own source here.
    del faults["Kannawa-Kohdu Matsuda"]
    faults["Fujigawa Kakou"]["magnitudes"] = characteristic(7.0)
    faults["Fujigawa Kakou"]["basis"] = "estimated"
    faults["Fujigawa Kakou"]["note"] += " Its magnitude is that of its own 20 km."

    sagami = interplate(
        "Sagami Trough (great Kanto earthquake)",
        renewal("bpt", 390, 0.3, 1923.67),
        "The Earthquake Research Committee (2014) gives intervals of 180 to 590 years, 390 on "
        "average, and one 1703 type in 2,300 years. The aperiodicity is estimated from that range.",
        alternatives=[
            way("1923 type", 0.83, 7.9, taisho),
            way("1703 type", 0.17, 8.2, taisho, geometry.OFF_BOSO),
        ],
    )
    nankai = interplate(
        "Nankai Trough",
        renewal("bpt", 88.2, NATIONAL_APERIODICITY, 1946.97),
        "The Earthquake Research Committee's time-predictable interval. The weights are estimates. "
        "Kanto lies off the end of these ruptures, which the shortest distance cannot tell.",
        distance="equivalent",
        alternatives=[
            way("reaching Suruga Bay", 0.5, 8.7, geometry.TOKAI, tonankai, geometry.NANKAI),
            way("as in 1944 and 1946", 0.5, 8.1, tonankai)
            | {"followed_by": [{"magnitudes": characteristic(8.3), "planes": [geometry.NANKAI]}]},
        ],
    )
    span = Window(catalogue["time"].max().year + 1 - seismicity.FIRST_YEAR, seismicity.FIRST_YEAR)
    in_catalogue = round(Trend(**TREND).count(span).mean / span.years, 4)
    rising = trend(
        "Its mean rate over the catalogue's years is in the background already, and is taken off.",
        occurrence={**TREND, "background_per_year": in_catalogue},
        rupture_shape="disc",
    )
    grids = seismicity.kanto_grids(catalogue, [TANNA_EARTHQUAKE], mj_above_mw)
    return [*grids, *faults.values(), sagami, nankai, rising]


def uncertainty(*ground_motion: Values) -> Values:
    return {
        "note": "The alternatives and their weights are estimates.",
        "ground_motion": ground_motion,
        "interval": [{"factor": f, "weight": w} for f, w in ((0.6, 0.2), (1.0, 0.6), (1.5, 0.2))],
        "aperiodicity": [
            {"factor": f, "weight": w} for f, w in ((0.8, 0.25), (1.0, 0.5), (1.7, 0.25))
        ],
    }


def write_model(
    about: Values,
    tree: Values,
    surfaces: dict[str, DepthSurface],
    sources: list[Values],
    families: dict[str, str] = FAMILIES,
) -> None:
    parts = [
        section(
            "# Written by scripts/build_models.py.", {"format_version": FORMAT_VERSION, **about}
        ),
        section("[families]", families),
        section("[uncertainty]", tree),
        *(section(f"[surfaces.{name}]", top.model_dump()) for name, top in surfaces.items()),
    ]
    for source in sources:
        own = {key: value for key, value in source.items() if key != "alternatives"}
        parts.append(section("[[sources]]", own))
        parts += [section("[[sources.alternatives]]", w) for w in source.get("alternatives", [])]
    path = BUILT_IN_DATA / "models" / f"{about['name']}.toml"
    path.write_text("\n".join(parts), encoding="utf-8")


def main(open_data: Path) -> None:
    surfaces = geometry.slab_surfaces(open_data / "geometry")
    archive = Workspace.open(open_data).archive
    if archive is None:
        raise SystemExit(f"{open_data} holds no JMA archive.")
    catalogue = seismicity.zoned_events(archive, surfaces)
    taisho = geometry.srcmod_plane(open_data / "geometry" / "s1923KANTOJwald.fsp")
    tonankai = geometry.srcmod_plane(open_data / "geometry" / "s1944TONANKichi.fsp")
    morikawa = {"model": "morikawa-fujiwara-2013", "sigma": "national"}
    si_equation = {"model": "shabestari-yamazaki-1999", "sigma_log10": 0.25}
    write_model(
        {
            "name": "kanto",
            "title": "Kanto, present day",
            "description": "Our best present-day model: background earthquakes fitted to the JMA "
            "record, active faults, the Sagami and Nankai troughs and the rising trend, with no "
            "earthquake counted twice.",
            "region": REGION,
            "ground_motion": {
                "model": "si-midorikawa-1999",
                "pga_sigma": "paper",
                "plate_intensity": LOWER_OF_BOTH,
            },
            "spectral_motion": NATIONAL_SPECTRA.as_written(),
        },
        uncertainty({"weight": 0.6}, {"weight": 0.4, "ground_motion": morikawa}),
        surfaces,
        kanto_sources(catalogue, taisho, tonankai, seismicity.mj_above_mw(catalogue)),
    )
    write_model(
        {
            "name": "tokyo-gas",
            "title": "Tokyo Gas study",
            "description": "The Tokyo Gas study's model, with its 2001 tables. Its geometry and "
            "scatter are lost, so ours are estimates, and its zones are refitted to the JMA "
            "record.",
            "region": REGION,
            "ground_motion": si_equation,
        },
        uncertainty(
            {"weight": 0.5},
            {"weight": 0.25, "ground_motion": {**si_equation, "sigma_log10": 0.2}},
            {"weight": 0.25, "ground_motion": {**si_equation, "sigma_log10": 0.3}},
        ),
        surfaces,
        tokyo_gas_sources(catalogue, taisho, tonankai),
    )
    tree = uncertainty({"weight": 0.6}, {"weight": 0.4, "ground_motion": morikawa})
    write_model(
        studies.STEIN | {"region": REGION},
        tree,
        {},
        studies.stein_sources(taisho),
        studies.STEIN_FAMILIES,
    )
    tree = uncertainty(
        {"weight": 0.5}, {"weight": 0.5, "ground_motion": {"model": "si-midorikawa-1999"}}
    )
    write_model(
        studies.GRUNEWALD, tree, {}, studies.grunewald_sources(), studies.GRUNEWALD_FAMILIES
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
