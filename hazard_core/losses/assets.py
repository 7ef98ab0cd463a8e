"""What stands in some blocks, and who is there."""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.geometry import Points
from hazard_core.blocks.collapse import IS_WOOD
from hazard_core.blocks.fragility import CLASS_KEYS
from hazard_core.blocks.stock import MOST_IN_HOUSES, RESIDENTS_PER_HOUSE
from hazard_core.losses.conditions import Hour

KINDS = (IS_WOOD, ~IS_WOOD)
Pair = list[FloatArray]  # for wooden buildings, then for the others
TINY = 1e-12
_USERS_WHEN_ALL_HIGH = 90  # assumed: in a building, when all of them would be above floor 5
# The quantities that `scaling` can bring to an official figure.
SCALED = (
    "collapsed", "half_collapsed", "ignitions", "burned", "deaths_by_collapse", "deaths_by_fire",
    "injured", "seriously_injured", "without_water", "without_power", "evacuees", "in_shelters",
    "stranded", "debris_t", "direct_loss_yen",
)  # fmt: skip


def dot(first: Pair, second: Pair | tuple[float, float]) -> FloatArray:
    return first[0] * second[0] + first[1] * second[1]


@dataclass(frozen=True, eq=False)
class Assets:
    """What can be lost, with one row a block. It does not know which file it came from.

    Counts add up, so `pooled` can make one row of several: Σ buildings and Σ people, at their
    mean place and ground. Amplification is of PGV, from the survey's bedrock.

    >>> two = Assets.of_one_block(residents=300, wood_to1970=100)[np.zeros(2, int)]
    >>> two.buildings.shape, two.pooled(np.zeros(2, int)).residents.tolist()
    ((2, 14), [600.0])
    """

    buildings: FloatArray  # blocks by the 14 classes
    residents: FloatArray
    daytime: FloatArray
    fire_potential: FloatArray  # buildings times `fire.fire_spread`, so that it adds up
    area_ha: FloatArray
    liquefaction_class: IntArray  # into `ground.liquefaction.CLASSES`
    district: IntArray  # the blocks of one share their fire engines and water mains
    aged: FloatArray  # residents of 65 or more
    added_breakers: FloatArray  # buildings that a plan fits with one
    on_slopes: FloatArray  # buildings in the zones of steep slopes
    lon: FloatArray  # NaN where a block has no position, as is the next
    lat: FloatArray
    amplification: FloatArray
    factors: FloatArray  # blocks by `SCALED`, the same throughout a district; or by none

    @classmethod
    def of_one_block(cls, residents: float = 0, **buildings: float) -> "Assets":
        """For examples: 10 ha of firm ground in central Tokyo, with buildings by class."""
        counts = np.array([[buildings.get(key, 0.0) for key in CLASS_KEYS]])
        people, none, first = np.full(1, float(residents)), np.zeros(1), np.zeros(1, np.intp)
        lon, lat, ground = np.array([[139.8], [35.7], [1.0]])
        others = none, none + 10, first, first, none, none, none
        return cls(counts, people, people, *others, lon, lat, ground, np.ones((1, 0)))

    def scaled(
        self, key: str, values: FloatArray, whole: FloatArray | float | None = None
    ) -> FloatArray:
        """Times the factor of that quantity. The odds are scaled, where there is a `whole`."""
        if not self.factors.size:
            return values
        more = values * self.factors[:, SCALED.index(key)]
        return more if whole is None else more * whole / np.maximum(whole - values + more, TINY)

    @cached_property
    def points(self) -> Points:
        return Points(self.lon, self.lat)

    def __len__(self) -> int:
        return len(self.residents)

    def __getitem__(self, rows: np.ndarray | slice) -> "Assets":
        return Assets(*(getattr(self, each.name)[rows] for each in fields(self)))

    def pooled(self, groups: IntArray) -> "Assets":
        """A row for each group, in single precision. `groups` number the blocks from 0 up."""
        order = np.argsort(groups, kind="stable")
        starts = np.searchsorted(groups[order], np.arange(groups.max() + 1))
        columns = (getattr(self, each.name)[order] for each in fields(self))
        summed = Assets(
            *(
                np.add.reduceat(each, starts).astype("f4")
                if each.dtype.kind == "f"
                else each[starts]
                for each in columns
            )
        )

        def mean(values: FloatArray) -> FloatArray:
            weights = self.all_buildings
            return np.bincount(groups, weights * values) / np.bincount(groups, weights)

        ground = np.exp(mean(np.log(self.amplification)))
        place = {"lon": mean(self.lon), "lat": mean(self.lat), "amplification": ground}
        return replace(summed, **place, factors=self.factors[order[starts]].astype("f4"))

    @cached_property
    def _districts(self) -> tuple[IntArray, IntArray, IntArray]:
        order = np.argsort(self.district, kind="stable")
        own, starts = np.unique(self.district[order], return_index=True)
        return order, starts, np.searchsorted(own, self.district)

    def district_sums(self, values: FloatArray) -> FloatArray:
        """Blocks, on the last axis, summed by district."""
        order, starts, _ = self._districts
        return np.add.reduceat(values.take(order, axis=-1), starts, axis=-1)

    def for_blocks(self, by_district: FloatArray) -> FloatArray:
        return by_district.take(self._districts[2], axis=-1)

    def district_means(self, values: FloatArray) -> FloatArray:
        """By district, weighted by residents."""
        weights = self.residents + TINY
        return self.district_sums(values * weights) / self.district_sums(weights)

    @cached_property
    def fire_spread(self) -> FloatArray:
        return self.fire_potential / self.all_buildings

    @cached_property
    def users_per_other(self) -> FloatArray:
        """People by night and by day, for each building that is not of wood: a measure of size."""
        return (self.residents + self.daytime) / (self.standing[1] + 0.3 * self.standing[0])

    @cached_property
    def standing(self) -> Pair:
        """Buildings. Never zero, so that they can divide."""
        return [self.buildings @ kind + TINY for kind in KINDS]

    @cached_property
    def all_buildings(self) -> FloatArray:
        return self.standing[0] + self.standing[1]

    @cached_property
    def living(self) -> Pair:
        """Residents. Houses fill first, unless there is nowhere else to live."""
        houses, others = self.standing
        in_houses = np.minimum(RESIDENTS_PER_HOUSE * houses, MOST_IN_HOUSES * self.residents)
        in_houses = np.where(others < 1, self.residents, in_houses) * (houses > 2 * TINY)
        return [in_houses, self.residents - in_houses]

    def share_above(self, floor: int) -> FloatArray:
        """Of the people in buildings that are not of wood."""
        return np.minimum(self.users_per_other / _USERS_WHEN_ALL_HIGH, 0.7) ** (floor / 5)

    def inside(self, hour: Hour) -> Pair:
        """People indoors."""
        present = self.residents + hour.daytime * (self.daytime - self.residents)
        in_houses = hour.at_home * self.living[0]
        return [in_houses, np.maximum(hour.indoors * present - in_houses, 0)]
