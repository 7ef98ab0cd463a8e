"""The one table of what is lost. Settings, commands, routes, tables, maps and exports follow it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from hazard_core.base.arrays import FloatArray
from hazard_core.base.text import T
from hazard_core.losses import casualties, impact
from hazard_core.losses.impact import Impact


@dataclass(frozen=True)
class MapLayer:
    """A count is mapped per hectare, and a share as it is."""

    key: str
    label: str
    breaks: tuple[float, ...]


@dataclass(frozen=True)
class Quantity:
    """It has a `formula`, or is the sum of its `parts`."""

    key: str
    label: str
    unit: str
    formula: Callable[[Impact], FloatArray] | None = None
    parts: tuple[str, ...] = ()
    share_of: str = ""  # a field of `Exposure`: it then does not add up, but is averaged over that
    is_of_deaths: bool = False  # rounded in files, never under 10, and never for one block
    column: str = ""  # its heading in a table of municipalities, if it is one of the main ones
    has_curve: bool = False  # the chance of each size in a window can be asked for
    layer: MapLayer | None = None

    @property
    def adds_up(self) -> bool:
        return not self.share_of


_BUILDINGS_PER_HA = (0.1, 0.5, 2, 5)
_TABLE = (
    Quantity(
        "collapsed",
        T("Buildings collapsed"),
        "buildings",
        impact.collapsed,
        column=T("Collapsed"),
        has_curve=True,
        layer=MapLayer("collapsed", T("Collapsed per hectare"), _BUILDINGS_PER_HA),
    ),
    Quantity(
        "burned",
        T("Buildings burned, not collapsed"),
        "buildings",
        impact.burned,
        column=T("Burned"),
        layer=MapLayer("burned", T("Burned per hectare"), _BUILDINGS_PER_HA),
    ),
    Quantity(
        "destroyed",
        T("Collapsed or burned"),
        "buildings",
        parts=("collapsed", "burned"),
        has_curve=True,
    ),
    Quantity("half_collapsed", T("Buildings half-collapsed"), "buildings", impact.half_collapsed),
    Quantity(
        "deaths",
        T("Deaths"),
        "people",
        parts=("deaths_by_collapse", "deaths_by_fire"),
        is_of_deaths=True,
        column=T("Deaths"),
        has_curve=True,
    ),
    Quantity(
        "deaths_by_collapse",
        T("Deaths by collapse"),
        "people",
        casualties.deaths_by_collapse,
        is_of_deaths=True,
    ),
    Quantity(
        "deaths_by_fire",
        T("Deaths by fire"),
        "people",
        casualties.deaths_by_fire,
        is_of_deaths=True,
    ),
    Quantity("injured", T("Injured"), "people", casualties.injured, column=T("Injured")),
    Quantity(
        "evacuees",
        T("Evacuees"),
        "people",
        casualties.evacuees,
        column=T("Evacuees"),
        has_curve=True,
        layer=MapLayer("evacuees", T("Evacuees per hectare"), (1, 5, 20, 50)),
    ),
    Quantity("debris_t", T("Debris (t)"), "t", impact.debris_t),
    Quantity(
        "liquefied_share",
        T("Share of the ground that liquefies"),
        "share",
        impact.liquefied,
        share_of="area_ha",
        layer=MapLayer(
            "liquefaction", T("Share of the ground that liquefies"), (0.01, 0.05, 0.1, 0.2)
        ),
    ),
)
QUANTITIES = {each.key: each for each in _TABLE}
COUNTS = {key: each for key, each in QUANTITIES.items() if each.adds_up}
SHARES = {key: each for key, each in QUANTITIES.items() if not each.adds_up}
DEATH_KEYS = tuple(key for key, each in QUANTITIES.items() if each.is_of_deaths)
MAPPED = {each.layer.key: each for each in _TABLE if each.layer}
FORMULAS = {key: each.formula for key, each in COUNTS.items() if each.formula}
# Programs may unpack these, and read files' columns by position.
_RELEASED_ORDER = (
    "collapsed", "half_collapsed", "burned", "deaths_by_collapse", "deaths_by_fire", "injured",
    "evacuees", "debris_t",
)  # fmt: skip


class Losses:
    """Each of `COUNTS` as an attribute, in arrays of one shape."""

    def __init__(self, by_formula: Mapping[str, FloatArray]) -> None:
        self._named = {key: by_formula[key] for key in _RELEASED_ORDER}
        for key in ("destroyed", *COUNTS):
            if key not in self._named:
                first, *others = (by_formula[part] for part in COUNTS[key].parts or (key,))
                self._named[key] = sum(others, first)

    @classmethod
    def of(cls, own: Impact) -> "Losses":
        return cls({key: formula(own) for key, formula in FORMULAS.items()})

    @classmethod
    def from_stack(cls, stack: FloatArray) -> "Losses":
        """The first axis runs over `FORMULAS`."""
        return cls(dict(zip(FORMULAS, stack, strict=True)))

    def stack(self) -> list[FloatArray]:
        return [self._named[key] for key in FORMULAS]

    def by_name(self) -> dict[str, FloatArray]:
        return dict(self._named)

    def __getattr__(self, key: str) -> FloatArray:
        if key not in COUNTS:
            raise AttributeError(key)
        return self._named[key]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *COUNTS]

    def __iter__(self) -> Iterator[FloatArray]:
        return (self._named[key] for key in _RELEASED_ORDER)

    def __getitem__(self, position: int) -> FloatArray:
        return self._named[_RELEASED_ORDER[position]]

    def _asdict(self) -> dict[str, FloatArray]:
        return dict(zip(_RELEASED_ORDER, self, strict=True))
