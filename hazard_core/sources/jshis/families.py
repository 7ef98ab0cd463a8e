"""Our family for each of the national model's earthquake codes, and what is assumed of it."""

from hazard_core.base.region import Region
from hazard_core.base.text import T
from hazard_core.sources.jshis.layouts import Formula

FAMILIES = {
    "philippine-sea": T("Philippine Sea plate"),
    "pacific": T("Pacific plate"),
    "crust": T("Shallow crust"),
    "faults": T("Active faults"),
    "nankai": T("Nankai Trough"),
    "sagami": T("Sagami Trough"),
    "offshore": T("Other great offshore earthquakes"),
}
_FAMILY_OF_CODE = {
    "PSE_CPHL": "philippine-sea",
    "PSE_CPHO": "philippine-sea",
    "PSE_CPCF": "pacific",
    "PSE_COUT": "pacific",
    "LND_A98F": "faults",
    "LND_AGR1": "faults",
    "PLE_ANNKI": "nankai",
    "PLE_ASGMI": "sagami",
    "PLE_AKNTO": "sagami",
}
_NAMES = {
    "PSE_CPHL": "Philippine Sea plate",
    "PSE_CPCF": "Pacific plate",
    "PSE_COUT": "Pacific plate, outer rise",
    "PSE_CPHO": "Philippine Sea plate, outer rise",
    "PSE_CURA": "Off Urakawa",
    "LND_CURA": "Off Urakawa",
    "PSE_BCHTN": "Kuril Trench, tsunami earthquakes",
    "LND_CGR5": "Shallow crust",
    "LND_CIZU": "Izu islands",
    "LND_CJPS": "Eastern Sea of Japan",
    "LND_CNAN": "Nansei islands",
    "LND_CYNG": "Near Yonaguni",
    "LND_A98F": "Major active faults",
    "LND_AGR1": "Other active faults",
    "PLE_ANNKI": "Nankai Trough",
    "PLE_ASGMI": "Sagami Trough",
}
# Without these, hazard in Kanto is far too low.
ESSENTIAL = ("PSE_CPHL", "PSE_CPCF", "LND_CGR5", "LND_A98F", "PLE_ANNKI", "PLE_ASGMI")
_PHILIPPINE_SEA = ("CPH", "ANNKI", "ASGMI", "AKNTO", "BHGN", "BYNGN", "BAKND", "BKNTO")
# Earthquakes whose layout is not known, and the only region that they can shake.
ONLY_SHAKING = {"PSE_BCHTN": Region(west=139, south=38, east=155, north=46)}


def family_of(code: str) -> str:
    """A `C` after the category marks earthquakes with no known fault."""
    return _FAMILY_OF_CODE.get(code, "crust" if code[4:5] == "C" else "offshore")


def name_of(code: str) -> str:
    return _NAMES.get(code, code)


def plate_of(code: str) -> str:
    if code.startswith("LND"):
        return "continental"
    return "philippine-sea" if code[4:].startswith(_PHILIPPINE_SEA) else "pacific"


def assumed_formula(code: str, part: str) -> Formula:
    """For a code that the attenuation file lacks. `part` is CRUST, INTER, INTRA or empty."""
    if part == "CRUST" or family_of(code) == "faults":
        return Formula("crustal", False, True, None)
    correction = "north-east" if plate_of(code) == "pacific" else None
    return Formula("slab" if part == "INTRA" else "interface", True, False, correction)  # type: ignore[arg-type]
