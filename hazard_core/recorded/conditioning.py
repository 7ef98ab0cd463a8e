"""The intensity between stations: an equation's trend, the ground, and the kriged rest."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
import scipy

from hazard_core.base.arrays import BoolArray, FloatArray
from hazard_core.base.geometry import EARTH_RADIUS_KM, Points
from hazard_core.base.schema import Tectonic
from hazard_core.ground.ground_map import GroundMap
from hazard_core.ground_motion.measures import JMA
from hazard_core.ground_motion.scales import convert_magnitude
from hazard_core.ground_motion.si_midorikawa import SiMidorikawa1999
from hazard_core.hazard.scenario import Scenario, placed_scenario
from hazard_core.places.land import is_sea
from hazard_core.recorded.kriging import Covariance, Kriging, as_reading
from hazard_core.recorded.readings import Hypocentre, Readings, is_possible
from hazard_core.recorded.stations import TERM_SIGMA, is_listed_position, terms_at

ABOUT_THE_EQUATION: Covariance = ((0.2, 8), (0.3, 60), (0.4, np.inf))
# With no equation, the fall of shaking with distance is left to the field.
STATIONS_ALONE: Covariance = ((0.2, 8), (0.9, 300), (1.0, np.inf))
READING_SIGMA = 0.19  # of one reading at a station whose term is known
# As Kanto's stations differ from their neighbours, from intensity 3.5 up.
INTENSITY_PER_LN_AMPLIFICATION = 0.65
_USUAL_AMPLIFICATION = 1.8
_ABSURD_SIGMAS, _ABSURD_GAP = 4.5, 1.5
_FEWEST_TO_JUDGE, _STATIONS_FOR_SCALE = 4, 100
REACH_KM = 30.0
_DEAD_BELOW, _DEAD_GAP, _DEAD_WITHIN_KM, _NEAREST_TO_JUDGE = 1.5, 3.0, 25.0, 24
_MOTION = SiMidorikawa1999(bedrock_vs30_m_s=500)


def ground_effect(amplification: FloatArray) -> FloatArray:
    """In intensity, for an amplification of PGV from the survey's bedrock."""
    return INTENSITY_PER_LN_AMPLIFICATION * np.log(amplification / _USUAL_AMPLIFICATION)


def effect_under(ground: GroundMap, points: Points) -> FloatArray:
    """A listed position stands for its whole minute of arc, so it takes that cell's mean."""
    effect = ground_effect(ground.sample(points).from_survey_bedrock)
    if (listed := np.flatnonzero(is_listed_position(points))).size:
        east, north = np.array([[-1, -1, 1, 1], [-1, 1, -1, 1]])[:, :, None] / 180
        corners = Points.at(points.lon[listed] + east, points.lat[listed] + north)
        around = ground_effect(ground.sample(corners).from_survey_bedrock).reshape(4, -1)
        effect[listed] = (effect[listed] + around.sum(axis=0)) / 5
    return effect


def site_effects(
    ground: GroundMap,
    points: Points,
    names: pd.Series | None = None,
) -> tuple[FloatArray, FloatArray]:
    """What each instrument's own site adds to the field, and the variance of its reading. Terms
    are fitted on the built-in ground, so a station that has one keeps that ground."""
    term, known = terms_at(points, names)
    effect, has_term = term.copy(), term != 0
    for rows, own in ((has_term, GroundMap((), ())), (~has_term, ground)):
        if rows.any():
            effect[rows] += effect_under(own, points[rows])
    return effect, READING_SIGMA**2 + (1 - known) * TERM_SIGMA**2


@lru_cache(maxsize=8)
def rupture_at(at: Hypocentre) -> Scenario:
    is_crustal = at.depth_km <= 25 and not (at.lon > 140.5 and is_sea(Points.at(at.lon, at.lat))[0])
    tectonic: Tectonic = "crustal" if is_crustal else "interface"
    magnitude_mw = float(convert_magnitude(np.array(at.magnitude_mj), "mj", "mw", tectonic))
    return placed_scenario("recorded", at.lon, at.lat, max(at.depth_km, 5), magnitude_mw, tectonic)


def trend(hypocentre: Hypocentre | None, points: Points) -> FloatArray:
    """Si & Midorikawa's intensity on usual ground. Zero without a hypocentre."""
    if hypocentre is None:
        return np.zeros(len(points))
    usual = np.full(len(points), _USUAL_AMPLIFICATION)
    return rupture_at(hypocentre).median(_MOTION, JMA, points, usual)


