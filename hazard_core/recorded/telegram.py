"""JMA's telegram 震源・震度に関する情報 (VXSE53), and telling it from P2PQuake's JSON."""

import re
from xml.etree.ElementTree import Element, ParseError, fromstring
from xml.parsers.expat import errors

from hazard_core.base.errors import InputError
from hazard_core.base.text import T
from hazard_core.formats.files import cut_short, decode_text, require_size
from hazard_core.recorded.p2pquake import is_p2pquake, parse_p2pquake
from hazard_core.recorded.readings import (
    CLASS_SPANS,
    MAX_STATIONS,
    SILENT,
    Hypocentre,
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

TITLE = "震源・震度に関する情報"
MAX_BYTES = 20_000_000
_COORDINATE = re.compile(r"([+-][\d.]+)([+-][\d.]+)([+-]\d+)?/")
_FROM_TOKYO_DATUM = (-0.0032, 0.0032)  # degrees, to within 100 m in Honshu
_ENDS_EARLY = {
    errors.codes[each]
    for each in (
        errors.XML_ERROR_NO_ELEMENTS,
        errors.XML_ERROR_UNCLOSED_TOKEN,
        errors.XML_ERROR_PARTIAL_CHAR,
    )
}


def is_telegram(start: str) -> bool:
    is_xml = start.lstrip().startswith("<") and re.search(r"jmaxml|<Control>", start[:3000])
    return bool(is_xml) or is_p2pquake(start)


def _text(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()


def _hypocentre(report: Element, name: str) -> Hypocentre | None:
    """None unless the place, depth and magnitude are all given."""
    element = report.find("Body/Earthquake/Hypocenter//Coordinate")
    if element is None or not (found := _COORDINATE.fullmatch((element.text or "").strip())):
        return None
    try:
        lat, lon, height_m = (float(each or "nan") for each in found.groups())
        magnitude = float(_text(report, "Body/Earthquake/Magnitude") or "nan")
    except ValueError:
        return None
    if element.get("datum") == "日本測地系":
        lon, lat = lon + _FROM_TOKYO_DATUM[0], lat + _FROM_TOKYO_DATUM[1]
    return hypocentre_at(name, lon, lat, abs(height_m) / 1000, magnitude)


def _stations(report: Element, name: str) -> list[Station]:
    rows = []
    for prefecture in report.iter("Pref"):
        code = _text(prefecture, "Code")
        for station in prefecture.iter("IntensityStation"):
            own, text = _text(station, "Name"), _text(station, "Int")
            if (span := SILENT if "未入電" in text else CLASS_SPANS.get(text)) is None:
                raise InputError(
                    "{name}, station {station}: {text!r} is not a class of intensity.",
                    name=name,
                    station=own[:40],
                    text=text[:20],
                )
            rows.append(Station(own[:60], int(code) if code.isdecimal() else 0, *span))
    if len(rows) > MAX_STATIONS:
        raise too_many_stations(name)
    return rows


def _without_namespaces(text: str, name: str) -> Element:
    # Entities need a DTD. Without one the C parser is safe, and a feed needs its speed.
    if re.search(r"<!(DOCTYPE|ENTITY)", text):
        raise InputError(
            "{name} declares a DTD or external entities, which no telegram does.", name=name
        )
    try:
        # The text is decoded already, whatever its declaration says.
        root = fromstring(re.sub(r"^\s*<\?xml.*?\?>", "", text).replace("\0", "\ufffd"))
    except ParseError as error:
        if error.code in _ENDS_EARLY:
            raise cut_short(name) from None
        raise InputError(
            "{name} is broken XML ({reason}).", name=name, reason=str(error)[:80]
        ) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def parse_telegram(text: str, name: str) -> Telegram:
    root = _without_namespaces(text, name)
    if (title := _text(root, "Control/Title")) != TITLE:
        problem = T(
            "{name} is of another kind ({kind}). Only JMA's telegram VXSE53 is read.",
            name=name,
            kind=(title or root.tag)[:40],
        )
        raise OtherTelegramError(problem)
    times = (japan_time(_text(root, path)) for path in ("Control/DateTime", "Head/ReportDateTime"))
    if (sent := next(filter(None, times), None)) is None:
        raise InputError("{name} does not say when it was sent.", name=name)
    serial, stations = _text(root, "Head/Serial"), _stations(root, name)
    time = japan_time(_text(root, "Body/Earthquake/OriginTime"))
    report = Report(
        re.sub(r"\W", "", _text(root, "Head/EventID"))[:30] or f"{time or sent:%Y%m%d%H%M%S}",
        sent,
        int(serial) if serial.isdecimal() else 0,
        _text(root, "Control/Status") not in ("通常", ""),
        _text(root, "Head/InfoType") == "取消",
        _text(root, "Body/Earthquake/Hypocenter/Area/Name")[:40],
        time,
        _hypocentre(root, name),
        peaks_of(stations),
    )
    return Telegram(name, report, stations)


def parse_telegrams(content: bytes, name: str) -> Telegrams:
    """Of either format."""
    require_size(name, len(content), MAX_BYTES)
    text = decode_text(content, name)
    if text.lstrip().startswith("<"):
        return Telegrams([parse_telegram(text, name)])
    return parse_p2pquake(text, name)
