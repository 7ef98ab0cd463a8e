"""The placemarks of a KML or KMZ file. Links to other files are never followed."""

import re
from xml.etree.ElementTree import Element, ParseError

import shapely
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from hazard_core.base.errors import InputError

Placemark = tuple[dict[str, str], shapely.Geometry | None]
_MIN_RING_POINTS = 4


def is_kml(start: bytes) -> bool:
    return bool(re.search(rb"<(\w+:)?kml[\s>]", start[:4096].replace(b"\0", b"")))


def _positions(element: Element) -> list[tuple[float, float]]:
    text = re.sub(r"\s*,\s*", ",", element.findtext(".//{*}coordinates") or "")
    return [(float(lon), float(lat)) for lon, lat, *_ in (t.split(",") for t in text.split())]


def _geometry(placemark: Element) -> shapely.Geometry | None:
    """Its point, if it has one beside its outlines."""
    if points := [p for each in placemark.iterfind(".//{*}Point") for p in _positions(each)]:
        return shapely.Point(points[0])
    polygons = []
    for polygon in placemark.iterfind(".//{*}Polygon"):
        rings = list(map(_positions, polygon.iterfind(".//{*}LinearRing")))
        if rings and min(map(len, rings)) >= _MIN_RING_POINTS:
            polygons.append(shapely.Polygon(rings[0], rings[1:]))
    if polygons:
        return shapely.MultiPolygon(polygons)
    lines = [own for e in placemark.iterfind(".//{*}LineString") if len(own := _positions(e)) > 1]
    return shapely.MultiLineString(lines) if lines else None


def _fields(placemark: Element) -> dict[str, str]:
    found = {tag: placemark.findtext(f"{{*}}{tag}") for tag in ("name", "address", "description")}
    found |= {e.get("name", ""): e.findtext("{*}value") for e in placemark.iterfind(".//{*}Data")}
    found |= {e.get("name", ""): e.text for e in placemark.iterfind(".//{*}SimpleData")}
    return {title: text.strip() for title, text in found.items() if text is not None}


def placemarks(text: str, name: str) -> list[Placemark]:
    """Each one's fields, and its geometry in degrees."""
    try:
        # The text is decoded already, whatever its declaration says.
        root = fromstring(re.sub(r"^\s*<\?xml.*?\?>", "", text), forbid_dtd=True)
        found = [(_fields(each), _geometry(each)) for each in root.iterfind(".//{*}Placemark")]
    except (ParseError, DefusedXmlException, ValueError) as error:
        raise InputError(
            "{name} is broken XML ({reason}).", name=name, reason=str(error)[:80]
        ) from None
    if not found and root.find(".//{*}NetworkLink") is not None:
        raise InputError(
            "{name} only links to a map elsewhere. Export it with its data.", name=name
        )
    return found
