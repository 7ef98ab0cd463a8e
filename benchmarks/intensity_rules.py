"""Two rules for intensity from PGV, against the intensities that JMA's meters measured.

The arguments are the folder of official data, and one of J-SHIS ground files (by default the same).
PGV is predicted as `kanto` predicts it. The better rule is the one with the lower Brier score for
reaching 5 lower, 5 upper and 6 lower, over all Japan. That was settled before any result was seen.
The target was not: since plate events gave a dead heat, it asks that `kanto`'s rule is not clearly
the worse one.
"""

import sys
from pathlib import Path
from typing import get_args

import numpy as np
import pandas as pd

from benchmarks.measuring import finish, report
from hazard_core.base.arrays import FloatArray
from hazard_core.base.geometry import Points
from hazard_core.ground.amplification import JSHIS_BEDROCK_VS30_M_S
from hazard_core.ground_motion.base import Paths
from hazard_core.ground_motion.measures import (
    JMA_CLASSES,
    PGV,
    IntensityRule,
    intensity_from_pgv,
    pgv_from_intensity,
)
from hazard_core.ground_motion.scales import convert_magnitude
from hazard_core.ground_motion.si_midorikawa import SiMidorikawa1999
from hazard_core.intensity.archive import Archive
from hazard_core.intensity.record import KANTO
from hazard_core.workspace import Workspace
from scripts import model_geometry, model_seismicity

RULES = get_args(IntensityRule)
CLASSES = ("5 lower", "5 upper", "6 lower")
FIRST_MEASURED = "1996-10-01"
MAX_DEPTH_KM = 120  # that of Si & Midorikawa's data
# Of the two rules' mean. Intensity under 0.5 goes unrecorded, and from here that is very rare.
LOWEST_PREDICTED = 3.5
RESAMPLES = 2000
EQUATION = SiMidorikawa1999(bedrock_vs30_m_s=JSHIS_BEDROCK_VS30_M_S)


def station_amplification(stations: Points, folder: Path) -> FloatArray:
    """A station is listed to the nearest minute, so it gets the mean ln ARV of that square."""
    east, north = (each.ravel() / 60 for each in np.meshgrid(*[np.linspace(-0.45, 0.45, 8)] * 2))
    around = Points.at(stations.lon[:, None] + east, stations.lat[:, None] + north)
    values = np.full(len(around), np.nan)
    for grid in Workspace.open(folder).ground.grids:
        values = np.where(np.isnan(values), grid.at(around), values)
    return np.exp(pd.DataFrame(np.log(values).reshape(len(stations), -1)).mean(axis=1).to_numpy())


def typed_events(archive: Archive, geometry: Path) -> pd.DataFrame:
    """M 5 or more, with a tectonic type from its depth against Slab2's plates, and Mw."""
    events = archive.events.dropna(subset="lon").query(
        "time >= @FIRST_MEASURED and is_mj and magnitude >= 5 and depth_km <= @MAX_DEPTH_KM"
    )
    depth_km, margin_km = events["depth_km"].to_numpy(), model_seismicity.DEPTH_MARGIN_KM
    points = Points.at(events["lon"], events["lat"])
    below_km = np.array(
        [
            depth_km - model_geometry.slab2_depth_km(path, points.lon, points.lat)
            for path in sorted(geometry.glob("*.grd"))
        ]
    )
    on_top, inside = (np.abs(below_km) <= margin_km).any(axis=0), (below_km > 0).any(axis=0)
    is_deep = depth_km > model_seismicity.CRUST_BOTTOM_KM
    tectonic = np.select([on_top, inside | is_deep], ["interface", "slab"], "crustal")
    zoned = model_seismicity.zoned_events(archive, model_geometry.slab_surfaces(geometry))
    mj = events["magnitude"].to_numpy()
    mw = np.where(
        tectonic == "crustal",
        convert_magnitude(mj, "mj", "mw", "crustal"),
        mj - model_seismicity.mj_above_mw(zoned),
    )
    return events.assign(tectonic=tectonic, mw=mw)


def predictions(archive: Archive, events: pd.DataFrame, arv: FloatArray) -> pd.DataFrame:
    """A row for each record whose predicted shaking is strong enough, whatever was measured."""
    felt = archive.observations[archive.observations["event"].isin(events.index)]
    felt = felt[~np.isnan(arv[felt["station"]])]
    tables = []
    for number, rows in felt.groupby("event"):
        event, stations = events.loc[number], rows["station"].to_numpy()
        sites = archive.station_points[stations]
        epicentral_km = Points.at(event["lon"], event["lat"]).distances_km(sites)[0]
        beyond_disc_km = np.maximum(epicentral_km - np.sqrt(10 ** (event["mw"] - 4) / np.pi), 0)
        paths = Paths(
            np.array(event["mw"]),
            np.hypot(beyond_disc_km, event["depth_km"]),
            np.array(event["depth_km"]),
            event["tectonic"],
        )
        ln_bedrock, sigma = EQUATION.predict(PGV, paths)
        pgv_cm_s = np.exp(ln_bedrock) * arv[stations]
        table = rows.assign(
            pgv_cm_s=pgv_cm_s,
            sigma=sigma,
            mw=event["mw"],
            on_plate=event["tectonic"] != "crustal",
            in_kanto=KANTO.contains(sites),
            predicted=np.mean([intensity_from_pgv(pgv_cm_s, rule) for rule in RULES], axis=0),
        )
        tables.append(table[table["predicted"] >= LOWEST_PREDICTED])
    return pd.concat(tables, ignore_index=True)


