"""A gas network under one earthquake's shaking, by the network study's model."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hazard_core.base.arrays import FloatArray
from hazard_core.base.cache import keep_latest
from hazard_core.base.geometry import Points
from hazard_core.ground.ground_map import GroundMap
from hazard_core.ground.liquefaction import susceptibility
from hazard_core.ground_motion.measures import SI_PER_PGV, pgv_from_intensity
from hazard_core.losses.liquefaction import chance_in_cell
from hazard_core.losses.shaking.field import ShakingField
from hazard_core.network.assumptions import Assumptions
from hazard_core.network.breaks import require_known_materials
from hazard_core.network.pipes import Network

_CELLS_ACROSS = 10  # of 50 m, that are shaken as one


@dataclass(frozen=True, eq=False)
class _Pools:
    table: pd.DataFrame  # block, mix, liquefaction (as stated), length_km and susceptibility
    points: Points
    amplification: FloatArray


@keep_latest(1, may_drop=True)
def _pooled(network: Network, ground: GroundMap) -> _Pools:
    keys = {name: getattr(network, name) for name in ("block", "mix", "liquefaction")}
    keys |= {"east": network.column // _CELLS_ACROSS, "north": network.row // _CELLS_ACROSS}
    pieces = pd.DataFrame(keys).assign(length_km=network.length_km, first=np.arange(len(network)))
    table = pieces.groupby(list(keys), as_index=False).agg({"length_km": "sum", "first": "first"})
    points = network.centres(table["first"].to_numpy())
    sample = ground.sample(points)
    table["susceptibility"] = susceptibility(ground, points, sample=sample).level
    return _Pools(table, points, sample.from_survey_bedrock)


def gas_districts(
    network: Network, ground: GroundMap, field: ShakingField, assumptions: Assumptions
) -> pd.DataFrame:
    """Each supply block that the field reaches: name, lon, lat, length_km, mean si_cm_s, breaks
    and is_shut_off. The most shaken is first."""
    require_known_materials(network, assumptions)
    pools = _pooled(network, ground)
    own, intensity = pools.table, field.at(pools.points, pools.amplification).intensity
    si_cm_s = SI_PER_PGV * pgv_from_intensity(np.minimum(intensity, 7.2))
    factors = network.mixes.to_numpy() @ [assumptions.material_factors[m] for m in network.mixes]
    partly, wholly = assumptions.partial_liquefaction, assumptions.total_liquefaction
    unstated = 1 + (partly - 1) * chance_in_cell(own["susceptibility"].to_numpy(), intensity)
    on_ground = np.choose(own["liquefaction"], [unstated, 1, partly, wholly])
    per_km = assumptions.function.breaks_per_km(si_cm_s) * factors[own["mix"]] * on_ground
    values = {"lon": pools.points.lon, "lat": pools.points.lat, "si_cm_s": si_cm_s}
    table = pd.DataFrame(values).assign(breaks=assumptions.damage_scale * per_km, length_km=1.0)
    table = table.mul(own["length_km"], axis=0).dropna().groupby(own["block"]).sum()
    table = table[table["length_km"] > 0]
    table[list(values)] = table[list(values)].div(table["length_km"], axis=0)
    table.insert(0, "name", [network.block_names[block] for block in table.index])
    table["is_shut_off"] = table["si_cm_s"] >= assumptions.threshold_cm_s
    return table.sort_values("si_cm_s", ascending=False, ignore_index=True)
