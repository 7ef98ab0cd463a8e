"""Which ground a point stands on: a J-SHIS cell, else its block's, else the type chosen."""

from dataclasses import dataclass

import numpy as np

from hazard_core.arrays import FloatArray, IntArray
from hazard_core.blocks.block_set import BlockSet
from hazard_core.geometry import Points
from hazard_core.ground_motion.amplification import (
    GROUND_CLASSES,
    JSHIS_BEDROCK_VS30_M_S,
    SURVEY_BEDROCK_VS30_M_S,
    bedrock_factor,
)
from hazard_core.readers.jshis import GroundGrid
from hazard_core.text import T, joined
from hazard_core.wording import percent

ORIGINS = ("assumed", "j-shis", "inventory", "official", "estimated")
ORIGIN_LABELS = {
    "assumed": T("the ground type that you chose, for want of data"),
    "j-shis": T("J-SHIS 250 m cells"),
    "inventory": T("your inventory, one value a block"),
    "official": T("the city's survey, one class a block"),
    "estimated": T("estimated classes, good to a few km at best"),
}


def resolution_note(shares: dict[str, float]) -> str:
    """`shares` is by origin."""
    origins = (
        T("{origin} ({share})", origin=ORIGIN_LABELS[name], share=percent(share))
        for name, share in shares.items()
    )
    return T("The ground is no finer than its data: {origins}.", origins=joined(origins, T("; ")))


@dataclass(frozen=True, eq=False)
class GroundSample:
    """The ground at some points."""

    known: FloatArray  # PGV amplification from the survey's bedrock; NaN where there are no data
    origin: IntArray  # into ORIGINS

    def amplification(self, bedrock_vs30_m_s: float, ground_type: str) -> FloatArray:
        """Surface PGV over PGV on the given bedrock."""
        filled = np.where(
            np.isnan(self.known), GROUND_CLASSES[ground_type].amplification, self.known
        )
        return filled * bedrock_factor(bedrock_vs30_m_s, SURVEY_BEDROCK_VS30_M_S)

    def shares(self) -> dict[str, float]:
        counts = np.bincount(self.origin, minlength=len(ORIGINS))
        return {name: n / counts.sum() for name, n in zip(ORIGINS, counts, strict=True) if n}


@dataclass(frozen=True)
class GroundMap:
    """Earlier layers take precedence."""

    grids: tuple[GroundGrid, ...]
    block_sets: tuple[BlockSet, ...]

    def sample(self, points: Points) -> GroundSample:
        known, origin = np.full(len(points), np.nan), np.zeros(len(points), dtype=np.intp)
        layers: list[GroundGrid | BlockSet] = [*self.grids, *self.block_sets]
        for layer in layers:
            open_ = np.flatnonzero(np.isnan(known))
            if isinstance(layer, GroundGrid):
                to_grid_bedrock = bedrock_factor(SURVEY_BEDROCK_VS30_M_S, JSHIS_BEDROCK_VS30_M_S)
                values, name = layer.at(points[open_]) * to_grid_bedrock, "j-shis"
            else:
                index = layer.containing(points[open_])
                values, name = np.where(index < 0, np.nan, layer.amplification[index]), layer.basis
            known[open_] = values
            origin[open_[~np.isnan(values)]] = ORIGINS.index(name)
        return GroundSample(known, origin)

    def block_at(self, point: Points) -> tuple[BlockSet, int] | None:
        for blocks in self.block_sets:
            if (index := int(blocks.containing(point)[0])) >= 0:
                return blocks, index
        return None
