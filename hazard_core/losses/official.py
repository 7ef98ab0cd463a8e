"""Official damage estimates, and how far ours are from them."""

from dataclasses import dataclass
from functools import cache

import pandas as pd

from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.base.text import T, joined
from hazard_core.base.wording import rounded
from hazard_core.losses.wording import LABELS

CALIBRATED_SCENARIO = "south-central"
COMPARED = ("collapsed", "destroyed", "deaths")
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
_CAUSES = {
    "tama-east": T(
        "Our estimated rupture gives no intensity 6 upper in Tama, where Tokyo's gives it to a "
        "fifth of the land."
    ),
    "taisho": T(
        "Our equation takes the whole fault to shake alike, and gives intensity 6 upper to twice "
        "as much of the wards as Tokyo's simulation. Our fires also fall off more slowly than "
        "Tokyo's as the shaking weakens."
    ),
    "tachikawa": T(
        "Our area of intensity 6 upper is about as large as Tokyo's, but the rupture and Tama's "
        "old houses are placed by estimate, and 0.1 less intensity means a third fewer collapses."
    ),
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

    def gap_notes(self, scenario: str, ours: dict[str, float]) -> list[str]:
        ratios = {
            name: ours[name] / self.figures[name] for name in COMPARED if name in self.figures
        }
        far = [
            T("{quantity}, {ratio} times", quantity=LABELS[name], ratio=rounded(ratio))
            for name, ratio in ratios.items()
            if not 1 / _FAR_FROM <= ratio <= _FAR_FROM
        ]
        if not far:
            return []
        gaps = T("Ours are far from the official figures: {gaps}.", gaps=joined(far, T("; ")))
        is_tokyos = self.source is SOURCES["tokyo-2022"] and not self.is_second_hand
        return [gaps, *[_CAUSES[scenario]] * is_tokyos] if scenario in _CAUSES else [gaps]


@cache
def official_table() -> pd.DataFrame:
    path = BUILT_IN_DATA / "papers" / "official_losses.csv"
    return pd.read_csv(path, comment="#", dtype={"place": str})


@cache
def official_losses(scenario: str, time: str, place: str) -> Official | None:
    """`place` is the code of a prefecture or a municipality, or `greater-tokyo`."""
    table = official_table()
    own = table[(table["scenario"] == scenario) & (table["place"] == place)]
    own = own[(own["time"] == time) | (own["quantity"] == "collapsed")]
    if own.empty:
        return None
    own = own[own["source"] == own["source"].iloc[0]]
    return Official(
        SOURCES[own["source"].iloc[0]],
        dict(zip(own["quantity"], own["value"].tolist(), strict=True)),
        tuple(own["quantity"][own["is_derived"] == 1]),
        len(place) == 5,
    )
