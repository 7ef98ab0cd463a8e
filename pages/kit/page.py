"""What a page is: a fixed layout with named slots, and a function that fills them."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any
from urllib.parse import urlencode

import pandas as pd

from hazard_core.answers.exposure import chosen_area, chosen_blocks
from hazard_core.base.errors import InputError
from hazard_core.base.jobs import Job, Value
from hazard_core.base.region import Region
from hazard_core.blocks.block_set import BlockSet
from hazard_core.intensity.archive import Archive
from hazard_core.places.areas import Area
from hazard_core.settings import Settings
from hazard_core.workspace import Workspace
from pages.kit.panel import Panel

Slots = dict[str, Any]


@dataclass(frozen=True)
class View:
    """One request: what the URL says, and the data that it may use."""

    workspace: Workspace
    settings: Settings
    values: Mapping[str, str]
    prefix: str = "/"
    bounds: Region | None = None
    origin: str = ""
    shows_progress: bool = False  # its browser asks again, so long work need not be waited for

    @property
    def usable_archive(self) -> Archive | None:
        """For pages that can do without it. The Data page says why it cannot be read."""
        try:
            return self.workspace.archive
        except InputError:
            return None

    @property
    def area(self) -> Area:
        return chosen_area(self.workspace, self.settings)

    @property
    def blocks(self) -> BlockSet:
        return chosen_blocks(self.workspace, self.settings)

    def result_of(self, job: Job[Value], wait_s: float = 0.0) -> Value | None:
        """None while it is still at work: show `parts.progress`."""
        return job.peek(wait_s) if self.shows_progress else job.result()

    def with_settings(self, **changes: Any) -> "View":
        return replace(self, settings=self.settings.replace(**changes))

    def stating(self, **values: str) -> "View":
        """Its links then carry these, which another page would not assume."""
        return replace(self, values={**self.values, **values})

    def link(self, path: str, **changes: Any) -> str:
        """This view at another path. A change to None removes the key."""
        values = {
            key: value for key, value in {**self.values, **changes}.items() if value is not None
        }
        return self.prefix + path + (f"?{urlencode(values, safe=',')}" if values else "")

    def files_link(self, path: str, **more: Any) -> str:
        """For geometry, which only the view's files decide."""
        files = {key: self.values.get(key) for key in ("uploads", "example")}
        return replace(self, values={}).link(path, **files, **more)

    def export_link(self, name: str) -> str:
        box = self.bounds
        edges = box and f"{box.west:.5f},{box.south:.5f},{box.east:.5f},{box.north:.5f}"
        # A key of its own, so that a program that already asks with `lang` keeps its columns.
        headers = "ja" if self.settings.lang == "ja" and name.endswith(".csv") else None
        return self.link(f"export/{name}", bounds=edges, lang=self.settings.lang, headers=headers)


@dataclass(frozen=True)
class Page:
    """`update` returns its `Finding` under "finding", which fills the slots "headline",
    "key-figures" and "notes" unless it gives them too. It also returns other slots' children,
    figures by chart, the map's contents under "map", and the Export menu's links under "exports".
    A slot that no finding needs may be a function, which only the page calls. An export
    that is a table goes out as CSV, in the page's language."""

    path: str
    title: str
    shared_controls: tuple[str, ...]
    layout: Callable[[View, Panel], list[Any]]
    update: Callable[[View], Slots]
    tabs: Mapping[str, str] = field(default_factory=dict)
    exports: Mapping[str, Callable[[View], bytes | Iterator[bytes] | pd.DataFrame]] = field(
        default_factory=dict
    )
    follows_viewport: bool = False
    defaults: Mapping[str, str] = field(default_factory=dict)  # where the URL has no value

    @property
    def own_defaults(self) -> dict[str, str]:
        return {"tab": next(iter(self.tabs), ""), **self.defaults}
