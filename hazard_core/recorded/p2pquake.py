"""P2PQuake's JSON, which relays JMA's reports: one record of code 551, or a list of records."""

import json
import re
import zlib
from datetime import datetime
from typing import Any

from hazard_core.base.errors import InputError
from hazard_core.base.text import T
from hazard_core.formats.files import cut_short
from hazard_core.places.areas import PREFECTURE_CODES
from hazard_core.recorded.readings import (
    CLASS_SPANS,
    MAX_STATIONS,
    SILENT,
    hypocentre_at,
    japan_time,
    too_many_stations,
)
from hazard_core.recorded.reports import (
    OtherTelegramError,
    Report,
    Station,
    Telegram,
    Telegrams,
    peaks_of,
)

_EARTHQUAKE_CODE = 551
_CLASSES = {10: "1", 20: "2", 30: "3", 40: "4", 45: "5-", 50: "5+", 55: "6-", 60: "6+", 70: "7"}
_SPANS = {scale: CLASS_SPANS[name] for scale, name in _CLASSES.items()} | {46: SILENT}
_UNKNOWN_SCALE = -1


def is_p2pquake(start: str) -> bool:
    is_json = start.lstrip().startswith(("{", "["))
    return is_json and bool(re.search(r'"code"\s*:\s*55[1-6]\b|"(maxScale|isArea)"\s*:', start))


def _stations(points: list[dict[str, Any]], name: str) -> list[Station]:
    if len(points) > MAX_STATIONS:
        raise too_many_stations(name)
    own = [each for each in points if not each.get("isArea") and each["scale"] != _UNKNOWN_SCALE]
    for each in own:
        if each["scale"] not in _SPANS:
            raise InputError(
                "{name}, station {station}: {text!r} is not a class of intensity.",
                name=name,
                station=str(each["addr"])[:40],
                text=str(each["scale"])[:20],
            )
    return [
        Station(
            str(e["addr"])[:60], PREFECTURE_CODES.get(e.get("pref", ""), 0), *_SPANS[e["scale"]]
        )
        for e in own
    ]


def _time(text: str) -> datetime:
    if (time := japan_time(text.replace("/", "-"))) is None:
        raise ValueError(text)
    return time


def _telegram(record: dict[str, Any], name: str) -> Telegram:
    quake, stations = record["earthquake"], _stations(record.get("points") or [], name)
    place, time = quake.get("hypocenter") or {}, _time(quake["time"])
    epicentre = str(place.get("name") or "")[:40]
    # What is unknown is -1, and a position -200.
    lon, lat, depth_km, magnitude = (
        float(place.get(key, -200)) for key in ("longitude", "latitude", "depth", "magnitude")
    )
    is_known = min(lon, lat) > -200 and depth_km >= 0
    report = Report(
        # It has no ID, and its time is to the minute.
        f"{time:%Y%m%d%H%M}-{zlib.crc32(epicentre.encode()) % 10_000:04}",
        _time(record["issue"].get("time") or record.get("time") or quake["time"]),
        0,
        bool(record.get("test")),
        False,
        epicentre,
        time,
        hypocentre_at(name, lon, lat, depth_km, magnitude) if is_known else None,
        peaks_of(stations),
    )
    return Telegram(name, report, stations)


def parse_p2pquake(text: str, name: str) -> Telegrams:
    try:
        parsed = json.loads(text)
    except (ValueError, RecursionError) as error:
        if not text.rstrip().endswith(("}", "]")) or getattr(error, "pos", 0) >= len(text.rstrip()):
            raise cut_short(name) from None
        raise InputError("{name} is damaged and cannot be read.", name=name) from None
    try:
        found = Telegrams(
            _telegram(each, name)
            for each in (parsed if isinstance(parsed, list) else [parsed])
            if each.get("code") == _EARTHQUAKE_CODE and each["issue"]["type"] == "DetailScale"
        )
    except InputError:
        raise
    except (AttributeError, KeyError, TypeError, ValueError):
        raise InputError("{name} is not laid out as P2PQuake's reports are.", name=name) from None
    if not found:
        problem = T(
            "{name} has no report of stations. Of P2PQuake's, only code 551 of the type "
            "DetailScale is read.",
            name=name,
        )
        raise OtherTelegramError(problem)
    return found
