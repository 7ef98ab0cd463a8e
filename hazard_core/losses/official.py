"""Official damage estimates, and how far ours are from them."""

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
COMPARED = ("collapsed", "burned", "destroyed", "deaths", "evacuees")
OF_SHAKING_ALONE = ("collapsed", "collapsed_by_liquefaction", "without_water")
_FAR_FROM = 1.5  # times


@dataclass(frozen=True)
class Source:
    label: str
    credit: str
    caveat: str = ""


SOURCES = {
    "tokyo-2022": Source(
        T("Tokyo's estimate"),
        T("Tokyo Metropolitan Government, damage estimate of 2022 (winter, wind 8 m/s)"),
    ),
    "cabinet-2013": Source(
        T("Cabinet Office's estimate"),
        T("Cabinet Office, damage estimate of 2013 (winter, wind 8 m/s)"),
        T(
            "The Cabinet Office's estimate is of an older stock, by an earlier method. Tokyo's own "
            "of 2022 is 0.58 of its figure for Tokyo."
        ),
    ),
    "kanagawa-2015": Source(
        T("Kanagawa's estimate"),
        T("Kanagawa Prefecture, damage estimate of 2015"),
        T("Kanagawa expects 12,530 more deaths by tsunami, which neither figure here includes."),
    ),
    "chiba-2016": Source(T("Chiba's estimate"), T("Chiba Prefecture, damage estimate of 2016")),
}


@dataclass(frozen=True, eq=False)
class Official:
    """One source's figures for one earthquake, place and hour."""

    source: Source
    figures: dict[str, float]
    derived: tuple[str, ...] = ()
    is_second_hand: bool = False

    @property
    def notices(self) -> list[str]:
        notes = [T("Official figures: {credit}.", credit=self.source.credit), self.source.caveat]
        if self.is_second_hand:
            notes.append(
                T("Tokyo's figures for this ward are as the ward or the press quote them.")
            )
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

    def gap_notes(self, ours: dict[str, float]) -> list[str]:
        far = [
            T("{quantity}, {ratio} times", quantity=LABELS[name], ratio=rounded(ratio))
            for name, ratio in self.ratios(ours).items()
            if name in COMPARED and (ratio > _FAR_FROM or ratio < 1 / _FAR_FROM)
        ]
        gaps = T("Ours are far from the official figures: {gaps}.", gaps=joined(far, T("; ")))
        return [gaps] if far else []


@cache
def official_table() -> pd.DataFrame:
    path = BUILT_IN_DATA / "papers" / "official_losses.csv"
    return pd.read_csv(path, comment="#", dtype={"place": str})


@lru_cache(maxsize=256)
def official_losses(scenario: str, time: str, place: str) -> Official | None:
    """`place` is the code of a prefecture or a municipality, or `greater-tokyo`. At a `time`
    for which there are none, only the figures that the shaking alone decides."""
    table = official_table()
    own = table[(table["scenario"] == scenario) & (table["place"] == place)]
    own = own[(own["time"] == time) | own["quantity"].isin(OF_SHAKING_ALONE)]
    if own.empty:
        return None
    own = own[own["source"] == own["source"].iloc[0]]
    return Official(
        SOURCES[own["source"].iloc[0]],
        dict(zip(own["quantity"], own["value"].tolist(), strict=True)),
        tuple(own["quantity"][own["is_derived"] == 1]),
        len(place) == 5,
    )
