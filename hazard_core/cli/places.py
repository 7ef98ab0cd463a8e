"""`place`."""

from argparse import Namespace

import pandas as pd

from hazard_core.answers.places import search_places
from hazard_core.cli.output import notify, show
from hazard_core.workspace import Workspace

_COLUMNS = ["name", "label", "lon", "lat", "precision", "exactness"]


def place(options: Namespace) -> None:
    found = search_places(Workspace.open(options.data), " ".join(options.query), limit=20)
    matches = [match.as_record() for match in found.matches]
    if not matches:
        notify([found.problem or "No place was found."])
    table = pd.DataFrame(matches, columns=_COLUMNS)
    if not options.csv:  # the readable table would round them
        table = table.astype({"lon": str, "lat": str})
    show(options, {"matches": matches, "ambiguous": found.is_ambiguous}, table)
