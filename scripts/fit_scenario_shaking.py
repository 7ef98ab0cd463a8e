"""Fits data/scenario_corrections.csv. The argument is a folder with Tokyo's survey and small areas.

The data are counts of sites in each class of intensity, by municipality. Each site is taken to be
in any of its municipality's blocks, and to differ from the block by a little. The report's shares
of land at 6 upper or more count too, since the sites are few in the eastern wards. Each correction
is the smallest that predicts municipalities left out within one standard error of the best. No
figure of loss is read.
"""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.special import ndtr

from hazard_core.base.arrays import BoolArray, FloatArray
from hazard_core.base.geometry import Points
from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.blocks.block_set import BlockSet
from hazard_core.hazard.calibration import CORRECTIONS_FILE, bumps
from hazard_core.hazard.named_scenarios import TOKYO_FOUR, find_scenario
from hazard_core.shaking.rupture import RuptureField, scenario_motion
from hazard_core.workspace import Workspace
from scripts.fit_stock import FIRST_TAMA_CODE

CLASSES_FILE = BUILT_IN_DATA / "papers" / "tokyo_2022_intensity.csv"
_EDGES = np.array([-9, 4.5, 5.0, 5.5, 6.0, 19])
_SITE_SIGMA = 0.12  # assumed
_MOST_SITES = 6  # heritage sites stand in clusters, so many count for little more than a few
_REACH_KM, _SIZES, _FOLDS = 13.0, (0.03, 0.06, 0.12, 0.24), 5
_SHARES_AT_6_UPPER = {  # in the wards or not, and the share (the report, p. 27)
    "south-central": (True, 0.6),
    "tama-east": (False, 0.2),
    "taisho": (True, 0.2),
    "tachikawa": (False, 0.2),
}
_SHARE_SIGMA = 0.03  # they are given to a tenth
_STEP = 0.01
_UNSURVEYED_HA = 45_000  # Tama's mountains, which have no blocks


class Fit:
    def __init__(self, key: str, blocks: BlockSet) -> None:
        table = pd.read_csv(CLASSES_FILE).query("scenario == @key").set_index("code")
        counts = table[table.index.isin(blocks.codes)].iloc[:, 2:]
        sites = counts.to_numpy().sum(axis=1, keepdims=True)
        self.counts = counts.to_numpy() / (1 + sites / _MOST_SITES)
        self.members = (blocks.codes == counts.index.to_numpy()[:, None]).astype(float)
        self.members /= self.members.sum(axis=1, keepdims=True)
        in_wards, self.share = _SHARES_AT_6_UPPER[key]
        areas = blocks.stock_with(None).area_ha * ((blocks.codes < FIRST_TAMA_CODE) == in_wards)
        self.land = areas / (areas.sum() + (not in_wards) * _UNSURVEYED_HA)
        field = RuptureField(replace(find_scenario(None, key), correction=None), scenario_motion())
        self.plain, more = (
            field.at(blocks.points, blocks.amplification * np.exp(step)).intensity
            for step in (0, _STEP)
        )
        self.slope = (more - self.plain) / _STEP

    def misfit(self, shift: FloatArray, used: BoolArray) -> tuple[float, FloatArray]:
        """Minus the log likelihood of those municipalities, and its gradient by block."""
        z = (_EDGES - (self.plain + self.slope * shift)[:, None]) / _SITE_SIGMA
        shares = self.members[used] @ np.diff(ndtr(z)) + 0.005  # a site may be misplaced
        rise = -np.diff(np.exp(-(z**2) / 2)) / np.sqrt(2 * np.pi) / _SITE_SIGMA
        gradient = -((self.members[used].T @ (self.counts[used] / shares)) * rise).sum(axis=1)
        return float(-(self.counts[used] * np.log(shares)).sum()), gradient * self.slope

    def heights(self, basis: FloatArray, size: float, used: BoolArray) -> FloatArray:
        def loss(scaled: FloatArray) -> tuple[float, FloatArray]:
            misfit, gradient = self.misfit(size * basis @ scaled, used)
            z = (self.plain + self.slope * (size * basis @ scaled) - 6) / _SITE_SIGMA
            gap = (self.land @ ndtr(z) - self.share) / _SHARE_SIGMA
            rise = self.slope * np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) / _SITE_SIGMA
            gradient = gradient + gap / _SHARE_SIGMA * self.land * rise
            return float(misfit + (gap**2 + scaled @ scaled) / 2), size * gradient @ basis + scaled

        return size * minimize(loss, np.zeros(basis.shape[1]), jac=True, method="L-BFGS-B").x

    def held_out_misfits(self, basis: FloatArray, size: float) -> FloatArray:
        """By municipality."""
        each = np.arange(len(self.counts))
        shifts = [basis @ self.heights(basis, size, each % _FOLDS != n) for n in range(_FOLDS)]
        return np.array([self.misfit(shifts[n % _FOLDS], each == n)[0] for n in each])

    def best_size(self, basis: FloatArray) -> tuple[float, float]:
        """With its misfit on those left out."""
        misfits = {size: self.held_out_misfits(basis, size) for size in _SIZES}
        best = min(misfits.values(), key=np.sum)
        excess = {size: own - best for size, own in misfits.items()}
        size = next(s for s, e in excess.items() if e.sum() <= e.std() * np.sqrt(len(e)))
        return size, float(misfits[size].sum())


def _centres(points: Points, reach_km: float) -> Points:
    """A lattice, wherever it is near a block."""
    steps = 0.7 * reach_km / np.array([90.3, 111.2])
    cells = np.unique(np.round(np.column_stack([points.lon, points.lat]) / steps), axis=0)
    return Points.at(*(cells * steps).round(3).T)


def main(folder: str) -> None:
    blocks = Workspace.open(folder).blocks
    if blocks.basis != "official" or np.isnan(blocks.points.lon).any():
        sys.exit(f"{folder} needs the survey, with a position for every block.")
    centres, heights = _centres(blocks.points, _REACH_KM), {}
    basis = bumps(blocks.points, centres, np.array(_REACH_KM))
    for key in TOKYO_FOUR:
        fit = Fit(key, blocks)
        (size, misfit), everywhere = fit.best_size(basis), np.ones(len(fit.counts), bool)
        heights[key] = fit.heights(basis, size, everywhere)
        shift, plain = (
            fit.slope * (basis @ heights[key]),
            fit.misfit(np.zeros(len(blocks)), everywhere)[0],
        )
        print(f"{key}: size {size}, {shift.min():+.2f} to {shift.max():+.2f} in intensity")
        print(f"  misfit {misfit:.0f} on those left out, and {plain:.0f} uncorrected")
    table = pd.DataFrame({"lon": centres.lon, "lat": centres.lat, "reach_km": _REACH_KM, **heights})
    table.round(4).to_csv(CORRECTIONS_FILE, index=False)


if __name__ == "__main__":
    main(sys.argv[1])
