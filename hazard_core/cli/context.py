"""From a command's options to a workspace and settings."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from hazard_core.base.errors import InputError
from hazard_core.base.text import T
from hazard_core.cli.output import notify
from hazard_core.formats.cells import listed
from hazard_core.intensity.model import CLASS_STARTS
from hazard_core.settings import Settings
from hazard_core.workspace import Workspace
from hazard_core.workspace.files import Kind
from hazard_core.workspace.workspace import BLOCK_KINDS

_DATA_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", "json", ".zip", ".gpkg", ".kml", ".kmz", ".xml")
_FILE_OPTIONS: tuple[Kind, ...] = (
    "inventory",
    "grid",
    "shelters",
    "official",
    "vulnerability",
    "tsunami",
    "landslide",
    "districts",
)


def open_workspace(options: Namespace) -> Workspace:
    workspace = Workspace.open(options.data)
    if options.data and not (workspace.files or workspace.feed):
        notify([T("No data file was recognised in {path}.", path=options.data)])
    elif passed := [name for name in workspace.unused if name.lower().endswith(_DATA_SUFFIXES)]:
        notify([f"Not recognised, and so not used: {listed(passed, 5)}."])
    has_blocks = options.run.startswith(
        ("blocks:", "losses:", "plan:", "recorded:")
    )  # these report on their own files
    notify((workspace.without(*BLOCK_KINDS) if has_blocks else workspace).problems())
    return workspace


def read_options(options: Namespace, **fixed: Any) -> tuple[Workspace, Settings]:
    workspace = open_workspace(options)
    for kind in _FILE_OPTIONS:
        if (path := getattr(options, kind, None)) is not None:
            workspace = workspace.with_file(kind, path)
            workspace.files[-1].contents()  # so that a bad file is refused even where it is unused
    if path := getattr(options, "buildings", None):
        workspace = workspace.with_file("sites", path)
    given = {k: v for k, v in vars(options).items() if k in Settings.model_fields and v is not None}
    if ("lon" in given) != ("lat" in given):
        raise InputError("Give both --lon and --lat.")
    if given.get("levels", "x").strip(", ") == "":
        raise InputError("--levels is empty.")
    if name := given.get("model"):
        is_path = name.lower().endswith(".toml") or Path(name).name != name or Path(name).is_file()
        if is_path and name not in workspace.model_names():
            workspace, given["model"] = workspace.with_model_file(name)
    if "model" in given and given["model"] in workspace.source_model_names():
        defaults = workspace.model(given["model"]).defaults.model_dump(exclude_none=True)
        if given.get("measure", "").lower() not in ("", defaults.get("measure", "jma")):
            defaults.pop("levels", None)
        given = defaults | given
    if given.get("model") == "bayesian":
        given.setdefault("levels", CLASS_STARTS)  # it has no others
    settings = Settings.parse(given | fixed)
    if settings.ground == "surface" and not options.run.startswith("studies:"):
        notify(workspace.ground_notices)
    return workspace, settings
