from hazard_core.api import Settings, Workspace, block_damage
from tests.building import written

BLOCK_PIXELS = "return document.querySelector('.leaflet-blocks-pane canvas').toDataURL()"
SURVEY = """区市町名,町丁目名,地盤分類,建物倒壊危険量,建物倒壊危険度順位,建物倒壊危険度ランク,火災危険度ランク
墨田区,京島２丁目,沖積低地4,19,1,5,1
墨田区,京島１丁目,沖積低地4,1,2,1,5
"""  # noqa: E501


def repaints(page, action):
    before = page.driver.execute_script(BLOCK_PIXELS)
    action()
    page.until(lambda: page.driver.execute_script(BLOCK_PIXELS) != before)


def test_the_blocks_that_moved_are_counted_mapped_and_listed(page):
    table = block_damage(Workspace(), Settings(municipality="墨田区", years=50)).table()
    page.open("blocks?municipality=墨田区&years=50")
    page.shows("#map-legend", f"{(table['rank_change'] > 0).sum()} block(s) in Sumida moved up")
    repaints(page, lambda: page.press("#map-legend .moved button"))
    page.shows("#map-legend", "same rank")
    page.until(lambda: "▲" in page.text("#block-table tbody tr"))


def test_the_citys_layers_say_whose_they_are_or_how_to_get_them(page, tmp_path):
    page.open("blocks?rank_layer=city-fire")
    page.shows("#map-legend", "The official data for this area")
    assert "Estimated blocks" in page.text("#map-badge")
    page.open("data")
    page.upload("survey", written(tmp_path / "survey.csv", SURVEY))
    page.goes_to("uploads=")
    page.open(f"blocks?uploads={page.driver.execute_script('return hazard.value(`uploads`)')}")
    repaints(page, lambda: page.choose("rank_layer", "City's fire rank"))
    page.shows("#map-badge", "City's fire rank")
