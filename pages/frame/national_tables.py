"""Run with a data folder, this fills the disk cache with the tables that `jshis` needs first."""

import sys
from pathlib import Path

from hazard_core.workspace import Workspace
from hazard_core.workspace.national import JSHIS
from pages.frame.answering import answer
from pages.frame.menu import PAGES
from pages.frame.requests import Site

if __name__ == "__main__":
    site = Site(PAGES, Workspace.open(Path(sys.argv[1])), "/")
    for path in ("/", "/map"):
        answer(site, {"path": path, "query": f"model={JSHIS}"})
