"""The subcommands and their options. Values stay text here; `Settings` parses them."""

import argparse
import os
from importlib.metadata import version
from typing import NoReturn

from hazard_core.questions import QUESTIONS, SHAKING, SITE

_SETTING = "setting "
DATA_SETS = ("national", "tokyo", "census", "zones", "jma", "all")
# Where a command is given one of these, it does something else; so they show no default.
_WITHOUT_DEFAULT = ("pgv", "scenario", "budget", "budget_yen", "mix", "goal")


class _Help(argparse.HelpFormatter):
    """An option's help of `_SETTING` and a key is looked up only when it is printed, since
    `Settings` is slow to import."""

    def _get_help_string(self, action: argparse.Action) -> str | None:
        if not (action.help and action.help.startswith(_SETTING)):
            return action.help
        from hazard_core.settings.described import help_of

        key = action.help.removeprefix(_SETTING)
        return help_of(key, key not in _WITHOUT_DEFAULT).replace("%", "%%")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see --help)\n")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="tokyo-hazard", description="Earthquake hazard for greater Tokyo.")
    parser.add_argument("--version", action="version", version=version("tokyo-hazard"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: str, summary: str, *settings: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(
            name, help=summary, description=summary, allow_abbrev=False, formatter_class=_Help
        )
        sub.set_defaults(run=run)
        sub.add_argument(
            "--data", metavar="DIR", help="a folder of data files (or TOKYO_HAZARD_DATA)"
        )
        if name != "serve":
            form = sub.add_mutually_exclusive_group()
            form.add_argument("--json", action="store_true", help="print one JSON object")
            form.add_argument("--csv", action="store_true", help="print UTF-8 rows")
        for key in dict.fromkeys(settings):
            option = f"--{key.replace('_', '-')}"
            if key == "drill":
                sub.add_argument(option, action="store_const", const="1", help=_SETTING + key)
            else:
                sub.add_argument(option, help=_SETTING + key)
        return sub

    serve = command("serve", "serve:serve", "Run the dashboard.")
    serve.add_argument("--host", default=os.environ.get("TOKYO_HAZARD_HOST", "127.0.0.1"))
    serve.add_argument("--port", type=int, default=os.environ.get("TOKYO_HAZARD_PORT", "8050"))
    serve.add_argument(
        "--fetch",
        nargs="?",
        const="all",
        choices=DATA_SETS,
        help="download the missing official data while running (default: all)",
    )
    serve.add_argument(
        "--allow-fetch",
        action="store_const",
        const="1",
        help="let any visitor start the download of an area's official data",
    )

    fetch = command("fetch", "fetch:fetch_data", "Download official data into the data folder.")
    fetch.add_argument("set", choices=[*DATA_SETS, "area"], help="area is all that --area needs")
    fetch.add_argument(
        "--refresh", action="store_true", help="also fetch the files that are already there"
    )
    fetch.add_argument("--area", help="for census, zones and area: a prefecture, or greater-tokyo")
    for each in (serve, fetch):
        each.add_argument(
            "--mirror",
            metavar="URL",
            default=os.environ.get("TOKYO_HAZARD_MIRROR"),
            help="download from a server laid out as the data folder is (or TOKYO_HAZARD_MIRROR)",
        )

    chance = command(
        "probability", "recurrence:probability", "Chance of at least one event in a window."
    )
    chance.add_argument(
        "--process", type=str.lower, choices=["poisson", "bpt", "lognormal"], default="bpt"
    )
    chance.add_argument(
        "--interval", type=float, required=True, help="mean years (lognormal: median)"
    )
    chance.add_argument("--aperiodicity", type=float, help="for lognormal, the sigma of the log")
    chance.add_argument("--elapsed", type=float, help="years since the last event")
    chance.add_argument("--years", type=float, default=30, help="the window (default: 30)")

    curve = command("curve", "hazard:curve", "The hazard curve at one site.", *QUESTIONS["curve"])
    curve.add_argument("--band", action="store_true", help=_SETTING + "band")
    curve.add_argument("--disaggregate", metavar="LEVEL", dest="level", help=_SETTING + "level")

    many = command("map", "hazard:map_sites", "Hazard curves at many sites.", *QUESTIONS["map"])
    many.add_argument(
        "--sites", metavar="FILE", required=True, help="a list with coordinates or addresses"
    )
    many.add_argument(
        "--keep-columns", action="store_true", help="append the file's own columns and a note"
    )
    many.add_argument("--out", metavar="FILE", help="the CSV file to write (default: print)")

    spectrum = command(
        "spectrum",
        "spectrum:spectrum",
        "The uniform hazard spectrum at a site, beside the Building Standard Law's.",
        *QUESTIONS["spectrum"],
    )
    spectrum.add_argument("--sites", metavar="FILE", help="a list, instead of one site")
    spectrum.add_argument("--out", metavar="FILE", help="the CSV file to write (default: print)")

    blocks = command(
        "blocks",
        "blocks:blocks",
        "Damage and rank of each block.",
        *QUESTIONS["blocks"],
        "budget",
        *QUESTIONS["budget"],
        *SHAKING,
        *SITE,
    )
    blocks.add_argument("--inventory", metavar="FILE", help="building counts by block")
    blocks.add_argument(
        "--regression", action="store_true", help="fit the simplified method instead"
    )

    scenario = command(
        "scenario",
        "losses:scenario",
        "Damage and casualties in one earthquake.",
        *QUESTIONS["scenario"],
    )
    scenario.add_argument("scenario", metavar="NAME", help=_SETTING + "scenario")
    recorded = command(
        "recorded",
        "recorded:recorded",
        "Losses estimated from the readings of an earthquake that has happened.",
        *QUESTIONS["recorded"],
    )
    recorded.add_argument(
        "event",
        metavar="FILE|DATE",
        help="JMA's telegram, P2PQuake's JSON or a table of sensors; or latest, a date, a name or "
        "a size",
    )
    recorded.add_argument("--sites", metavar="FILE", help="give the intensity at these instead")
    recorded.add_argument("--out", metavar="FILE", help="with --sites, the CSV file to write")
    for each in (scenario, recorded):
        each.add_argument("--by-block", action="store_true", help="list blocks, without deaths")
        each.add_argument("--shelters", metavar="FILE", help="shelters with their capacities")
    losses = command(
        "losses",
        "losses:losses",
        "Expected losses in a window, the yearly loss, and the loss by return period.",
        *QUESTIONS["losses"],
    )
    plan = command(
        "plan",
        "plan:plan",
        "The cheapest way to a target, in --scenario or else over the window.",
        *QUESTIONS["plan"],
    )
    for each in (scenario, plan):
        each.add_argument(
            "--grid", metavar="FILE", help="a grid of intensity, for the scenario grid"
        )
        each.add_argument("--official", metavar="FILE", help="your own official figures")
    zones = command(
        "zones",
        "zones:zones",
        "People and buildings in the tsunami and landslide zones, and a tsunami's toll.",
        *QUESTIONS["zones"],
    )
    zones.add_argument("--shelters", metavar="FILE", help="shelters, to count in each depth")
    own = command(
        "portfolio",
        "portfolio:losses_of_list",
        "PML, yearly loss and days out of use for a list of buildings.",
        *QUESTIONS["portfolio"],
    )
    own.add_argument("buildings", metavar="FILE", help="a list of sites, or an OED location file")
    own.add_argument("--vulnerability", metavar="FILE", help="your own curves of loss")
    own.add_argument("--with", metavar="NAME", dest="head_office", help=_SETTING + "head_office")
    about = QUESTIONS["documents"]
    workbook = command("workbook", "documents:workbook", "An Excel workbook for a ward.", *about)
    deck = command("deck", "documents:deck", "A PowerPoint deck of a briefing.", *about)
    deck.add_argument("views", metavar="FILE", nargs="?", help="saved views (default: built in)")
    chapter = command(
        "chapter", "documents:chapter", "A Word chapter for a city's 地域防災計画.", *about
    )
    for each in (workbook, deck, chapter):
        each.add_argument("--shelters", metavar="FILE", help="shelters with their capacities")
        each.add_argument("--out", metavar="FILE", required=True, help="the file to write")
        each.add_argument(
            "--link",
            metavar="URL",
            default="http://127.0.0.1:8050",
            help="your dashboard's address, for the links",
        )
    for each in (scenario, recorded, losses, plan, zones, workbook, deck, chapter):
        each.add_argument("--inventory", metavar="FILE", help="building counts by block")
        each.add_argument("--landslide", metavar="FILE", help="MLIT's landslide zones")
        each.add_argument("--districts", metavar="FILE", help="polygons to sum the results by")
    for each in (zones, workbook, deck, chapter):
        each.add_argument("--tsunami", metavar="FILE", help="MLIT's tsunami zones")

    place = command("place", "places:place", "Find an address, station, postal code or mesh.")
    place.add_argument("query", metavar="QUERY", nargs="+")

    listed = command("catalogue", "studies:catalogue", "Summarise earthquake catalogues.")
    listed.add_argument("files", metavar="FILE", nargs="+")
    listed.add_argument(
        "--complete-from", type=float, metavar="M", help="fit b from here up (default: estimated)"
    )

    locate = command("locate", "studies:locate_event", "Locate an earthquake from intensities.")
    locate.add_argument("file", metavar="FILE", help="a table with lon, lat and intensity")
    locate.add_argument(
        "--attenuation", type=str.lower, choices=["honshu", "subduction"], default="honshu"
    )
    locate.add_argument("--bootstrap", action="store_true", help="add confidence ranges")

    command("observed", "studies:observed", "Hazard from observed shaking.", *QUESTIONS["observed"])

    pipes = command(
        "pipes", "pipes:pipes", "Pipe breaks, losses and measures.", *QUESTIONS["pipes"]
    )
    pipes.add_argument("file", metavar="FILE", nargs="?", help="default: an estimated network")
    pipes.add_argument("--assumptions", metavar="FILE", help="a TOML file of costs and factors")
    pipes.add_argument("--out", metavar="FILE", help="write each 50 m cell's breaks as CSV")

    command("reproduce", "studies:reproduce", "The five studies' figures beside ours.")
    return parser