@dataclass(frozen=True, eq=False)
class Conditioned:
    """`is_absurd` marks the readings that are left out. `scales` multiply the sigmas near each
    of the others, by how well the stations around it predict each other."""

    readings: Readings
    kriging: Kriging
    offset: float
    is_absurd: BoolArray
    scales: FloatArray

    def on_usual_ground(
        self, points: Points, noise: FloatArray | float = 0.0
    ) -> tuple[FloatArray, FloatArray]:
        """The smooth field's intensity, and its sigma with that much variance added. Without a
        hypocentre, both are NaN beyond `REACH_KM` of every station."""
        (mean, variance), (distance_km, row) = self.kriging.at(points), self.kriging.nearest(points)
        intensity = trend(self.readings.hypocentre, points) + self.offset + mean
        sigma = self.scales[row] * np.sqrt(variance + noise)
        is_known = (distance_km <= REACH_KM) | (self.readings.hypocentre is not None)
        return np.where(is_known, intensity, np.nan), np.where(is_known, sigma, np.nan)


def _without_absurd(kriging: Kriging) -> tuple[BoolArray, FloatArray]:
    """Which values are kept, and their scores. An absurd value makes its neighbours look odd too,
    so only the worst of a neighbourhood goes in each round."""
    kept = np.ones(len(kriging.points), bool)
    while True:
        rows = np.flatnonzero(kept)
        own = Kriging(
            kriging.points[rows], kriging.values[rows], kriging.noise[rows], kriging.covariance
        )
        near, weights, variance = own.weights(own.points, np.arange(len(rows)))
        gap = own.values - (weights * own.values[near]).sum(axis=1)
        scores = np.abs(gap) / np.sqrt(variance + own.noise)
        is_odd = (scores > _ABSURD_SIGMAS) & (np.abs(gap) > _ABSURD_GAP)
        is_odd &= scores >= (scores * is_odd)[near].max(axis=1)
        if len(rows) < _FEWEST_TO_JUDGE or not is_odd.any() or kept.mean() < 0.8:
            return kept, scores
        kept[rows[is_odd]] = False


def _is_dead(points: Points, low: FloatArray) -> BoolArray:
    """Several sensors that read nothing vouch for each other, so the kriging would keep some."""
    is_dead, rows = np.zeros(len(low), bool), np.flatnonzero(low < _DEAD_BELOW)
    if len(rows) and len(low) > 2:
        count, where = min(len(low), _NEAREST_TO_JUDGE), points.unit_vectors * EARTH_RADIUS_KM
        distance_km, near = scipy.spatial.KDTree(where).query(where[rows], count)
        is_near = distance_km <= _DEAD_WITHIN_KM
        shaken = (is_near & (low[near] >= low[rows, None].clip(0) + _DEAD_GAP)).sum(axis=1)
        is_dead[rows] = shaken >= np.maximum(2, is_near.sum(axis=1) / 4)
    return is_dead


def condition(readings: Readings, ground: GroundMap) -> Conditioned:
    """It needs a reading that is possible and not silent."""
    table, points = readings.stations, readings.points
    low, high = table["low"].to_numpy(float), table["high"].to_numpy(float)
    if readings.is_summary:
        site, noise = (
            table["site"].to_numpy(),
            0.1**2 + READING_SIGMA**2 / table["count"].to_numpy(),
        )
    else:
        site, noise = site_effects(ground, points, table["name"])
    expected, is_silent = trend(readings.hypocentre, points) + site, np.isinf(high)
    is_absurd = ~is_possible(low) | _is_dead(points, low)
    rows = np.flatnonzero(~is_silent & ~is_absurd)
    values, spans = (low + high)[rows] / 2 - expected[rows], (high - low)[rows]
    offset, covariance = (
        float(np.median(values)),
        ABOUT_THE_EQUATION if readings.hypocentre else STATIONS_ALONE,
    )
    values, variances = values - offset, noise[rows] + spans**2 / 12
    kept, scores = _without_absurd(Kriging(points[rows], values, variances, covariance))
    is_absurd[rows[~kept]] = True
    rows = rows[kept]
    kriging = Kriging(points[rows], values[kept], variances[kept], covariance)
    if is_silent.any():
        mean, variance = kriging.at(points[is_silent])
        at_least = (low - expected - offset)[is_silent]
        value, vagueness = as_reading(mean, variance + noise[is_silent], at_least)
        kriging = Kriging(
            points[np.append(rows, np.flatnonzero(is_silent))],
            np.append(kriging.values, value),
            np.append(kriging.noise, vagueness + noise[is_silent]),
            covariance,
        )
    return Conditioned(readings, kriging, offset, is_absurd, _scales(kriging, scores))


def _scales(kriging: Kriging, scores: FloatArray) -> FloatArray:
    """`scores` are those of its first points. Ten made-up ones of 1 steady a small network."""
    where, count = kriging.points.unit_vectors, min(len(scores), _STATIONS_FOR_SCALE)
    near = scipy.spatial.KDTree(where[: len(scores)]).query(where, [*range(1, count + 1)])[1]
    return np.sqrt(((scores[near] ** 2).sum(axis=1) + 10) / (count + 10))
