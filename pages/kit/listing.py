"""A `Listing`: on the screen, on a slide and as a file."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from hazard_core.base.text import T, joined
from hazard_core.blocks.block_set import NOT_NAMED
from hazard_core.formats.exhibits import Finding, in_language
from hazard_core.formats.export import csv_pieces
from pages.kit import parts
from pages.kit.event_lists import Listing
from pages.kit.official_data import with_offer
from pages.kit.page import View
from pages.kit.sortable import as_exhibit, sortable_table

_SLIDE_ROWS, _SLIDE_COLUMNS = 6, 4
_ROWS_PER_PIECE = 2000
_PAGE_ROWS = 55  # all of Tokyo's municipalities; more would slow a drag of the star


def listed_slot(view: View, listing: Listing) -> list[Any]:
    remark = listing.remark and parts.explanation(listing.remark)
    contents = [with_offer(view, listing.remark) if listing.lacks_data else remark]
    if listing.columns:
        contents += sortable_table(listing.frame, listing.columns, view.settings, "", _PAGE_ROWS)
    return contents


def with_listing(view: View, finding: Finding, listing: Listing) -> Finding:
    """A list of places goes beside the map. One of figures has no order, so it stands whole."""
    finding = replace(finding, shows=["map"], notes=[*listing.notes, *finding.notes])
    if not (len(listing.frame) and listing.can_be_cut):
        return replace(finding, basis=listing.remark if listing.can_be_cut else NOT_NAMED)
    if not any(each.is_sortable for each in listing.columns):
        table = as_exhibit(listing.frame, listing.columns, view.settings)
        return replace(finding, shows=(), exhibits=[table], basis=listing.remark)
    table = as_exhibit(listing.frame, listing.columns, view.settings, _SLIDE_ROWS, _SLIDE_COLUMNS)
    return replace(finding, exhibits=[table], basis=listing.remark)


def listed_csv(view: View, listing: Listing, case: str, context: str) -> Iterator[bytes]:
    """As the screen words it. In pieces, since each row repeats the basis."""
    table, language = (
        as_exhibit(listing.frame, listing.columns, view.settings),
        view.settings.lang or "en",
    )
    headers = in_language([*table.headers, T("Earthquake"), T("Basis")], language)
    about = in_language([case, joined([context, listing.remark])], language)
    rows = [[*in_language(cells, language), *about] for cells in table.rows]
    return csv_pieces(pd.DataFrame(rows, columns=headers, dtype=object), _ROWS_PER_PIECE)
