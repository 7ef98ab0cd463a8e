"""JMA's telegram 震源・震度に関する情報 (VXSE53)."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from xml.etree.ElementTree import Element, ParseError

import pandas as pd
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from hazard_core.base.errors import InputError
from hazard_core.base.text import T
from hazard_core.formats.cells import listed
from hazard_core.formats.files import require_size
from hazard_core.places.areas import KANTO
from hazard_core.recorded.readings import (
    CLASS_SPANS,
    MAX_STATIONS,
    SILENT,
    Hypocentre,
    Readings,
    too_many_stations,
)
from hazard_core.recorded.stations import positions_by_name, station_key

TITLE = "震源・震度に関する情報"
_MAX_BYTES = 20_000_000
_JAPAN = timezone(timedelta(hours=9))
_COORDINATE = re.compile(r"([+-][\d.]+)([+-][\d.]+)([+-]\d+)?/")
_FROM_TOKYO_DATUM = (-0.0032, 0.0032)  # degrees, to within 100 m in Honshu


@dataclass(frozen=True, eq=False)
class Telegram:
    """`stations` has name, prefecture (its code), low and high. They have no positions."""

    file_name: str
    event_id: str
    order: tuple[datetime, int]  # when it was sent, and its serial number
    is_drill: bool
    is_withdrawal: bool
    epicentre: str
    time: datetime | None
    hypocentre: Hypocentre | None
    stations: pd.DataFrame

    def __len__(self) -> int:
        return len(self.stations)

    @property
    def key(self) -> str:
        """A drill may borrow a real earthquake's ID."""
        return f"drill-{self.event_id}" if self.is_drill else self.event_id

    def readings(self, known_stations: pd.DataFrame) -> Readings:
        """`known_stations` is laid out as JMA's list."""
        if self.is_withdrawal:
            raise InputError(
                "{name}: JMA has withdrawn its report of this earthquake, so it is not used.",
                name=self.file_name,
            )
        places = positions_by_name(known_stations, self.time)
        table = self.stations.join(places, on=self.stations["name"].map(station_key))
        table, lost = table.filter(["name", "lon", "lat", "low", "high"]), table["lon"].isna()
        notices = []
        if lost.any():
            unmatched = self.stations[lost].assign(is_far=lambda t: ~t["prefecture"].isin(KANTO))
            names = unmatched.sort_values(["is_far", "low"], ascending=[True, False])["name"]
            notice = T(
                "{count:,} of {total:,} stations are not in the station list, and are not used "
                "({near:,} in Kanto): {names}.",
                count=len(unmatched),
                total=len(table),
                near=int((~unmatched["is_far"]).sum()),
                names=listed(names.tolist(), 30),
            )
            notices.append(notice)
        return Readings(
            self.epicentre or self.file_name,
            T("JMA's telegram {name}", name=self.file_name),
            table[~lost],
            self.time,
            self.order[0],
            self.hypocentre,
            self.is_drill,
            tuple(notices),
            tuple(self.stations["name"][lost]),
        )


def latest_reports(telegrams: Iterable[Telegram]) -> dict[str, Telegram]:
    """By `key`, the most recent earthquake first. The last word on one may be its withdrawal."""
    latest = {t.key: t for t in sorted(telegrams, key=lambda t: (t.order, t.is_withdrawal))}
    return dict(sorted(latest.items(), key=lambda pair: pair[1].event_id, reverse=True))


def is_jma_xml(start: str) -> bool:
    return start.lstrip().startswith("<") and bool(re.search(r"jmaxml|<Control>", start[:3000]))


def _text(element: Element, path: str) -> str:
    return (element.findtext(re.sub(r"(\w+)", r"{*}\1", path)) or "").strip()


def _time(text: str) -> datetime | None:
    try:
        time = datetime.fromisoformat(text)
    except ValueError:
        return None
    return time.astimezone(_JAPAN).replace(tzinfo=None) if time.tzinfo else time


def _hypocentre(report: Element, name: str) -> Hypocentre | None:
    """None unless the place, depth and magnitude are all given."""
    element = report.find(".//{*}Hypocenter//{*}Coordinate")
    if element is None or not (found := _COORDINATE.fullmatch((element.text or "").strip())):
        return None
    try:
        lat, lon, height_m = (float(each or "nan") for each in found.groups())
        magnitude = float(_text(report, ".//Earthquake/Magnitude") or "nan")
    except ValueError:
        return None
    if abs(lat) > 90 or abs(lon) > 180:
        raise InputError("{name} has longitude and latitude swapped.", name=name)
    if element.get("datum") == "日本測地系":
        lon, lat = lon + _FROM_TOKYO_DATUM[0], lat + _FROM_TOKYO_DATUM[1]
    is_whole = 0 < magnitude <= 10 and abs(height_m) <= 700_000
    return Hypocentre(lon, lat, abs(height_m) / 1000, magnitude) if is_whole else None


def _stations(report: Element, name: str) -> pd.DataFrame:
    rows = []
    for prefecture in report.iterfind(".//{*}Pref"):
        code = _text(prefecture, "Code")
        for station in prefecture.iterfind(".//{*}IntensityStation"):
            own, text = ((station.findtext(f"{{*}}{tag}") or "").strip() for tag in ("Name", "Int"))
            if (span := SILENT if "未入電" in text else CLASS_SPANS.get(text)) is None:
                raise InputError(
                    "{name}, station {station}: {text!r} is not a class of intensity.",
                    name=name,
                    station=own[:40],
                    text=text[:20],
                )
            rows.append((own[:60], int(code) if code.isdecimal() else 0, *span))
    if len(rows) > MAX_STATIONS:
        raise too_many_stations(name)
    return pd.DataFrame(rows, columns=["name", "prefecture", "low", "high"])


def parse_telegram(text: str, name: str) -> Telegram:
    require_size(name, len(text), _MAX_BYTES)
    try:
        # The text is decoded already, whatever its declaration says.
        report = fromstring(re.sub(r"^\s*<\?xml.*?\?>", "", text), forbid_dtd=True)
    except DefusedXmlException:
        raise InputError(
            "{name} declares a DTD or external entities, which no telegram does.", name=name
        ) from None
    except ParseError as error:
        raise InputError(
            "{name} is broken XML ({reason}).", name=name, reason=str(error)[:80]
        ) from None
    if (title := _text(report, "Control/Title")) != TITLE:
        raise InputError(
            "{name} is of another kind ({kind}). Only JMA's telegram VXSE53 is read.",
            name=name,
            kind=title[:40] or report.tag.rpartition("}")[2][:40],
        )
    sent = _time(_text(report, "Control/DateTime")) or _time(_text(report, "Head/ReportDateTime"))
    if sent is None:
        raise InputError("{name} does not say when it was sent.", name=name)
    serial, time = _text(report, "Head/Serial"), _time(_text(report, ".//Earthquake/OriginTime"))
    return Telegram(
        name,
        re.sub(r"\W", "", _text(report, "Head/EventID"))[:30] or f"{time or sent:%Y%m%d%H%M%S}",
        (sent, int(serial) if serial.isdecimal() else 0),
        _text(report, "Control/Status") not in ("通常", ""),
        _text(report, "Head/InfoType") == "取消",
        _text(report, ".//Hypocenter/Area/Name")[:40],
        time,
        _hypocentre(report, name),
        _stations(report, name),
    )
