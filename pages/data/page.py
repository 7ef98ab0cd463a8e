"""The Data page: what is loaded, what did not join, and the visitor's own files."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from dash import html

from hazard_core.base.errors import InputError
from hazard_core.base.text import T, from_data, joined
from hazard_core.blocks.block_set import GET_OFFICIAL_DATA
from hazard_core.blocks.estimated import estimated_blocks
from hazard_core.blocks.prefecture import CENSUS_CREDIT
from hazard_core.formats.exhibits import Finding
from hazard_core.ground.jshis_files import CREDIT as JSHIS_CREDIT
from hazard_core.intensity.archive import CREDIT as ARCHIVE_CREDIT
from hazard_core.places.areas import DEFAULT_AREA, prefecture_area
from hazard_core.sources.model_files import built_in_model, built_in_model_names
from hazard_core.workspace import Workspace
from hazard_core.workspace.area_blocks import area_notices
from hazard_core.workspace.block_lists import SURVEY_CREDIT
from hazard_core.workspace.boundary_files import coverage
from hazard_core.workspace.files import DataFile, Kind, names_of
from hazard_core.workspace.national import JSHIS
from hazard_core.workspace.uploads import MAX_AGE_DAYS, MAX_UPLOAD_BYTES
from hazard_core.workspace.workspace import is_usable
from pages.kit import parts
from pages.kit.controls.places import area_control
from pages.kit.export_links import file_links
from pages.kit.findings.markup import headline
from pages.kit.official_data import official_data_button
from pages.kit.page import Page, Slots, View
from pages.kit.panel import Panel
from pages.kit.parts import BASIS_LABELS, card, slot
from pages.kit.provenance import SOURCE_CREDITS
from pages.kit.uploading import upload_box

_MAX_UNJOINED_ROWS = 200
_MAX_UNUSED_NAMES = 10
_CASES = {"average": T("(average case)"), "maximum": T("(maximum case)"), "": ""}


@dataclass(frozen=True)
class KindInfo:
    label: str
    needs: str
    template: str


KINDS: dict[Kind, KindInfo] = {
    "inventory": KindInfo(
        T("Building inventory"),
        T("CSV or xlsx: municipality, town, area_ha, ground and counts by class."),
        "inventory.csv",
    ),
    "survey": KindInfo(
        T("The city's survey list"), T("all2.csv, as Tokyo publishes it."), "survey.csv"
    ),
    "boundaries": KindInfo(
        T("Block boundaries"),
        T("Zipped shapefile, GeoJSON, TopoJSON or GeoPackage, in any CRS."),
        "boundaries.geojson",
    ),
    "sites": KindInfo(
        T("Site list"),
        T("CSV, Excel or point GeoJSON, with addresses or coordinates. See Facilities."),
        "sites.csv",
    ),
    "ground": KindInfo(
        T("J-SHIS ground file"),
        T("250 m cells. It takes precedence over ground classes for surface hazard."),
        "ground.csv",
    ),
    "model": KindInfo(
        T("Source model"), T("A TOML file. It joins the model picker."), "model.toml"
    ),
    "pipes": KindInfo(
        T("Pipe network"), T("Lines in a GIS file, or length by mesh cell."), "pipes.csv"
    ),
    "catalogue": KindInfo(
        T("Earthquake catalogue"), T("ComCat, QuakeML, JMA or a plain table."), "catalogue.csv"
    ),
    "observations": KindInfo(
        T("Observations"), T("lon, lat and intensity: 4.6, 5-, 4-5 or e."), "observations.csv"
    ),
    "readings": KindInfo(
        T("Readings of an earthquake"),
        T("JMA's telegram VXSE53, P2PQuake's JSON, or a table of intensity, SI, PGV or PGA."),
        "readings.csv",
    ),
    "grid": KindInfo(
        T("Grid of intensity"), T("A table of mesh_code and intensity, or a GeoTIFF."), "grid.csv"
    ),
    "shelters": KindInfo(
        T("Shelters"),
        T("The government's standard layout, or any site list with capacities."),
        "shelters.csv",
    ),
    "tsunami": KindInfo(
        T("Tsunami zones"), T("MLIT's A40, or polygons with a class of depth."), "tsunami.geojson"
    ),
    "landslide": KindInfo(
        T("Landslide zones"), T("MLIT's A33, as it is published."), "landslide.geojson"
    ),
    "districts": KindInfo(
        T("Districts"),
        T("MLIT's school districts, or any polygons with names."),
        "districts.geojson",
    ),
    "refuges": KindInfo(
        T("Tsunami refuges"), T("GSI's places of refuge, or any site list."), "refuges.csv"
    ),
    "railways": KindInfo(T("Railways"), T("MLIT's N02, for the base map."), "railways.geojson"),
    "official": KindInfo(
        T("Your official figures"),
        T("municipality, scenario, and a column for each figure."),
        "official.csv",
    ),
    "vulnerability": KindInfo(
        T("Your curves of loss"),
        T("class, pgv or intensity, and loss_ratio. See Facilities."),
        "vulnerability.csv",
    ),
    "terraces": KindInfo(
        T("A fault's record"),
        T("CSV or xlsx: from_year and to_year of each earthquake."),
        "terraces.csv",
    ),
}


def layout(view: View, panel: Panel) -> list[Any]:
    rows = [
        [
            info.label,
            info.needs,
            parts.template_link(view.prefix, info.template),
            upload_box(kind),
        ]
        for kind, info in KINDS.items()
    ]
    terms = T(
        "An upload changes only views whose link holds its token, so share the link only with "
        "those who may see the file. Each may be up to {size:.0f} MB, and is deleted {days} days "
        "after its last use.",
        size=MAX_UPLOAD_BYTES / 1e6,
        days=MAX_AGE_DAYS,
    )
    return [
        parts.row(
            slot("headline", "headline"), area_control(view, panel), class_name="with-choice"
        ),
        card(T("Loaded"), slot("loaded"), class_name="stacked"),
        card(
            T("Your own files"),
            parts.explanation(terms),
            parts.table([T("Kind"), T("What it needs"), T("Example"), T("File")], rows, 9),
            class_name="stacked",
        ),
        card(T("Rows that are not on the map"), slot("unjoined")),
    ]


def _describe(file: DataFile) -> tuple[int, str, str]:
    """Row count, basis and credit."""
    yours = T("your file")
    if file.kind == "boundaries":
        covered = coverage(file)
        if covered.census_year is None:
            return covered.count, yours, ""
        credit = T("{credit}, {year}", credit=CENSUS_CREDIT, year=covered.census_year)
        places = [prefecture_area(code).label for code in sorted(covered.prefectures - {0})]
        return covered.count, BASIS_LABELS["official"], joined([*places, credit], " · ")
    contents = file.contents()
    if file.kind == "survey":
        return len(contents), BASIS_LABELS["official"], SURVEY_CREDIT
    if file.kind == "inventory":
        return (
            len(contents.rows),
            BASIS_LABELS["estimated" if contents.is_estimated else "inventory"],
            "",
        )
    if file.kind in ("tsunami", "landslide", "districts"):
        labels = [prefecture_area(code).label for code in contents.prefectures]
        return len(contents), yours, joined(labels, T(", "))
    if file.kind == "ground":
        return len(contents), yours, JSHIS_CREDIT
    if file.kind == "pipes":
        km = T("{km:,.3f} km", km=contents.length_km.sum())
        return len(np.unique(contents.file_row)), yours, joined([km, *contents.notices])
    return len(contents.sources if file.kind == "model" else contents), yours, ""


def _file_row(view: View, file: DataFile) -> list[Any]:
    action: Any = ""
    if file.origin == "upload":
        others = [token for token in view.settings.uploads if token != file.path.parent.name]
        action = parts.view_link(
            T("Remove"),
            view.link(
                "data",
                uploads=",".join(others) or None,
                model=None,
                selected=None,
                area=None,
                municipality=None,
            ),
        )
    elif file.origin == "example":
        key = "example_list" if file.kind == "sites" else "example"
        action = parts.view_link(T("Remove"), view.link("data", **{key: None}))
    if not is_usable(file):
        return [file.path.name, KINDS[file.kind].label, T("not used"), file.problem, "", action]
    count, basis, credit = _describe(file)
    understood = () if file.kind == "boundaries" and file.origin == "folder" else file.understood
    note = [credit, *map(html.Small, understood)]
    return [file.path.name, KINDS[file.kind].label, basis, note, f"{count:,}", action]


def _archive_row(view: View) -> tuple[list[Any], list[str]]:
    kind = T("JMA intensity archive")
    archive = view.workspace.archive
    if archive is None:
        note = T(
            "Summary counts and fitted tables stand in. `tokyo-hazard fetch jma` gets the archive."
        )
        problems = view.workspace.problems("jma-year", "jma-stations")
        return [T("built in"), kind, BASIS_LABELS["fitted"], note, "", ""], problems
    count, problems = f"{len(archive.observations):,}", view.workspace.problems("jma-stations")
    if len(archive.years) < len(view.workspace.of_kind("jma-year")):
        problems += view.workspace.problems("jma-year")
    return [
        archive.span,
        kind,
        BASIS_LABELS["official"],
        ARCHIVE_CREDIT,
        count,
        "",
    ], [*archive.notices, *problems]


def _jshis_rows(workspace: Workspace) -> list[list[Any]]:
    """One row for each of J-SHIS's products, however many files it comes in."""

    def row(files: Sequence[DataFile], kind: str, note: Any, count: int) -> list[Any]:
        return [names_of(files), kind, BASIS_LABELS["official"], note, f"{count:,}", ""]

    rows, versions = [], defaultdict(list)
    for file in filter(_is_published_ground, workspace.files):
        versions[file.contents().name].append(file)
    for version, files in versions.items():
        kind = T("J-SHIS ground, {version}", version=version)
        rows.append(row(files, kind, JSHIS_CREDIT, sum(len(file.contents()) for file in files)))
    for official in workspace.official_maps:
        files = [
            file
            for file in workspace.of_kind("national-map")
            if any(each.cells[0] in official.cells for each in file.contents())
        ]
        kind = joined(
            [T("Official map {edition}", edition=official.edition), _CASES[official.case]]
        )
        note = [html.Div(JSHIS_CREDIT), parts.notes(official.reading.notices(names_of(files)))]
        rows.append(row(files, kind, note, len(official)))
    if files := list(workspace.of_kind("sediments")):
        cells = sum(len(file.contents()) for file in files)
        rows.append(row(files, T("Depth of the sediments"), JSHIS_CREDIT, cells))
    if JSHIS in workspace.source_model_names():
        model = workspace.model(JSHIS)
        note = [html.Div(JSHIS_CREDIT), parts.notes([model.description, *model.notes])]
        rows.append(row(workspace.of_kind("national-model"), model.title, note, len(model.sources)))
    return rows


