"""`workbook`, `deck` and `chapter`. They are the dashboard's own files, so its pages make them."""

import importlib
import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode

import pandas as pd

from hazard_core.answers.exposure import chosen_blocks, municipality_in
from hazard_core.base.errors import InputError
from hazard_core.base.paths import SITE_ROOT
from hazard_core.cli.context import read_options
from hazard_core.cli.output import output_path, show, write_output
from hazard_core.formats.files import read_bytes
from hazard_core.settings import Settings
from hazard_core.settings.saved_views import (
    SavedView,
    built_in_briefing,
    parse_saved_views,
)


def _site(options: Namespace) -> tuple[Any, dict[str, str]]:
    """The pages with the user's data, and the settings that the options give."""
    workspace, settings = read_options(options)
    given = {k: v for k, v in vars(options).items() if k in Settings.model_fields and v is not None}
    if "model" in given:
        given["model"] = settings.model
    if municipality := municipality_in(chosen_blocks(workspace, settings), settings.municipality):
        given["municipality"] = municipality
    sys.path.insert(0, str(SITE_ROOT))
    pages = importlib.import_module("pages.frame.menu").PAGES
    return importlib.import_module("pages.frame.requests").Site(pages, workspace, "/"), given


def _target(options: Namespace, *inputs: str | None) -> Path:
    if (path := output_path(options.out, options.inventory, *inputs)) is None:
        raise InputError("--out must name a file.")
    return path


def _write(options: Namespace, path: Path, content: bytes) -> None:
    write_output(path, [content])
    if options.json:
        show(options, {"out": str(path)}, pd.DataFrame())
    else:
        print(f"Wrote {path}.", file=sys.stderr)


def _export(options: Namespace, name: str) -> None:
    path, (site, given) = _target(options), _site(options)
    view = site.view({"query": urlencode(given), "origin": options.link.rstrip("/")})
    (make,) = (page.exports[name] for page in site.pages if name in page.exports)
    _write(options, path, make(view))


def workbook(options: Namespace) -> None:
    _export(options, "workbook.xlsx")


def chapter(options: Namespace) -> None:
    _export(options, "chapter.docx")


def deck(options: Namespace) -> None:
    if not options.views and (options.municipality or options.area):
        _export(options, "story.pptx")
        return
    path, (site, given) = _target(options, options.views), _site(options)
    saved: Sequence[SavedView] = built_in_briefing().views
    if options.views:
        saved = parse_saved_views(read_bytes(Path(options.views)), Path(options.views).name).views
    views = [
        view.model_copy(update={"query": urlencode(dict(parse_qsl(view.query)) | given)})
        for view in saved
    ]
    documents = importlib.import_module("pages.frame.documents")
    _write(
        options, path, documents.deck(site, views, options.lang or "en", options.link.rstrip("/"))
    )
