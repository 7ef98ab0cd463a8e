"""`curve` and `map`."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd
from tqdm import tqdm

from hazard_core.answers.site import describe_model, site_hazard, window_record
from hazard_core.answers.site_list import site_list_hazard
from hazard_core.arrays import FloatArray
from hazard_core.cache import write_atomically
from hazard_core.cli.context import read_options
from hazard_core.cli.output import notify, readable, show
from hazard_core.errors import InputError
from hazard_core.export import numeric_csv_lines
from hazard_core.ground_motion.measures import MEASURES
from hazard_core.hazard.disaggregation import DISTANCE_EDGES_KM, MAGNITUDE_EDGES, disaggregate
from hazard_core.hazard.uncertainty import uncertainty_band
from hazard_core.readers.sites import SiteList, read_sites

_PROGRESS_FROM_SITES = 20_000


def curve(options: Namespace) -> None:
    workspace, settings = read_options(options)
    hazard = site_hazard(workspace, settings)
    record, result = hazard.as_record(), hazard.curve
    table = pd.DataFrame({"level": result.levels, "probability": result.probability})
    table = pd.concat([table, pd.DataFrame(result.by_family)], axis=1)
    if settings.band:
        band = uncertainty_band(result, settings.window, hazard.ground.pgv_amplification)
        if band is None:
            raise InputError(
                "The model {model} lists no alternatives, so it has no band.", model=settings.model
            )
        record["band"] = asdict(band)
        table = table.assign(band_low=band.low, band_mean=band.mean, band_high=band.high)
    if settings.level:
        parts = disaggregate(site_hazard(workspace, settings, [settings.level]).curve, 0)
        edges = {"magnitude_edges": MAGNITUDE_EDGES, "distance_edges_km": DISTANCE_EDGES_KM}
        record["disaggregation"] = {"level": settings.level, **asdict(parts), **edges}
    notify(hazard.notices)
    measure = MEASURES[settings.measure]
    heading = [
        f"Chance of exceedance in {settings.period}: {measure.label} {measure.unit}".strip(),
        f"Site: lon {settings.lon:g}, lat {settings.lat:g} {hazard.ground.place}",
        f"Ground: {hazard.ground.description}",
        f"Model: {describe_model(result.model, settings)}",
    ]
    show(options, record, table.assign(ground_basis=hazard.ground.basis), heading)
    if settings.level and not (options.json or options.csv):
        print(
            f"\nAt {settings.level:g}: mean Mw {parts.mean_magnitude:.1f}, mean distance "
            f"{parts.mean_distance_km:.0f} km"
        )
        print(
            readable(
                pd.DataFrame(parts.by_source.items(), columns=["source", "part of the probability"])
            )
        )


def _csv_chunks(sites: SiteList, levels: tuple[float, ...], chances: FloatArray) -> Iterator[bytes]:
    yield ",".join(["lon", "lat", *(f"{level:.12g}" for level in levels)]).encode() + b"\n"
    for lines in numeric_csv_lines(np.column_stack([sites.points.lon, sites.points.lat]), chances):
        yield b"\n".join(lines) + b"\n"


def _output_path(options: Namespace) -> Path | None:
    """Checked before the long work begins."""
    if options.out in (None, "-"):
        return None
    path = Path(options.out)
    if path.is_dir() or not path.parent.is_dir():
        raise InputError("--out: {path} is a folder, or its folder is not there.", path=str(path))
    if path.exists() and any(
        Path(each).exists() and path.samefile(each)
        for each in (options.sites, options.model or "-")
    ):
        raise InputError("--out: {path} is one of the input files.", path=str(path))
    return path


def map_sites(options: Namespace) -> None:
    workspace, settings = read_options(options)
    path, sites = _output_path(options), read_sites(Path(options.sites))
    count, levels = len(sites.points), settings.chosen_levels
    with tqdm(total=count, unit=" sites", disable=count < _PROGRESS_FROM_SITES, delay=0.2) as bar:
        result = site_list_hazard(workspace, settings, sites, bar.update)
    notify(result.notices)
    record = {
        **window_record(settings),
        "measure": settings.measure,
        "ground": settings.ground,
        "levels": levels,
    }

    def write(target: Path) -> None:
        with target.open("wb") as file:
            file.writelines(_csv_chunks(sites, levels, result.probability))

    if path:
        try:
            # A device or a pipe cannot be replaced, only written to.
            write(path) if path.exists() and not path.is_file() else write_atomically(
                path.resolve(), write
            )
        except OSError as error:
            raise InputError(
                "{path} cannot be written: {strerror}.", path=str(path), strerror=error.strerror
            ) from None
        if options.json:
            show(options, {**record, "sites": count, "out": str(path)}, pd.DataFrame())
        else:
            print(f"Wrote {count:,} sites to {path}.", file=sys.stderr)
    elif options.json:
        places = {"lon": sites.points.lon, "lat": sites.points.lat}
        show(options, {**record, **places, "probability": result.probability}, pd.DataFrame())
    else:
        sys.stdout.writelines(
            chunk.decode() for chunk in _csv_chunks(sites, levels, result.probability)
        )
