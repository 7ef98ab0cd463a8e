"""Small models and files for tests, and formulas written apart from the code under test."""

import math
from statistics import NormalDist

import numpy as np

from hazard_core.losses.assets import Assets
from hazard_core.losses.conditions import Conditions
from hazard_core.losses.impact import Impact
from hazard_core.losses.quantities import Losses
from hazard_core.shaking.shaking import Shaking
from hazard_core.sources.model import SourceModel

PHI = NormalDist().cdf
REGION = {"west": 138, "south": 34, "east": 142, "north": 37}
PLANE = {
    "lon": 139.5,
    "lat": 35.5,
    "strike": 0,
    "dip": 90,
    "length_km": 40,
    "width_km": 15,
    "top_km": 2,
}
# Table 1 of the survey paper, typed in again.
FRAGILITY = {
    "wood_to1970": (4.45, 0.342), "wood_1971_1980": (4.73, 0.378), "wood_1981_1990": (5.12, 0.496),
    "wood_1991_2000": (5.68, 0.496), "wood_from2001": (6.13, 0.496),
    "light_steel_to1980": (5.82, 0.972), "light_steel_from1981": (6.19, 1.101),
    "rc_to1970": (5.12, 0.646), "rc_1971_1980": (5.33, 0.575), "rc_from1981": (6.00, 0.789),
    "steel_to1970": (4.64, 0.619), "steel_1971_1980": (4.97, 0.490),
    "steel_from1981": (5.64, 0.731), "other": (4.45, 0.342),
}  # fmt: skip


def damage_chance(key, pgv, sigma=0.0):
    log_median, zeta = FRAGILITY[key]
    return PHI((math.log(pgv) - log_median) / math.hypot(zeta, sigma))


def fault(name="fault", magnitude=7.0, occurrence=None, **rest):
    return {
        "name": name,
        "kind": "fault",
        "family": "faults",
        "magnitudes": {"kind": "characteristic", "magnitude": magnitude},
        "occurrence": occurrence or {"kind": "poisson", "interval_years": 500},
        "planes": [PLANE],
        **rest,
    }


def area(name="area", west=139.0, east=140.4, a=4.5, **rest):
    return {
        "name": name,
        "kind": "area",
        "family": "areas",
        "polygon": [[west, 35.0], [east, 35.0], [east, 36.2], [west, 36.2]],
        "layers": [{"depth_km": 15}],
        "magnitudes": {"kind": "gutenberg-richter", "a": a, "b": 0.9, "min": 5, "max": 7.5},
        **rest,
    }


def model(*sources, motion=None, **rest):
    document = {
        "format_version": 1,
        "name": "test",
        "region": REGION,
        "ground_motion": {"model": "si-midorikawa-1999", **(motion or {})},
        "sources": list(sources),
    }
    return SourceModel.model_validate(document | rest)


def square(west, south, size=0.004):
    ring = [[west, south], [west + size, south], [west + size, south + size], [west, south + size]]
    return {"type": "Polygon", "coordinates": [[*ring, ring[0]]]}


def feature_collection(*named_shapes):
    features = [
        {"type": "Feature", "properties": {"municipality": m, "town": t}, "geometry": shape}
        for m, t, shape in named_shapes
    ]
    return {"type": "FeatureCollection", "features": features}


def census_file(areas):
    """As e-Stat's. An area is its code, prefecture, municipality, town, lon, lat and residents."""
    features = []
    for code, prefecture, city, town, lon, lat, residents in areas:
        names = {"PREF_NAME": prefecture, "CITY_NAME": city, "S_NAME": town}
        own = {"KEY_CODE": f"{code}0010", "JINKO": residents, "SETAI": residents // 2, **names}
        features.append({"type": "Feature", "properties": own, "geometry": square(lon, lat, 0.008)})
    return {"type": "FeatureCollection", "features": features}


def written(path, content, encoding="utf-8"):
    path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return path


def losses(exposure, intensity, time, **conditions):
    return Losses.of(
        Impact(exposure, Shaking.of_intensity(intensity), Conditions(time, **conditions))
    )


def block(residents, daytime=0.0, spread=0.0, liquefaction=0, **counts):
    """One of 10 ha, alone in its district. A quarter of its residents are aged."""
    buildings = np.array([[counts.get(key, 0.0) for key in FRAGILITY]])
    people = np.array([[residents], [daytime], [spread * buildings.sum()], [10.0]])
    classes = np.array([liquefaction]), np.array([0])
    return Assets(
        buildings,
        *people,
        *classes,
        people[0] / 4,
        *np.zeros((2, 1)),
        *np.array([[139.8], [35.7], [1]]),
        np.ones((1, 0)),
    )


def telegram(stations, status="通常", kind="発表", sent="03:05", event="20260101120000", **rest):
    """As JMA's VXSE53. A station is its name and its class."""
    rows = "".join(
        f"<IntensityStation><Name>{name}</Name><Code>1</Code><Int>{shown}</Int></IntensityStation>"
        for name, shown in stations
    )
    day = f"{event[:4]}-{event[4:6]}-{event[6:8]}"
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<Report xmlns="http://xml.kishou.go.jp/jmaxml1/">
<Control><Title>{rest.get("title", "震源・震度に関する情報")}</Title>
<DateTime>{day}T{sent}:00Z</DateTime><Status>{status}</Status></Control>
<Head><EventID>{event}</EventID><InfoType>{kind}</InfoType><Serial>1</Serial></Head>
<Body xmlns:eb="http://xml.kishou.go.jp/jmaxml1/elementBasis1/"><Earthquake>
<OriginTime>{day}T{event[8:10]}:{event[10:12]}:00+09:00</OriginTime><Hypocenter><Area><Name>東京湾</Name>
<eb:Coordinate>{rest.get("place", "+35.6+139.8-40000/")}</eb:Coordinate></Area></Hypocenter>
<eb:Magnitude>{rest.get("magnitude", 7.0)}</eb:Magnitude></Earthquake>
<Intensity><Observation><Pref><Code>{rest.get("prefecture", 13)}</Code>
<Area><City>{rows}</City></Area></Pref></Observation>
</Intensity></Body></Report>"""
