import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from hazard_core.base.geometry import Points
from hazard_core.zones.overlay import overlay
from hazard_core.zones.strips import Runs, Strips, runs_of


def blobs(seed, count):
    """Overlapping discs with a hole each, some hundreds of metres wide."""
    random = np.random.default_rng(seed)
    centres = shapely.points(np.array([139.5, 35.3]) + 0.01 * random.random((count, 2)))
    radii = random.uniform(0.001, 0.004, count)
    return shapely.difference(
        shapely.buffer(centres, radii, quad_segs=3), shapely.buffer(centres, radii / 3)
    )


@given(st.integers(0, 10**6), st.integers(1, 8))
def test_a_point_has_the_highest_value_of_the_polygons_that_hold_it(seed, count):
    shapes, values = blobs(seed, count), np.arange(count) % 3 + 1
    lon, lat = np.array([[139.495], [35.295]]) + 0.02 * np.random.default_rng(seed).random((2, 400))
    expected = (shapely.contains_xy(shapes[:, None], lon, lat) * values[:, None]).max(axis=0)
    edges = shapely.union_all(shapely.boundary(shapes))
    is_clear = shapely.distance(edges, shapely.points(lon, lat)) > 3e-5
    found = Strips.painted(Runs.joined(runs_of(shapes, values))).at(lon, lat)
    assert (found == expected)[is_clear].all()


@given(st.integers(0, 10**6), st.integers(1, 8))
def test_a_blocks_share_is_that_of_the_union_however_the_zones_overlap(seed, count):
    zones, blocks = blobs(seed, count), blobs(seed + 1, 3)
    strips = Strips.painted(Runs.joined(runs_of(zones, np.ones(count, int))))
    middles = Points(*shapely.get_coordinates(shapely.centroid(blocks)).T)
    table = overlay(blocks, middles, f"{seed} {count}", lambda: (strips, None))
    expected = shapely.area(shapely.intersection(blocks, shapely.union_all(zones)))
    found = np.bincount(table["block"], table["share"], 3)
    assert found == pytest.approx(expected / shapely.area(blocks), abs=0.01)
