"""Placing a list's rows by their addresses."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from hazard_core.base.text import T, Text, joined
from hazard_core.places.addresses import read_address
from hazard_core.places.index import Spot, index
from hazard_core.places.labels import municipality_label
from hazard_core.places.readings import Reading

# A ward's own list often leaves the ward out. It is assumed only if nearly all rows are in it.
_OWN_MUNICIPALITY_SHARE = 0.8


def _reading(address: str, area: str, postal_code: str) -> Reading:
    """`area` is what other columns say of the prefecture, municipality and town."""
    code = f"〒{postal_code.lstrip('〒 ')} " if postal_code else ""
    texts = [code + area + address, code + address] if area else [code + address]
    readings = []
    for text in texts:
        readings.append(read_address(text))
        if any(spot.town for spot in readings[-1].spots) or readings[-1].is_elsewhere:
            within = readings[0].within
            if within is None or all(spot.city.code in within for spot in readings[-1].spots):
                return readings[-1]
    return readings[0]


def _usual_city(readings: Sequence[Reading]) -> int | None:
    placed = [reading.spots for reading in readings if reading.spots]
    counts = Counter(code for spots in placed for code in {spot.city.code for spot in spots})
    if not counts:
        return None
    (code, most), *others = counts.most_common(2)
    is_clear = most >= _OWN_MUNICIPALITY_SHARE * len(placed) and all(n < most for _, n in others)
    return code if is_clear else None


def _outcome(reading: Reading, usual_city: int | None) -> Spot | Text:
    spots = [spot for spot in reading.spots if spot.town]
    if len(spots) == 1:
        return spots[0]
    if len(own := [spot for spot in spots if spot.city.code == usual_city]) == 1:
        doubt = T("taken to be in the municipality of most other rows")
        return replace(own[0], doubt=joined([own[0].doubt, doubt], "; "))
    if spots:
        cities = dict.fromkeys(municipality_label(spot.city.name) for spot in spots[:4])
        return T("the address fits several places ({places})", places=joined(cities, ", "))
    if reading.is_elsewhere:
        return T("the address is outside Kanto")
    no_town = T("the address names no known town of its municipality")
    if reading.within and len(reading.within) == 1 and re.search(r"\D{2}\d", reading.rest):
        return index().city_spot(min(reading.within), no_town)  # a town newer than our list
    if reading.within or reading.spots:
        return no_town
    return T("the address was not found")


def place_addresses(rows: Sequence[tuple[str, str, str]]) -> list[Spot | Text]:
    """For each address, area and postal code: its town, or why it has none."""
    known = {row: _reading(*row) for row in dict.fromkeys(rows)}
    usual_city = _usual_city([known[row] for row in rows])
    outcomes = {row: _outcome(reading, usual_city) for row, reading in known.items()}
    return [outcomes[row] for row in rows]
