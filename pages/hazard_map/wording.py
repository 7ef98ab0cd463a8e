"""The map's answer in words: where in view the figure is highest."""

import numpy as np

from hazard_core.answers.hazard_map import HazardMap
from hazard_core.answers.return_period import return_sentence, site_level
from hazard_core.answers.site import SiteHazard
from hazard_core.base.arrays import BoolArray
from hazard_core.base.cache import keep_latest
from hazard_core.base.region import Region
from hazard_core.base.text import T, joined
from hazard_core.base.wording import percent, rounded
from hazard_core.formats.exhibits import Finding
from hazard_core.ground_motion.measures import class_label, describe_level, jma_class
from hazard_core.places.labels import place_label
from hazard_core.sources.recurrence import return_period_years
from hazard_core.workspace.area_outline import AreaOutline
from hazard_core.workspace.map_cells import MapCells
from pages.kit.maps.raster import on_screen
from pages.kit.page import View
from pages.kit.site_details import focus_column


def value_text(result: HazardMap, value: float) -> str:
    quantity, measure = result.layer.quantity, result.settings.measure
    if not np.isfinite(value):
        return T("no value")
    if quantity == "level" and measure == "jma":
        return class_label(jma_class(value))
    if quantity == "level":
        return T("{value} {unit}", value=rounded(value), unit=measure.unit)
    if quantity == "difference":
        return T(
            "{points} pt",
            points=f"{100 * value:+.1f}" if abs(value) < 0.1 else f"{100 * value:+.0f}",
        )
    if quantity == "family":
        return result.layer.categories[int(value)]
    return percent(value) if quantity == "probability" else f"×{value:.1f}"


def marker_sentence(view: View, hazard: SiteHazard, result: HazardMap | None) -> str:
    """The map's own question, answered for the marker's point."""
    settings, place = view.settings, hazard.ground.label
    if settings.show in ("level", "return-period"):
        years = settings.return_period
        if settings.show == "level":
            years = return_period_years(settings.chance, settings.years)
        found = site_level(view.workspace, settings.model_copy(update={"return_period": years}))
        answer = return_sentence(found, years if settings.show == "return-period" else round(years))
    elif settings.show == "scenario":
        at = result.cells.index_of(settings.site) if result else None
        answer = T("no value")
        if result and at is not None:
            value = value_text(result, float(result.layer.values[at]))
            answer = T("{title}: {remark}", title=result.layer.title, remark=value)
    elif np.isnan(chance := hazard.curve.probability[focus_column(hazard)]):
        answer = T("This model has no data for this site and level.")
    else:
        answer = T(
            "{chance} chance of {level} or more in {period}",
            period=settings.period,
            chance=percent(chance),
            level=describe_level(settings.measure, settings.focus_level),
        )
    return T("At the marker ({place}): {answer}", place=place, answer=answer)


def cell_sentence(result: HazardMap) -> str:
    """Ground changes within a cell, so its colour may differ from the marker's figure."""
    cells = result.cells
    if result.settings.show not in ("probability", "level", "return-period"):
        return ""
    if (index := cells.index_of(result.settings.site)) is None:
        return ""
    return T(
        "That is for the marker's own point. The {metres:,} m cell around it is coloured by its "
        "centre, which has {value}.",
        metres=cells.mesh.metres,
        value=value_text(result, float(result.layer.values[index])),
    )


@keep_latest(2, may_drop=True)
def _in_area(cells: MapCells, outline: AreaOutline) -> BoolArray:
    return outline.contains(cells.centres)


def _top_sentence(place: str, is_difference: bool, area: str) -> str:
    if is_difference and area:
        return T("{place}, the largest difference in {area} on this map", place=place, area=area)
    if is_difference:
        return T("{place}, the largest difference on this map", place=place)
    if area:
        return T("{place}, the highest in {area} on this map", place=place, area=area)
    return T("{place}, the highest anywhere on this map", place=place)


def map_finding(
    result: HazardMap, bounds: Region | None = None, outline: AreaOutline | None = None
) -> Finding:
    """Of the area's cells, if any is on the screen."""
    layer, centres, area = result.layer, result.cells.centres, ""
    counted = np.isfinite(layer.values) & on_screen(result.cells, bounds)
    if outline and (in_area := counted & _in_area(result.cells, outline)).any():
        counted, area = in_area, outline.area.label
    drawn = np.flatnonzero(counted)
    if len(drawn) == 0:
        context = joined([layer.title, result.basis], " · ")
        return Finding(T("No place on this map has a value."), context)
    values = layer.values[drawn]
    if layer.quantity == "family":
        most = value_text(result, float(np.bincount(values.astype(int)).argmax()))
        mostly = T("{title}: mostly {family}", title=layer.title, family=most)
        return Finding(mostly, joined([area, result.basis], " · "))
    top = drawn[np.abs(values).argmax()]
    place = place_label(float(centres.lon[top]), float(centres.lat[top]))
    sentence = _top_sentence(place, layer.quantity == "difference", area)
    low, high = (
        value_text(result, each)
        for each in np.quantile(values[:: 1 + len(values) // 20_000], [0.1, 0.9])
    )
    usual = T("most places have {low} to {high}", low=low, high=high)
    context = joined([layer.title, usual if low != high else "", result.basis], " · ")
    number = value_text(result, layer.values[top])
    if layer.quantity == "level" and result.settings.measure == "jma":
        number = T("Intensity {name}", name=number)
    return Finding(sentence, context, number=number)
