"""A finding that stands without its page: its map and charts are then exhibits like any other."""

from dataclasses import replace

from hazard_core.base.text import T, joined
from hazard_core.formats.exhibits import Exhibit, Finding
from pages.kit.findings.charts import chart_exhibit
from pages.kit.findings.pictures import map_picture
from pages.kit.page import Page, Slots, View
from pages.kit.parts import Badge, Legend
from pages.kit.provenance import credits, lasting_link


def _exhibit(view: View, slots: Slots, name: str) -> Exhibit | None:
    if name != "map":
        return chart_exhibit(slots[name], view.settings)
    legend = slots.get("map-legend")
    own = (
        legend[0] if isinstance(legend, list) and isinstance(legend[0], Legend) else Legend("", [])
    )
    return map_picture(view, slots["map"], own.title, own.keys)


def with_exhibits(view: View, finding: Finding, slots: Slots) -> Finding:
    shown = filter(None, (_exhibit(view, slots, name) for name in finding.shows))
    badges = slots.get("map-badge") if "map" in finding.shows else None
    listed = badges if isinstance(badges, list) else [badges]
    words = joined([each.words for each in listed if isinstance(each, Badge)])
    return replace(
        finding,
        shows=(),
        exhibits=[*shown, *finding.exhibits],
        basis=joined([words and T("Map: {basis}.", basis=words), finding.basis]),
    )


def finding_of(page: Page, view: View, title: str = "") -> Finding:
    slots = page.update(view)
    own = with_exhibits(view, slots.get("finding") or Finding(page.title), slots)
    return replace(own, title=title, credits=credits(view), link=lasting_link(view, page.path))
