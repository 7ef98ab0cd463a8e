"""The cells that stand in for blocks."""

import pytest
import shapely

from hazard_core.places.cells import town_cells


@pytest.mark.parametrize("prefecture", [12, 13])
def test_a_cell_cut_at_a_border_is_still_a_polygon(prefecture):
    cells = town_cells(prefecture)["geometry"].to_numpy()
    assert {each.geom_type for each in cells} == {"Polygon", "MultiPolygon"}
    assert shapely.is_valid(cells).all() and (shapely.area(cells) > 0).all()
