"""GeoTIFF and GeoPackage, each with where its numbers come from."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import pandas as pd

from hazard_core.answers.blocks import BlockDamage
from hazard_core.answers.hazard_map import HazardMap
from hazard_core.base.text import translate
from hazard_core.formats.geopackage import Layer, geopackage
from hazard_core.formats.geotiff import geotiff
from pages.kit.maps.component import box_of
from pages.kit.maps.raster import cells_on_screen, on_screen
from pages.kit.page import View
from pages.kit.provenance import plain_provenance


def _notes_layer(view: View, path: str, notes: Iterable[str]) -> Layer:
    table = pd.DataFrame(plain_provenance(view, path, notes), columns=["item", "note"])
    return Layer("notes", "Settings, basis, credits and link", table)


def blocks_geopackage(view: View, damage: BlockDamage) -> bytes:
    outlines, table = damage.blocks.geometry[damage.in_view], damage.table(view.workspace.survey)
    blocks = Layer("blocks", str(damage.shaking.description), table, lambda rows: outlines[rows])
    return geopackage([blocks, _notes_layer(view, "blocks", damage.notices)])


def map_geopackage(view: View, result: HazardMap) -> bytes:
    title, (table, outlines) = result.layer.title, cells_on_screen(result, view.bounds)
    table = table.drop(columns=["lon", "lat", "quantity", "model"])
    layer = Layer("cells", str(title), table, outlines)
    return geopackage([layer, _notes_layer(view, "map", [title, *result.notes])])


def map_geotiff(view: View, result: HazardMap) -> bytes:
    grid, layer = np.full(result.cells.shown.shape, np.nan), result.layer
    grid[result.cells.shown] = np.where(on_screen(result.cells, view.bounds), layer.values, np.nan)
    keys = [f"{number} = {name}" for number, name in enumerate(layer.categories)]
    about = defaultdict(list)
    for heading, text in plain_provenance(view, "map", [*keys, *result.notes]):
        about[heading.upper().replace(" ", "_")].append(text)
    title = str(translate(layer.title, view.settings.lang or "en"))
    return geotiff(
        grid, box_of(result.cells.bounds), title, {k: " | ".join(v) for k, v in about.items()}
    )
