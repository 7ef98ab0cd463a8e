"""An event-based calculation of a list's losses in OpenQuake hazardlib, in its own environment.

Arguments: the model, the folder of the list and its curves, the years to simulate, and a seed.
Prints JSON. The equation has no separate terms of scatter, so the sites are independent.
"""

import json
import sys
import time
import tomllib
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from openquake.hazardlib import geo, site, tom
from openquake.hazardlib.calc.gmf import GmfComputer
from openquake.hazardlib.contexts import ContextMaker
from openquake.hazardlib.gsim.si_midorikawa_1999 import SiMidorikawa1999Asc
from openquake.hazardlib.source.rupture import EBRupture
from openquake_peer import REGION_TYPE, fault_source, point_sources

PERIODS = np.array([100, 475, 2475])


def main(model_file: str, folder: str, years: str, seed: str) -> None:
    grid, *faults = tomllib.loads(Path(model_file).read_text())["sources"]
    buildings, curves = (pd.read_csv(f"{folder}/{n}.csv") for n in ("buildings", "vulnerability"))
    places = zip(buildings["lon"], buildings["lat"], strict=True)
    sites = site.SiteCollection([site.Site(geo.Point(*each), vs30=400.0) for each in places])
    timing, rng = tom.PoissonTOM(1.0), np.random.default_rng(int(seed))
    sources = [*point_sources(grid, timing), *(fault_source(each, timing) for each in faults)]
    options = {"truncation_level": 3.0, "imtls": {"PGV": np.zeros(1)}}
    maker = ContextMaker(REGION_TYPE, {SiMidorikawa1999Asc(): np.zeros(1, np.uint32)}, options)
    maker.oq.calculation_mode = "scenario"
    points = {
        kind: own[["pgv", "loss_ratio"]].to_numpy().T for kind, own in curves.groupby("class")
    }
    is_of = {kind: (buildings["class"] == kind).to_numpy() for kind in points}
    values_yen = buildings["value_yen"].to_numpy()[:, None]

    def losses_yen(rupture: Any, count: int) -> np.ndarray:
        """Buildings by earthquakes, with one maker of contexts for all, as the engine has."""
        events = EBRupture(rupture, source_id=0, trt_smr=0, n_occ=count, id=0, e0=0)
        events.seed = int(rng.integers(2**31))
        fields, own = GmfComputer(events, sites, maker).compute_all(), np.zeros((len(sites), count))
        own[fields["sid"], fields["eid"]] = fields["PGV"]
        for kind, rows in is_of.items():
            own[rows] = np.interp(own[rows], *points[kind])
        return own * values_yen

    losses_yen(next(sources[0].iter_ruptures()), 1)  # compiles its kernels, which is not counted
    start, by_building, by_event = time.process_time(), np.zeros(len(sites)), []
    for rupture in (each for source in sources for each in source.iter_ruptures()):
        if count := rng.poisson(rupture.occurrence_rate * float(years)):
            yen = losses_yen(rupture, count)
            by_building += yen.sum(axis=1)
            by_event.append(yen.sum(axis=0))
    largest = np.sort(np.concatenate(by_event))[::-1]
    result = {
        "by_building": (by_building / float(years)).tolist(),
        "loss_yen": largest[(float(years) / PERIODS).astype(int)].tolist(),
        "cpu_s": time.process_time() - start,
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main(*sys.argv[1:])
