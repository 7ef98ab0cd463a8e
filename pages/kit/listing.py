"""A `Listing`: on the screen, on a slide and as a file."""

from typing import Any

import pandas as pd

from hazard_core.base.text import T, joined
from hazard_core.formats.exhibits import Exhibit, in_language
from hazard_core.formats.export import csv_for_excel
from pages.kit import parts
from pages.kit.event_lists import Listing
from pages.kit.official_data import with_offer
from pages.kit.page import View
from pages.kit.sortable import as_exhibit, sortable_table

_SLIDE_ROWS = 6
_PAGE_ROWS = 55  # all of Tokyo's municipalities; more would slow a drag of the star


def listed_slot(view: View, listing: Listing) -> list[Any]:
    remark = listing.remark and parts.explanation(listing.remark)
    contents = [with_offer(view, listing.remark) if listing.lacks_data else remark]
    if listing.columns:
        contents += sortable_table(listing.frame, listing.columns, view.settings, "", _PAGE_ROWS)
    return contents


def listed_exhibits(title: str, listing: Listing) -> list[Exhibit]:
    if not (len(listing.frame) and listing.can_be_cut):
        return []
    return [as_exhibit(title, listing.frame, listing.columns[:4], _SLIDE_ROWS)]


def listed_csv(view: View, listing: Listing, case: str, context: str) -> bytes:
    """As the screen words it."""
    table = as_exhibit("", listing.frame, listing.columns, len(listing.frame))
    headers, language = [*table.headers, T("Earthquake"), T("Basis")], view.settings.lang or "en"
    rows = [[*cells, case, joined([context, listing.remark])] for cells in table.rows]
    return csv_for_excel(
        pd.DataFrame(in_language(rows, language), columns=in_language(headers, language))
    )
