"""How long a ward's plan takes on its page, once that ward's ranks are on the screen."""

import time

from benchmarks.measuring import finish, report
from hazard_core.workspace import Workspace
from pages.frame.answering import answer_record
from pages.frame.menu import PAGES
from pages.frame.requests import Site

_PLACES = ("municipality=墨田区", "municipality=世田谷区", "area=kanagawa&municipality=藤沢市")
_PLANS = {
    "a target, in one earthquake": "tab=plan",
    "a target, over the window": "tab=plan&shaking=hazard&cut=0.4",
    "a sum": "tab=plan&budget_yen=5e9",
}


def main() -> None:
    site = Site(PAGES, Workspace(), "/")

    def seconds(query: str) -> float:
        start = time.perf_counter()
        assert not answer_record(site, {"path": "/blocks", "query": query})["failed"]
        return time.perf_counter() - start

    for place in _PLACES:
        seconds(place)
    for name, query in _PLANS.items():
        report(f"The slowest ward: {name}", max(seconds(f"{p}&{query}") for p in _PLACES), "s", 1)
    finish()


if __name__ == "__main__":
    main()
