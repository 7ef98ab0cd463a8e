"""Official damage estimates, and how far ours are from them."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache

import pandas as pd

from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.base.text import T, joined
from hazard_core.base.wording import rounded
from hazard_core.losses.wording import LABELS

CALIBRATED_SCENARIO = "south-central"
CALIBRATED = (
    "ignitions", "burned", "without_water", "water_days", "power_days", "evacuees",
    "direct_loss_yen",
)  # fmt: skip
OF_SHAKING_ALONE = ("collapsed", "collapsed_by_liquefaction", "without_water")
_FAR_FROM = 1.5  # times


@dataclass(frozen=True)
class Source:
    label: str
    credit: str
    caveat: str = ""
    is_replaced: bool = False  # it is shown, but nothing is compared with it or scaled to it


SOURCES = {
    "tokyo-2022": Source(
        T("Tokyo's estimate of 2022"),
        T("Tokyo Metropolitan Government, damage estimate of May 2022 (winter, wind 8 m/s)"),
    ),
    "cabinet-2025": Source(
        T("Cabinet Office's estimate of 2025"),
        T("Cabinet Office, damage estimate of 19 December 2025 (winter, wind 8 m/s)"),
    ),
    "kanagawa-2025": Source(
        T("Kanagawa's estimate of 2025"),
        T("Kanagawa Prefecture, damage estimate of 26 March 2025 (winter)"),
    ),
    "kanagawa-2015": Source(
        T("Kanagawa's estimate of 2015, since replaced"),
        T("Kanagawa Prefecture, damage estimate of 2015"),
        T("Its figures for each city in 2025 are not at hand. Upload them to plan from them."),
        is_replaced=True,
    ),
    "chiba-2016": Source(
        T("Chiba's estimate of 2016"), T("Chiba Prefecture, damage estimate of 2016")
    ),
}


@dataclass(frozen=True, eq=False)
class Official:
    """One source's figures for one earthquake, place and hour."""

    source: Source
    figures: dict[str, float]
    derived: tuple[str, ...] = ()
    is_second_hand: bool = False
    deaths_with_tsunami: float | None = None

    @property
    def notices(self) -> list[str]:
        notes = [T("Official figures: {credit}.", credit=self.source.credit), self.source.caveat]
        if self.is_second_hand:
            notes.append(T("These figures are as the municipality or the press quote them."))
        if self.derived:
            names = joined([LABELS[each] for each in self.derived], T("; "))
            notes.append(
                T("Of the official figures, these are sums or differences: {names}.", names=names)
            )
        return [each for each in notes if each]

    def ratios(self, ours: dict[str, float]) -> dict[str, float]:
        return {
            key: ours[key] / count for key, count in self.figures.items() if count and key in ours
        }


def gap_note(place: str, source: Source, ratios: dict[str, float], is_moved: bool) -> str:
    """Empty unless ours are far from some figure. A moved earthquake has no ratio to give."""
    far = {key: each for key, each in ratios.items() if not 1 / _FAR_FROM <= each <= _FAR_FROM}
    if not far:
        return ""
    if is_moved:
        gaps: list[str] = [
            T("{quantity}, higher", quantity=LABELS[key])
            if each > 1
            else T("{quantity}, lower", quantity=LABELS[key])
            for key, each in far.items()
        ]
        return T(
            "Before it was moved, ours for {place} were far from {source}: {gaps}.",
            place=place,
            source=source.label,
            gaps=joined(gaps, T("; ")),
        )
    gaps = [
        T("{quantity}, {ratio} times", quantity=LABELS[key], ratio=rounded(each))
        for key, each in far.items()
    ]
    return T(
        "For {place}, ours are far from {source}: {gaps}.",
        place=place,
        source=source.label,
        gaps=joined(gaps, T("; ")),
    )


@cache
def official_table() -> pd.DataFrame:
    path = BUILT_IN_DATA / "papers" / "official_losses.csv"
    return pd.read_csv(path, comment="#", dtype={"place": str})


@cache
def _by_case() -> dict[Hashable, pd.DataFrame]:
    return dict(iter(official_table().groupby(["scenario", "place"])))


def official_losses(scenario: str, time: str, place: str) -> Iterator[Official]:
    """`place` is the code of a prefecture or a municipality, or `greater-tokyo`. At a `time`
    for which there are none, only the figures that the shaking alone decides."""
    if (scenario, place) in _by_case():
        yield from _at_hour(scenario, time, place)


@lru_cache(maxsize=256)
def _at_hour(scenario: str, time: str, place: str) -> list[Official]:
    table, found = _by_case()[scenario, place], []
    table = table[(table["time"] == time) | table["quantity"].isin(OF_SHAKING_ALONE)]
    for name, own in table.groupby("source", sort=False):
        figures = dict(zip(own["quantity"], own["value"].tolist(), strict=True))
        with_tsunami = figures.pop("deaths_with_tsunami", None)
        derived = tuple(own["quantity"][own["is_derived"] == 1])
        is_second_hand = len(place) == 5 or name == "cabinet-2025"
        found.append(Official(SOURCES[str(name)], figures, derived, is_second_hand, with_tsunami))
    return found
