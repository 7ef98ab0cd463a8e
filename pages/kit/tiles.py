"""The outside base maps that a deployment offers."""

import os
from typing import Any

from hazard_core.base.errors import InputError
from hazard_core.base.text import T


def tile_sources() -> dict[str, dict[str, Any]]:
    """Outside tile servers. None is contacted until a visitor or the deployment picks it."""
    sources: dict[str, dict[str, Any]] = {
        "gsi": {
            "label": T("Street map (GSI, online)"),
            "url": "https://cyberjapandata.gsi.go.jp/xyz/pale/{z}/{x}/{y}.png",
            "credit": T("Tiles: Geospatial Information Authority of Japan"),
            "link": "https://maps.gsi.go.jp/development/ichiran.html",
            # GSI's terms ask for this credit at its small scales.
            "notice": T(
                "Shoreline data is derived from: United States. National Imagery and Mapping "
                'Agency. "Vector Map Level 0 (VMAP0)." Bethesda, MD: Denver, CO: The Agency; USGS '
                "Information Services, 1997."
            ),
            "noticeToZoom": 8,
        }
    }
    if url := os.environ.get("TOKYO_HAZARD_TILE_URL"):
        credit = os.environ.get("TOKYO_HAZARD_TILE_CREDIT", "")
        sources["custom"] = {"label": T("This site's own tiles"), "url": url, "credit": credit}
    return sources


def default_tiles() -> str:
    """The deployment's choice of base map. Without one it is the built-in map."""
    name = os.environ.get("TOKYO_HAZARD_TILES", "").strip().lower()
    if name and name not in tile_sources():
        raise InputError(
            "TOKYO_HAZARD_TILES must be {allowed}, not {value!r}.",
            allowed=", ".join(tile_sources()),
            value=name,
        )
    return name
