"""The History page: Grunewald (2006), from 1649 to today."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from dash import html

from hazard_core.answers import history as answers
from hazard_core.base.text import T, joined
from hazard_core.base.wording import percent, rounded
from hazard_core.formats.exhibits import Finding
from hazard_core.seismicity import history
from hazard_core.seismicity.frequency import Instrumental, corridor_rates
from hazard_core.seismicity.moment import REALISATIONS, accumulation_rate
from hazard_core.seismicity.outlook import from_rates
from hazard_core.settings import SettingError
from pages.evidence import history_figures as figures
from pages.evidence import history_map as marks
from pages.kit import parts
from pages.kit.colours import INTENSITY, SERIES
from pages.kit.figures.base import blank
from pages.kit.maps.component import map_view
from pages.kit.maps.shapes import mark, outlines
from pages.kit.page import Page, Slots, View
from pages.kit.panel import Panel
from pages.kit.parts import card, chart, row, slot
from pages.kit.uploading import upload_box

TABS = {
    "events": T("Earthquakes"),
    "frequency": T("How often"),
    "moment": T("Moment balance"),
    "locate": T("Locate one"),
}
_KANTO = (138.7, 34.5, 141.2, 36.5)
_MAGNITUDES = np.array([6.0, 6.7, 7.0, 7.1, 7.5, 7.9, 8.2])


def layout(view: View, panel: Panel) -> list[Any]:
    catalogues = {
        "auto": T("Automatic"),
        "jma": T("JMA archive"),
        "files": T("Catalogue files"),
        "built-in": T("Built-in USGS"),
    }
    dates = {
        date: T("In place of {date}", date=date) for date in history.historical_events()["date"]
    }
    equations = {"honshu": T("In the crust"), "subduction": T("On a plate")}
    template = parts.template_link(view.prefix, "observations.csv")
    controls = [
        panel.field(
            "catalogue",
            T("Modern catalogue"),
            T("ComCat, JMA or a plain table."),
            panel.dropdown("catalogue", catalogues),
            upload_box("catalogue"),
            when="tab!=locate",
        ),
        panel.field(
            "decluster",
            T("Aftershocks"),
            T("The paper keeps them."),
            panel.switch("decluster", T("Leave them out")),
            when="tab=frequency",
        ),
        panel.field(
            "region",
            T("Region"),
            T("Click three or more corners on the map."),
            parts.reset_button(T("Back to the paper's"), "region"),
            when="tab=frequency",
        ),
        panel.field(
            "sixth",
            T("The 1703 earthquake"),
            T("It recurs once in six catalogue spans."),
            panel.switch("sixth", T("Count one sixth of it")),
            when="tab=moment",
        ),
        panel.field(
            "observations",
            T("Observations"),
            T("lon, lat and intensity: 4.6, 5-, 4-5 or e."),
            html.Div([upload_box("observations"), template], className="downloads"),
            when="tab=locate",
        ),
        panel.field(
            "attenuation",
            T("Attenuation"),
            T("Bakun's two equations."),
            panel.radio("attenuation", equations),
            when="tab=locate",
        ),
        panel.field(
            "replaces",
            T("The located earthquake"),
            T("Its samples can join the simulations."),
            panel.dropdown(
                "replaces", {"": T("Not counted"), "new": T("As one more event"), **dates}
            ),
            when="tab!=events",
        ),
    ]
    return [
        slot("headline", "headline"),
        panel.tabs(TABS),
        row(
            card(None, *map_view("tall")),
            card(None, chart("chart", "fill"), row(*controls, class_name="tools")),
        ),
        card(None, slot("detail")),
    ]


def _finding(number: str, sentence: str, context: str, notes: Sequence[str] = ()) -> Finding:
    return Finding(sentence, context, notes=notes, number=number, shows=["map", "chart"])


def _area_shapes(view: View) -> list[Any]:
    corners = [mark(lon, lat, radius=4) for lon, lat in view.settings.region]
    is_drawn = len(corners) >= 3
    area = [T("Your region") if is_drawn else T("The paper's area (estimated outline)")]
    corridor = [T("Kanto corridor (estimated outline)")]
    return [
        *outlines(answers.study_area(view.settings), area, weight=2.5),
        *outlines(history.KANTO_CORRIDOR, corridor, color=SERIES[0], weight=2, dashArray="6 5"),
        *corners,
    ]


def _catalogue_map(view: View, with_epicentres: bool = False) -> Slots:
    catalogue = answers.instrumental(view.workspace, view.settings)
    shapes = [*marks.modern_marks(catalogue), *marks.historical_marks(with_epicentres)]
    keys = marks.EVENT_KEYS if with_epicentres else marks.EVENT_KEYS[::4]
    title = T(
        "Larger circles are larger earthquakes. Modern ones are from {source}.",
        source=catalogue.source,
    )
    legend = parts.legend(title, keys)
    if not with_epicentres:
        legend.append(
            parts.explanation(
                T(
                    "Solid line: the region. Dashed: the Kanto corridor. The papers' outlines are "
                    "estimated."
                )
            )
        )
    return {"map": {"shapes": shapes, "fit": _KANTO, "click": "none"}, "map-legend": legend}


def _events(view: View) -> Slots:
    events, (west_km, north_km) = history.historical_events(), history.intensity_bias_km()
    rows = [
        [
            each.date,
            each.observations,
            T(
                "M {best:.1f} ({low:.1f} to {high:.1f})",
                best=each.magnitude,
                low=each.magnitude_low,
                high=each.magnitude_high,
            ),
            f"{each.lon:.2f}, {each.lat:.2f}",
            f"{each.shifted_lon:.2f}, {each.shifted_lat:.2f}",
            each.usami_magnitude,
            T("highly uncertain") if each.highly_uncertain else "",
        ]
        for each in events.itertuples()
    ]
    headers = [
        T("Date"),
        T("Observations"),
        T("Magnitude"),
        T("Intensity centre"),
        T("Shifted epicentre"),
        T("Usami's magnitude"),
        T("Note"),
    ]
    shift = T(
        "In Table 3's modern earthquakes the intensity centre lies {west:.1f} km west and "
        "{north:.1f} km north of the epicentre. The text therefore shifts epicentres east and "
        "south, while Table 2 prints them west and south. The map shows both.",
        west=west_km,
        north=north_km,
    )
    context = T(
        "Grunewald (2006). {count} of them were of M 7 or more.",
        count=int((events["magnitude"] >= 7).sum()),
    )
    return _catalogue_map(view, with_epicentres=True) | {
        "finding": _finding(
            str(len(events)), T("damaging earthquakes struck greater Tokyo in 1649–1884"), context
        ),
        "chart": figures.events_figure(),
        "detail": [html.P(shift), parts.table(headers, rows)],
    }


@lru_cache(maxsize=4)
def _corridor_rates(catalogue: Instrumental, located: history.LocatedEvent | None) -> np.ndarray:
    return corridor_rates(catalogue, _MAGNITUDES, located)


def _frequency(view: View) -> Slots:
    workspace, settings = view.workspace, view.settings
    slots = _catalogue_map(view)
    slots["map"] |= {"shapes": [*slots["map"]["shapes"], *_area_shapes(view)], "click": "corner"}
    try:
        frequency = answers.frequency(workspace, settings)
    except SettingError as error:  # the map must stay, so that the drawing can go on
        return slots | {
            "finding": Finding(error.message),
            "headline": parts.problem(error.message),
            "chart": blank(),
        }
    catalogue, laws = answers.instrumental(workspace, settings), figures.laws_of(frequency)
    rates = _corridor_rates(catalogue, answers.located_event(workspace, settings))
    rows = []
    for magnitude, realisations in zip(_MAGNITUDES, rates.T, strict=True):
        corridor, shown = from_rates(realisations, settings.years), "–"
        if magnitude >= 6.7 and realisations.any():
            shown = T(
                "{best} ({low} to {high})",
                best=percent(corridor.best),
                low=percent(corridor.low),
                high=percent(corridor.high),
            )
        chances = (
            percent(float(law.probability(magnitude, settings.years))) for law in laws.values()
        )
        rows.append([f"{magnitude:.1f}", *chances, shown])
    rows.append([T("b-value"), *(f"{law.b:.2f}" for law in laws.values()), ""])
    rows.append(
        [
            T("Corner magnitude"),
            *(f"{law.corner:.1f}" if np.isfinite(law.corner) else "–" for law in laws.values()),
            "",
        ]
    )
    periods = frequency.points.groupby("kind", sort=False)["years"].max()
    notes = [
        T(
            "Each kind of data counts over its own complete period: {periods}.",
            periods=joined(
                (
                    T("{kind}, {years:,.0f} years", kind=figures.KINDS[kind], years=years)
                    for kind, years in periods.items()
                ),
                T("; "),
            ),
        ),
        T("The published law is for the paper's area, and its a is set from the paper's 57%."),
        T(
            "The corridor's chances come from 1,000 realisations of the historical locations and "
            "magnitudes."
        ),
    ]
    if not frequency.has_taper:
        notes.append(
            T(
                "This region has no terrace record, so its laws are untapered, and large "
                "magnitudes are extrapolated."
            )
        )
    chance = float(frequency.least_squares.probability(np.array(7.0), settings.years))
    sentence = T("chance of M 7 or more in the region in {years:g} years", years=settings.years)
    context = T(
        "Least squares, with {source}. The paper gives 57% for its area in 30 years.",
        source=catalogue.source,
    )
    title = T("Chance of this magnitude or more in {years:g} years", years=settings.years)
    return slots | {
        "finding": _finding(percent(chance), sentence, context, notes),
        "chart": figures.frequency_figure(frequency),
        "detail": [
            html.H2(title),
            parts.table([T("Magnitude"), *laws, T("Kanto corridor")], rows),
            parts.notes(notes),
        ],
    }


def _moment(view: View) -> Slots:
    balance, accumulation = answers.moment(view.workspace, view.settings), accumulation_rate()
    low, high = (balance.rate_per_year(each) / accumulation[0] for each in balance.likely_range)
    released = balance.rate_per_year(balance.peak)
    spread = T(
        "{low} to {high}",
        low=rounded(balance.likely_range[0] / 1e26),
        high=rounded(balance.likely_range[1] / 1e26),
    )
    rows = [
        [T("The catalogue of 1649–1884, likeliest"), rounded(balance.peak / 1e26), "285"],
        [T("Its 67% range"), spread, "241–350"],
        [T("Earthquakes below M 6.7 in those years"), rounded(balance.small / 1e26), "47.6"],
        [T("All of 1885–2003"), rounded(balance.later / 1e26), "–"],
        [T("Released a year"), rounded(released / 1e26), "1.35"],
        [
            T("Built up a year, as published"),
            f"{accumulation[0] / 1e26:.2f} ± {accumulation[1] / 1e26:.2f}",
            "1.33 ± 0.10",
        ],
    ]
    note = T(
        "{count:,} seeded realisations, for the paper's area. {years} years of 1885–2003 have no "
        "catalogue here, and are filled at the fitted rate below M 7.5.",
        count=REALISATIONS,
        years=balance.uncatalogued_years,
    )
    context = T(
        "The 67% range is {low:.0%} to {high:.0%}. Near 100%, the catalogue is typical of the "
        "long run.",
        low=low,
        high=high,
    )
    sentence = T("of the strain that built up in 1649–2003 was released in earthquakes")
    return _catalogue_map(view) | {
        "finding": _finding(f"{released / accumulation[0]:.0%}", sentence, context, [note]),
        "chart": figures.moment_figure(balance, accumulation),
        "detail": [
            parts.table([T("Moment (10²⁶ dyne cm)"), T("Computed"), T("Published")], rows),
            parts.explanation(note),
        ],
    }


def _locate(view: View) -> Slots:
    file, found = (
        answers.observations_file(view.workspace),
        answers.location(view.workspace, view.settings),
    )
    source = (
        T("The example: a made-up M 7 at lon 139.6, lat 35.9")
        if file.origin == "example"
        else file.path.name
    )
    notes = [
        *found.notices(len(file.contents())),
        T(
            "Regions are for the intensity centre, from resampling, and leave out errors of the "
            "equation itself. The epicentre often lies outside them."
        ),
    ]
    slots = {
        "finding": _finding("", T("These intensities do not locate the earthquake"), source, notes),
        "chart": blank(),
    }
    if found.constrained:
        low, high = np.quantile(found.samples()[1], [0.025, 0.975])
        sentence = T(
            "with its intensity centre at lon {lon:.2f}, lat {lat:.2f}",
            lon=found.lon,
            lat=found.lat,
        )
        context = joined(
            [
                source,
                T("95% of the samples are from M {low:.1f} to {high:.1f}", low=low, high=high),
            ],
            " · ",
        )
        slots = {
            "finding": _finding(f"M {found.magnitude:.1f}", sentence, context, notes),
            "chart": figures.samples_figure(found),
        }
    title = T(
        "Observed intensity. Solid ring: 67% region; dashed: 95%; dotted: magnitude, if the "
        "centre were there."
    )
    return slots | {
        "map": {
            "shapes": marks.location_shapes(found),
            "fit": [found.lon - 0.8, found.lat - 0.6, found.lon + 0.8, found.lat + 0.6],
            "click": "none",
        },
        "map-legend": parts.legend(title, zip(INTENSITY.colours, INTENSITY.labels, strict=True)),
        "detail": parts.notes(notes),
    }


_TAB_CONTENTS = {"events": _events, "frequency": _frequency, "moment": _moment, "locate": _locate}
PAGE = Page(
    "history",
    T("History: past earthquakes"),
    ("years",),
    layout,
    lambda view: _TAB_CONTENTS[str(view.settings.tab)](view),
    TABS,
)