def event_sums(records: pd.DataFrame, rule: IntensityRule) -> pd.DataFrame:
    """By earthquake, so that resampling keeps its records together."""
    pgv_cm_s, measured = records["pgv_cm_s"].to_numpy(), records["intensity"].to_numpy(float)
    levels = np.array([JMA_CLASSES[name] for name in CLASSES])
    chances = EQUATION.scatter.exceedance(
        np.log(pgv_cm_s), records["sigma"].to_numpy(), np.log(pgv_from_intensity(levels, rule))
    )
    reached = measured.round(1)[:, None] >= levels
    # JMA cuts the second decimal off, so a listed 4.4 is 4.45 on average.
    error = intensity_from_pgv(pgv_cm_s, rule) - (measured + 0.05)
    columns = {"records": 1, "error": error, "square": error**2}
    columns["brier"] = ((chances - reached) ** 2).mean(axis=1)
    for k, name in enumerate(CLASSES):
        columns |= {f"expected {name}": chances[:, k], f"observed {name}": reached[:, k]}
    return pd.DataFrame(columns).astype(float).groupby(records["event"].to_numpy()).sum()


def _with_range(values: pd.Series, form: str) -> str:
    low, high = values[1:].quantile([0.025, 0.975])
    return f"{values[0]:{form}} ({low:{form}} to {high:{form}})"


def compare(title: str, records: pd.DataFrame) -> dict[str, float]:
    """Prints each figure with its 95% range, and returns how often each rule is the worse."""
    count = records["event"].nunique()
    print(f"{title}: {count} earthquakes, {len(records):,} records")
    draws = np.random.default_rng(0).multinomial(count, np.full(count, 1 / count), RESAMPLES)
    weights = np.vstack([np.ones(count), draws])  # the first row is the data as they are
    brier = {}
    for rule in RULES:
        sums = event_sums(records, rule)
        totals = pd.DataFrame(weights @ sums.to_numpy(), columns=sums.columns)
        means = totals.div(totals["records"], axis=0)
        brier[rule] = means["brier"]
        print(
            f"  {rule}: bias {_with_range(means['error'], '+.2f')}, "
            f"RMS {_with_range(means['square'] ** 0.5, '.2f')}, Brier {brier[rule][0]:.5f}"
        )
        for name in CLASSES:
            expected, observed = totals[f"expected {name}"], totals[f"observed {name}"]
            ratio = _with_range(expected / observed.clip(lower=0.5), ".2f")
            print(f"    {name} or more: {expected[0]:,.0f} / {observed[0]:,.0f} = {ratio}")
    first, second = RULES
    share = float((brier[first] < brier[second])[1:].mean())
    print(f"  {first} is better in {share:.1%} of resamples")
    return {first: 1 - share, second: share}


def main(folder: Path, ground_folder: Path) -> None:
    workspace = Workspace.open(folder)
    if (archive := workspace.archive) is None:
        raise SystemExit(f"{folder} holds no JMA archive.")
    arv = station_amplification(archive.station_points, ground_folder)
    if np.isnan(arv).all():
        print(f"Skipped: {ground_folder} holds no J-SHIS ground file.")
        return
    print(f"{np.mean(~np.isnan(arv)):.0%} of the stations have J-SHIS ground.")
    records = predictions(archive, typed_events(archive, folder / "geometry"), arv)
    kanto = workspace.model("kanto").ground_motion
    for kind, own, in_use in (
        ("Plate", records.query("on_plate"), kanto.plate_intensity),
        ("Crustal", records.query("not on_plate"), kanto.land_intensity),
    ):
        worse = compare(f"{kind} events", own)
        for part in ("in_kanto", "mw >= 6", "predicted >= 4.5"):
            compare(f"{kind} events, {part}", own.query(part))
        name = f"{kind} events: resamples in which kanto's rule is worse"
        report(name, 100 * worse[in_use], "%", at_most=95)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        main(Path(sys.argv[1]), Path(sys.argv[-1]))
    else:
        print("Skipped: the rules are tested on the official data (make bench DATA=DIR).")
    finish()