def _is_published_ground(file: DataFile) -> bool:
    in_folder = file.kind == "ground" and file.origin == "folder" and not file.problem
    return in_folder and file.contents().name != file.path.name


def _loaded(view: View) -> list[Any]:
    workspace = view.workspace
    single = (f for f in workspace.files if f.kind in KINDS and not _is_published_ground(f))
    rows = [*(_file_row(view, file) for file in single), *_jshis_rows(workspace)]
    if feed := workspace.feed:
        note = T("Reports of {count:,} earthquake(s).", count=len(feed.last_reports))
        kind, basis = KINDS["readings"].label, BASIS_LABELS["official"]
        rows.append([T("JMA's telegrams"), kind, basis, note, f"{len(feed):,}", ""])
    archive_row, archive_notices = _archive_row(view)
    rows.append(archive_row)
    if not workspace.of_kind("survey"):
        estimated = estimated_blocks()
        rows.append(
            [
                T("built in"),
                T("Blocks and their ground"),
                BASIS_LABELS["estimated"],
                estimated.credit,
                f"{len(estimated):,}",
                "",
            ]
        )
    for model in map(built_in_model, built_in_model_names()):
        basis = T("published, fitted and estimated")
        title, description = from_data(model.title), from_data(model.description)
        rows.append([T("built in"), title, basis, description, "", ""])
    rows.append(
        [
            T("built in"),
            T("Coastline, faults and plates"),
            BASIS_LABELS["published"],
            SOURCE_CREDITS,
            "",
            "",
        ]
    )
    listed = (file for file in workspace.files if file.kind in KINDS and file.kind != "boundaries")
    lines = [notice for file in listed for notice in file.notices]
    lines += [
        notice for file in workspace.of_kind("boundaries") for notice in coverage(file).notices
    ]
    lines += [*workspace.ground_notices, *archive_notices, *workspace.feed.problems]
    lines += workspace.problems("sediments", "national-map", "national-model")
    if not any(file.kind.startswith("national-") for file in workspace.files):
        lines.append(
            T(
                "`tokyo-hazard fetch national` gets J-SHIS's ground, official map and model. "
                "Files added to the data folder are taken up within seconds."
            )
        )
    if workspace.unused:
        others = T(
            "{count:,} other file(s) in the data folder are of no kind that is read.",
            count=len(workspace.unused),
        )
        names = [Path(name).name for name in workspace.unused[:_MAX_UNUSED_NAMES]]
        more = ["…"] * (len(workspace.unused) > len(names))
        lines.append(joined([others, f"({', '.join([*names, *more])})"]))
    return [
        parts.table(
            [T("File"), T("Kind"), T("Basis"), T("Credit or note"), T("Rows"), T("Action")], rows, 4
        ),
        parts.notes(lines),
    ]


