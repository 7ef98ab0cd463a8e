"""A list's buildings on their ground, with what is missing filled in."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hazard_core.base.arrays import FloatArray, IntArray
from hazard_core.base.geometry import Points
from hazard_core.base.text import T, joined
from hazard_core.blocks.fragility import ASSUMED_MIX
from hazard_core.formats.cells import listed
from hazard_core.ground.liquefaction import basis_note, susceptibility
from hazard_core.places.areas import area_holding
from hazard_core.places.borders import in_kanto
from hazard_core.places.gazetteer import nearest_town_rows, towns
from hazard_core.places.sites import SiteList
from hazard_core.portfolio.buildings import Buildings
from hazard_core.portfolio.cells import folded
from hazard_core.portfolio.classes import SPARED_INTENSITY, class_mix, remarks
from hazard_core.portfolio.over_time import BuildingRisks
from hazard_core.portfolio.stated import Stated
from hazard_core.settings import SettingError
from hazard_core.sources.model import SourceModel
from hazard_core.workspace.area_blocks import blocks_in
from hazard_core.workspace.workspace import Workspace


@dataclass(frozen=True)
class Setup:
    """What the buildings' shaking rests on, beside the window."""

    workspace: Workspace
    model: SourceModel
    is_on_surface: bool
    ground_type: str


@dataclass(frozen=True, eq=False)
class ListedBuildings:
    """`buildings` are the `rows` that can have a result, in an order of their own, so that the
    file's order changes nothing."""

    setup: Setup
    sites: SiteList
    stated: list[Stated]  # for every row
    rows: IntArray
    buildings: Buildings
    reasons: dict[int, str]  # why a row has no result
    notices: list[str]

    @property
    def has_values(self) -> bool:
        return any(self.stated[row].value_yen for row in self.rows)

    @property
    def is_example(self) -> bool:
        return self.setup.workspace.of_kind("sites")[-1].origin == "example"

    @cached_property
    def risks(self) -> BuildingRisks:
        return BuildingRisks(self.setup.model, self.buildings)

    @cached_property
    def notes(self) -> list[str]:
        """For every row: why it has no result, or else what was assumed."""
        return [
            self.reasons.get(n) or joined([*remarks(own), self.sites.note(n)], T("; "))
            for n, own in enumerate(self.stated)
        ]

    def assumed(self, row: int) -> str:
        """As `notes`, without how it was placed unless that is in doubt."""
        doubt = self.sites.doubts.get(row, "")
        return self.reasons.get(row) or joined([*remarks(self.stated[row]), doubt], T("; "))

    def row_named(self, typed: str, key: str) -> int:
        """`key` is the setting that it came from."""
        found = [n for n, own in enumerate(self.stated) if folded(own.name) == folded(typed)]
        numbers = self.sites.row_numbers
        found = found or [n for n, number in enumerate(numbers) if typed.strip() == f"#{number}"]
        if len(found) == 1 and found[0] not in self.reasons:
            return found[0]
        problem = T(
            "No building of {file} is named {name!r}.", file=self.sites.file_name, name=typed[:60]
        )
        if len(found) > 1:
            rows = listed([f"#{numbers[n]}" for n in found])
            problem = T(
                "Several buildings are named {name!r}. Give one of {rows}.",
                name=typed[:60],
                rows=rows,
            )
        elif found:
            problem = T(
                "{name} has no result: {reason}.", name=typed[:60], reason=self.reasons[found[0]]
            )
        raise SettingError(problem, key)

    @cached_property
    def keys(self) -> list[str]:
        """For every row, what `row_named` takes. The example's names change with the language."""
        longest = 0 if self.is_example else 60
        names = [folded(each.name) for each in self.stated]
        is_taken = dict(zip(*np.unique(names, return_counts=True), strict=True))
        return [
            str(own.name) if is_taken[name] == 1 and 0 < len(name) < longest else f"#{number}"
            for own, name, number in zip(self.stated, names, self.sites.row_numbers, strict=True)
        ]


def _local_stock(workspace: Workspace, points: Points) -> FloatArray:
    """Points by classes: the buildings of each one's municipality, or outside Kanto a usual mix."""
    found, inside = np.tile(ASSUMED_MIX, (len(points), 1)), np.flatnonzero(in_kanto(points))
    codes = towns()["city_code"].to_numpy()[nearest_town_rows(points[inside])]
    for code in np.unique(codes).tolist():
        blocks = blocks_in(workspace, area_holding(code))
        if code in blocks.rows_by_code:
            stock = blocks.stock_with(None).buildings[blocks.rows_by_code[code]]
            found[inside[codes == code]] = stock.sum(axis=0) + 1e-9
    return found


def placed(
    setup: Setup, stated: list[Stated], points: Points, in_yen: bool
) -> tuple[Buildings, list[str]]:
    """With notices. Without yen, each weighs the same."""
    workspace, curves = setup.workspace, setup.workspace.latest("vulnerability")
    amplification, classes, notices = np.ones(len(points)), np.zeros(len(points), int), []
    if setup.is_on_surface:
        sample = workspace.ground.sample(points, setup.ground_type)
        amplification = sample.amplification(setup.model.ground_motion.bedrock_vs30_m_s)
        ground = susceptibility(workspace.ground, points, setup.ground_type, sample)
        classes, notices = ground.level.astype(int), [basis_note(ground.shares())]
    local = np.tile(ASSUMED_MIX, (len(points), 1))
    lacking = [
        n for n, own in enumerate(stated) if not (own.curve or (own.structure and own.built))
    ]
    if lacking:
        local[lacking] = _local_stock(workspace, points[np.array(lacking)])
    names = list(curves.points) if curves else []
    buildings = Buildings(
        points,
        amplification,
        classes,
        np.array([class_mix(*each) for each in zip(stated, local, strict=True)]),
        np.array([SPARED_INTENSITY.get(each.seismic, 0.0) for each in stated]),
        np.array([names.index(each.curve) if each.curve else -1 for each in stated]),
        np.array([(each.value_yen or 0.0) if in_yen else 1 / len(stated) for each in stated]),
        curves,
    )
    return buildings, notices
