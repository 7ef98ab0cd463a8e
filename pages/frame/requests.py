"""From what the browser sends to a `View`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import parse_qsl, urlencode

from pydantic import ValidationError

from hazard_core.base.cache import digest
from hazard_core.base.errors import InputError
from hazard_core.base.region import Region
from hazard_core.base.text import T
from hazard_core.settings import SettingError, Settings, query_values
from hazard_core.workspace import Workspace
from pages.kit.localise import language_of
from pages.kit.page import Page, View

# Keys of the URL that only the browser reads.
BROWSER_KEYS = ("view", "present", "slide", "bounds")


# Tabs that links and saved views may still name: each one's page and settings now.
MOVED_TABS = {
    ("blocks", "budget"): ("blocks", {"tab": "plan", "goal": "sum"}),
    ("blocks", "rebuild"): ("blocks", {"tab": "plan", "goal": "share"}),
    ("blocks", "regression"): ("simplified", {}),
    ("report", "summary"): ("story", {"tab": "losses"}),
    ("report", "earthquakes"): ("story", {"tab": "earthquakes"}),
    ("report", "needs"): ("story", {"tab": "needs"}),
}


def parse_bounds(edges: Sequence[Any] | None) -> Region | None:
    if not edges:
        return None
    try:
        west, south, east, north = map(float, edges)
        return Region(
            west=max(west, -179), south=max(south, -80), east=min(east, 179), north=min(north, 80)
        )
    except (ValueError, TypeError, ValidationError):
        raise InputError("bounds: give west, south, east and north in degrees.") from None


@dataclass(frozen=True)
class Site:
    """The pages, and the server's own data."""

    pages: Sequence[Page]
    workspace: Workspace
    prefix: str
    follows_folder: bool = False

    @cached_property
    def edition(self) -> str:
        """Names this state of the server's data."""
        return digest(*(f"{file.path} {file.stamp}" for file in self.workspace.files))[:12]

    def path_of(self, request: Mapping[str, Any]) -> str:
        return str(request["path"]).removeprefix(self.prefix.rstrip("/")).strip("/")

    def current(self, request: dict[str, Any]) -> dict[str, Any]:
        """The same request, unless it is for a tab that has moved."""
        pairs = parse_qsl(request["query"].removeprefix("?"))
        if not (moved := MOVED_TABS.get((self.path_of(request), dict(pairs).get("tab", "")))):
            return request
        path, changes = moved
        kept = [pair for pair in pairs if pair[0] not in ("tab", *changes)]
        query = urlencode([*kept, *changes.items()], safe=",")
        return request | {"path": self.prefix + path, "query": query}

    def page(self, request: Mapping[str, Any]) -> Page:
        path = self.path_of(request)
        for page in self.pages:
            if page.path == path:
                return page
        raise InputError("There is no page {path!r}.", path=path[:60])

    def view(
        self, request: Mapping[str, Any], page: Page | None = None, ignoring: Sequence[str] = ()
    ) -> View:
        values = query_values(request["query"], ignoring)
        known = {key: value for key, value in values.items() if key in Settings.model_fields}
        known = {**page.defaults, **known} if page else known
        if page and page.tabs and known.setdefault("tab", next(iter(page.tabs))) not in page.tabs:
            problem = T(
                "{value!r} is not one of {allowed}",
                value=known["tab"][:40],
                allowed=", ".join(page.tabs),
            )
            raise SettingError(T("{key}: {problem}.", key="tab", problem=problem), "tab")
        settings = Settings.parse({"lang": language_of(request), **known})
        bounds, origin = parse_bounds(request.get("bounds")), str(request.get("origin", ""))
        workspace, shows_progress = (
            self.workspace.for_view(settings),
            request.get("progress") is True,
        )
        return View(workspace, settings, values, self.prefix, bounds, origin, shows_progress)

    def lenient_view(self, request: Mapping[str, Any], page: Page | None) -> View:
        """Without whichever values are bad, so that the controls can still be drawn."""
        ignoring: list[str] = []
        while True:
            try:
                return self.view(request, page, ignoring)
            except SettingError as error:
                if set(error.keys) <= set(ignoring):
                    return self.view({**request, "query": ""}, page)
                ignoring += error.keys