def _unjoined(view: View) -> Any:
    blocks = view.blocks
    return blocks.table.loc[~blocks.mapped, ["municipality", "town", "unmapped_reason"]]


def update(view: View) -> Slots:
    try:
        blocks, missing = view.blocks, _unjoined(view)
    except InputError as error:
        return {"headline": parts.problem(error.message), "loaded": _loaded(view)}
    sentence = T(
        "of {count:,} blocks are on the map. Their basis: {basis}",
        count=len(blocks),
        basis=BASIS_LABELS[blocks.basis],
    )
    context = (
        GET_OFFICIAL_DATA
        if (view.area, blocks.basis) == (DEFAULT_AREA, "estimated")
        else blocks.credit
    )
    finding = Finding(sentence, context, number=f"{blocks.mapped.sum():,}")
    unjoined: list[Any] = [html.P(T("Every row is on the map."))]
    if len(missing):
        unjoined = [
            parts.table(
                [T("Municipality"), T("Town"), T("Reason")],
                missing.head(_MAX_UNJOINED_ROWS).to_numpy().tolist(),
                9,
            ),
        ]
    return {
        "finding": finding,
        "headline": headline(finding, html.H1, " ", official_data_button(view)),
        "exports": file_links(view, {"unjoined.csv": T("Rows that are not on the map")}),
        "loaded": [*_loaded(view), parts.notes(area_notices(view.workspace, view.area))],
        "unjoined": unjoined,
    }


PAGE = Page(
    "data",
    T("Data"),
    (),
    layout,
    update,
    exports={"unjoined.csv": lambda view: _unjoined(view)},
)
