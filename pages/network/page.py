"""The Network page: pipe breaks, losses, and which measure pays."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from dash import html

from hazard_core.answers.network import PUBLISHED_BREAKS, NetworkRisk, chosen_network, network_risk
from hazard_core.answers.scenario import chosen_scenario
from hazard_core.base.text import T, joined
from hazard_core.base.wording import rounded
from hazard_core.formats.exhibits import Finding, Table
from hazard_core.formats.export import geojson
from hazard_core.network.assumptions import Assumptions
from hazard_core.network.breaks import BlockResponse
from hazard_core.network.measures import LOSS_LABELS, MEASURE_LABELS, Measure
from pages.kit import parts
from pages.kit.colours import MUTED
from pages.kit.controls.places import optional_area_control
from pages.kit.controls.shaking import scenario_choices, scenario_controls
from pages.kit.export_links import file_links
from pages.kit.findings.markup import headline
from pages.kit.localise import csv_words
from pages.kit.maps.component import map_view
from pages.kit.maps.shapes import scenario_shapes
from pages.kit.page import Page, Slots, View
from pages.kit.panel import Panel
from pages.kit.parts import card, chart, row, slot, when
from pages.kit.uploading import upload_box
from pages.network import controls
from pages.network import map_layers as layers
from pages.network.figures import flip_bars, nearest_flips, replacement_figure, sensitivity_figure

TABS = {
    "measures": T("Measures"),
    "sensitivity": T("When does it flip?"),
    "blocks": T("Supply blocks"),
    "scenario": T("One earthquake"),
    "assumptions": T("Assumptions"),
}
_LISTED_BLOCKS = 15
_MAX_OUTLINES = 1000


def layout(view: View, panel: Panel) -> list[Any]:
    own = list(chosen_network(view.workspace).mixes) if view.workspace.of_kind("pipes") else []
    counting = {"all": T("Every event"), "largest": T("Only the largest")}
    template = parts.template_link(view.prefix, "pipes.csv")
    tools = [
        optional_area_control(view, panel, T("The whole network"), T("Whose pipes are counted.")),
        panel.field(
            "counting",
            T("Breaks count"),
            T("Plan with every event. Losses always do."),
            panel.radio("counting", counting),
            when="tab!=scenario",
        ),
        panel.field(
            "pipes",
            T("Your network"),
            T("Lines in a GIS file, or length by mesh cell."),
            html.Div([upload_box("pipes"), template], className="downloads"),
        ),
    ]
    files = [
        upload_box("assumptions", T("Load from a file")),
        parts.reset_button(T("Back to the defaults"), *Assumptions.model_fields),
    ]
    return [
        slot("headline", "headline"),
        panel.tabs(TABS),
        row(
            card(None, *map_view(), row(*tools, class_name="tools"), class_name="sticky"),
            card(
                None,
                slot("detail"),
                when("tab=sensitivity", chart("sensitivity")),
                row(
                    *scenario_controls(view.workspace, panel, "tab=scenario"),
                    *controls.main_controls(panel),
                    class_name="tools",
                ),
                when(
                    "tab=measures",
                    html.H2(T("What replacing the weakest pipes first avoids")),
                    chart("replacement", "low fill"),
                ),
                when(
                    "tab=assumptions",
                    html.Div(files, className="downloads"),
                    html.H2(T("Every default is our estimate")),
                    html.Div(controls.assumption_controls(panel, own), className="scrolling"),
                ),
            ),
        ),
        when("tab=measures", card(T("Losses if nothing is done"), slot("losses"))),
        when(
            "tab=sensitivity", card(T("Values at which a measure just pays"), slot("break-evens"))
        ),
        slot("notes"),
    ]


def _ratio(measure: Measure) -> str:
    if np.isnan(measure.ratio):
        return "–"
    if measure.ratio and measure.ratio < 1e-5:
        return T("under 0.1%")
    return f"{rounded(100 * measure.ratio)}%"


def _verdict(measures: list[Measure]) -> str:
    pays = [MEASURE_LABELS[each.name] for each in measures if each.ratio > 1]
    found = T("No measure pays for itself on these assumptions.")
    if pays:
        found = T("These pay for themselves: {measures}.", measures=joined(pays, T("; ")))
    whole, sensors, remote, partial = (each.ratio > 1 for each in measures)
    paper = T(
        "That is not the paper's verdict, which is that sensors pay and replacement does not."
    )
    if sensors and remote and not whole:
        paper = T("The paper's verdict holds: replacement does not pay, and sensors do.")
        if partial:
            paper = T(
                "As in the paper, replacing all weak pipes does not pay. Replacing the worst does."
            )
    return joined([found, paper])


def _measures_table(risk: NetworkRisk) -> tuple[Table, str]:
    """With its note."""
    measures = risk.appraisal.measures
    rows = [
        [MEASURE_LABELS[m.name], rounded(m.cost), rounded(m.loss_avoided), _ratio(m)]
        for m in measures
    ]
    note = T(
        "Million yen, discounted, against doing nothing. The sensors' cost includes upkeep, and "
        "{needless} for needless shut-offs ({remote} with remote shut-off).",
        needless=rounded(measures[1].needless_cost),
        remote=rounded(measures[2].needless_cost),
    )
    return Table("", [T("Measure"), T("Cost"), T("Loss avoided"), T("Paid back")], rows), note


def _with_verdict(risk: NetworkRisk, breaks: Finding, **own_parts: Any) -> Slots:
    """The page opens with the breaks, and a tab of measures has its own finding below."""
    context = joined([breaks.statement, breaks.context], " · ")
    own = replace(breaks, number="", sentence=_verdict(risk.appraisal.measures), context=context)
    return {"headline": headline(breaks), "finding": replace(own, **own_parts)}


def _measures(risk: NetworkRisk, breaks: Finding) -> Slots:
    losses = {LOSS_LABELS[name]: part.sum() for name, part in risk.appraisal.losses.items()}
    rows = [
        [name, rounded(loss)]
        for name, loss in (*losses.items(), (T("Total"), sum(losses.values())))
    ]
    compared, is_papers = [], risk.network.basis == "estimated" and risk.network.share_of_whole == 1
    for years, published in PUBLISHED_BREAKS.items():
        window = risk.settings.replace(years=years).window
        own = (rounded(risk.breaks(risk.in_window(window, rate))) for rate in (0, None))
        compared.append([T("{years} years", years=years), *own, *[f"{published:,}"] * is_papers])
    headers = [
        T("Breaks from {start:g}", start=risk.settings.start),
        T("Every event"),
        T("Only the largest"),
        *[T("Tokyo Gas, from 2001")] * is_papers,
    ]
    table, note = _measures_table(risk)
    slots = _with_verdict(risk, breaks, shows=["replacement"], exhibits=[table], basis=note)
    return slots | {
        "detail": [html.H2(slots["finding"].sentence), table, parts.explanation(note)],
        "losses": row(
            html.Div(parts.table([T("Expected loss, discounted"), T("million yen")], rows)),
            html.Div(parts.table(headers, compared)),
        ),
        "replacement": replacement_figure(risk.appraisal),
    }


def _in_its_unit(key: str, value: float) -> str:
    """As its control shows it."""
    return rounded(100 * value if key == "discount_rate" else value)


def _as_set(key: str, given: Assumptions) -> str:
    return f"{getattr(given, key) * (100 if key == 'discount_rate' else 1):,g}"


def _sensitivity(risk: NetworkRisk, breaks: Finding) -> Slots:
    values, given = risk.break_evens(), risk.settings.assumptions
    rows = [
        [
            controls.LABELS[key],
            "%" if key == "discount_rate" else controls.ASSUMPTIONS.get(key, ("", ""))[1],
            _as_set(key, given),
            *(_in_its_unit(key, each) for each in own),
        ]
        for key, own in zip(values.index, values.to_numpy(), strict=True)
    ]
    note = T(
        "One assumption changes at a time. A dash means that no allowed value within a factor of "
        "1,000 flips that measure."
    )
    headers = [T("Assumption"), T("Unit"), T("Now"), *(MEASURE_LABELS[name] for name in values)]
    nearest = nearest_flips(values, given)
    flips = [
        [
            controls.LABELS[k],
            MEASURE_LABELS[m],
            _as_set(k, given),
            _in_its_unit(k, values.at[k, m]),
        ]
        for k, m in nearest.index
    ]
    table = Table("", [T("Assumption"), T("Measure"), T("Now"), T("Flips at")], flips, 2)
    slots = _with_verdict(risk, breaks, shows=(), exhibits=[flip_bars(nearest), table], basis=note)
    return slots | {
        "detail": html.H2(slots["finding"].sentence),
        "sensitivity": sensitivity_figure(values, given),
        "break-evens": [parts.table(headers, rows, 2), parts.explanation(note)],
    }


def _breaks(risk: NetworkRisk, shown: BlockResponse, sentence: str, *context: str) -> Finding:
    if (repairs := risk.repairs(shown)) is not None:
        context = (T("among {count} repairs, leaks included", count=rounded(repairs)), *context)
    number = rounded(risk.breaks(shown))
    return Finding(
        sentence, joined(context, " · "), notes=risk.notices, number=number, shows=["map"]
    )


def _listed(table: pd.DataFrame, columns: Mapping[str, str]) -> Table:
    if (repairs := list(columns)[1].replace("_breaks", "_repairs")) in set(table) - set(columns):
        columns = {**columns, repairs: T("Repairs, leaks included")}
    top = table.nlargest(_LISTED_BLOCKS, list(columns)[1])
    rows = [
        [name, *map(rounded, values)]
        for name, values in zip(top["supply_block"], top[list(columns)].to_numpy(), strict=True)
    ]
    return Table("", [T("Supply block"), *columns.values()], rows)


def _breaks_column(view: View) -> str:
    return "expected_breaks" if view.settings.counting == "all" else "expected_breaks_eq5"


def _block_shapes(risk: NetworkRisk, table: pd.DataFrame, column: str) -> list[Any]:
    shapes, hulls = [], layers.block_rings(risk.exposure)
    for index, block in table.nlargest(_MAX_OUTLINES, column).to_dict("index").items():
        tip = [block["supply_block"], T("{count} breaks", count=rounded(block[column]))]
        style: dict[str, Any] = {"color": MUTED, "weight": 0.5}
        if block.get("shut_off"):
            tip, style = [*tip, T("shuts off")], {"weight": 2.2}
        shapes += [ring | {"tip": tip, "style": ring["style"] | style} for ring in hulls[index]]
    return shapes


def _scenario(view: View, risk: NetworkRisk, contents: dict[str, Any]) -> Slots:
    table, scenario = (
        risk.block_table(with_scenario=True),
        chosen_scenario(risk.model, view.settings),
    )
    contents["shapes"] = [
        *scenario_shapes(scenario),
        *_block_shapes(risk, table, "scenario_breaks"),
    ]
    contents["click"] = "quake" if view.settings.scenario == "custom" else "none"
    sentence = T("pipe breaks in {scenario}", scenario=scenario.label)
    shut = T(
        "{count} of {total} supply blocks would shut off",
        count=int(table["shut_off"].sum()),
        total=len(table),
    )
    context = shut, T("median shaking"), risk.network.name
    columns = {"scenario_si_cm_s": T("Mean SI (cm/s)"), "scenario_breaks": T("Breaks")}
    note = T("Heavy outlines on the map shut off. The CSV lists every block.")
    listed = (
        _listed(table[table["shut_off"]].nlargest(8, "scenario_breaks"), columns)
        if table["shut_off"].any()
        else None
    )
    return {
        "finding": replace(
            _breaks(risk, risk.scenario, sentence, *context), exhibits=[*filter(None, [listed])]
        ),
        **scenario_choices(view, needs_rupture=True),
        "detail": [html.H2(shut), listed, parts.explanation(note)],
    }


def update(view: View) -> Slots:
    settings, risk = view.settings, network_risk(view.workspace, view.settings)
    contents: dict[str, Any] = {"fit": layers.extent(risk.exposure), "click": "none"}
    shown = risk.all_events if settings.counting == "all" else risk.largest_event
    title = T("Expected breaks for each km of pipe in {period}", period=settings.period)
    sentence = T(
        "pipe breaks are expected in {km:,.0f} km of pipe in {period}",
        km=max(risk.appraisal.length_km.sum(), 1),
        period=settings.period,
    )
    counted = T("Every event") if settings.counting == "all" else T("Only the largest")
    context = risk.network.name, risk.model_title, counted, T("damage and costs are assumptions")
    breaks = _breaks(risk, shown, sentence, *context)
    slots: Slots = {"finding": breaks}
    if settings.tab == "scenario":
        shown, title = risk.scenario, T("Breaks for each km of pipe in this earthquake")
        slots |= _scenario(view, risk, contents)
    elif settings.tab == "blocks":
        table, column = risk.block_table(), _breaks_column(view)
        contents["shapes"] = _block_shapes(risk, table, column)
        slots["detail"] = _listed(
            table,
            {"length_km": "km", column: T("Breaks"), "expected_loss_myen": T("Loss (million yen)")},
        )
        slots["finding"] = replace(breaks, exhibits=[slots["detail"]])
    else:
        slots |= (_sensitivity if settings.tab == "sensitivity" else _measures)(risk, breaks)
    contents["image"], metres = layers.breaks_overlay(shown, settings, view.bounds)
    files: dict[str, str] = {
        "measures.csv": T("Measures as CSV"),
        "supply-blocks.csv": T("Supply blocks as CSV"),
        "supply-blocks.geojson": T("Supply blocks as GeoJSON"),
        "pipe-cells.csv": T("50 m cells as CSV"),
        "assumptions.toml": T("The assumptions, to load again"),
    }
    scale, is_estimated = layers.BREAKS_PER_KM, risk.network.basis == "estimated"
    return slots | {
        "map": contents,
        "map-legend": parts.legend(
            T("{title}, in {metres:,} m cells", title=title, metres=metres),
            zip(scale.colours, scale.labels, strict=True),
        ),
        "map-badge": parts.Badge(risk.network.name, "estimated" if is_estimated else ""),
        "exports": file_links(view, files),
    }


def _risk(view: View) -> NetworkRisk:
    return network_risk(view.workspace, view.settings)


def _blocks_geojson(view: View) -> pd.DataFrame:
    risk = _risk(view)
    table, hulls = (
        risk.block_table(view.settings.tab == "scenario"),
        layers.block_outlines(risk.exposure),
    )
    about = {"outlines": "the convex hull of each block's cells", "notices": risk.notices}
    return geojson(table, np.array([hulls[index] for index in table.index]), about)


def _cells_csv(view: View) -> bytes:
    words = csv_words("cells") if view.values.get("headers") == "ja" else {}
    return _risk(view).cells_csv(lambda key: words.get(key, key))


PAGE = Page(
    "network",
    T("Gas network"),
    ("years", "start", "aperiodicity", "process", "model", "off", "ground_type"),
    layout,
    update,
    TABS,
    {
        "measures.csv": lambda view: _risk(view).measures_table(),
        "supply-blocks.csv": lambda view: _risk(view).block_table(view.settings.tab == "scenario"),
        "supply-blocks.geojson": _blocks_geojson,
        "pipe-cells.csv": lambda view: _cells_csv(view),
        "assumptions.toml": lambda view: view.settings.assumptions.as_toml().encode(),
    },
    follows_viewport=True,
)
