"""Whether a place lies in a tsunami or landslide zone, in words."""

from collections.abc import Mapping
from operator import itemgetter
from typing import Any

import pandas as pd
from dash import html

from hazard_core.base.text import T, joined
from hazard_core.workspace.zone_files import zone_words
from hazard_core.zones.zones import NAMES, NOT_LOADED, OUTSIDE
from pages.kit.page import View
from pages.kit.sortable import Column

KEYS = {f"{kind}_zone": name for kind, name in NAMES.items()}


def zone_phrases(row: Mapping[Any, Any]) -> list[str]:
    return [T("{title}: {remark}", title=name, remark=row[key]) for key, name in KEYS.items()]


def zones_line(view: View) -> html.P:
    """For the site."""
    row = zone_words(view.workspace, view.settings.site).iloc[0]
    is_inside = not set(row) <= {NOT_LOADED, OUTSIDE}
    words = joined(zone_phrases(row), " · ")
    return html.P(html.Strong(words) if is_inside else words, className="explanation", id="zones")


def zone_columns(table: pd.DataFrame) -> tuple[list[Column], list[str]]:
    """For a list's table. A kind of zone that no row has loaded gets a note instead."""
    absent = [key for key in KEYS if set(table[key]) <= {NOT_LOADED, ""}]
    columns = [Column(key, KEYS[key], itemgetter(key), False) for key in KEYS if key not in absent]
    return columns, [T("{title}: {remark}", title=KEYS[key], remark=NOT_LOADED) for key in absent]
