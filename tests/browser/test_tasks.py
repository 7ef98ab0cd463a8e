"""What a planner comes to do, from the first screen. Each numbered line is one action."""

import openpyxl
import pytest
from pptx import Presentation
from selenium.webdriver import Keys

from hazard_core.api import Settings, Workspace, block_damage, scenario_losses
from hazard_core.base.wording import percent, rounded
from tests.building import written

SHELTERS = """避難所名,所在地,収容人数
丘の小学校,東京都青梅市本町100,200
=川の中学校,墨田区京島2-3-4,0300
島の公民館,小笠原村父島字西町,50
"""


@pytest.fixture(params=["en", "ja"])
def say(request, page):
    """Opens the first screen, and picks the words of its language."""
    page.open(f"?lang={request.param}")
    return lambda english, japanese: english if request.param == "en" else japanese


def test_the_chance_at_an_address_beside_the_governments(page, say, cli):
    page.search(say("2-8-1 Nishi-Shinjuku, Shinjuku-ku", "東京都新宿区西新宿2-8-1"))  # 1
    page.search(Keys.ENTER)  # 2
    page.shows("#headline", say("Nishishinjuku 2", "西新宿2丁目"))
    place = cli("place --json 新宿区西新宿2-8-1").json["matches"][0]
    for model, selector in (("kanto", ".big-number"), ("national", "#comparison")):
        options = f"--model {model} --lon {place['lon']} --lat {place['lat']}"
        (chance,) = cli(f"curve --json --levels 5.5 {options}").json["probability"]
        assert percent(chance) in page.text(selector)


def test_the_blocks_of_sumida_that_change_rank(page, say):
    page.press("nav a[href$=blocks]")  # 1
    page.wait_for_element("#control-municipality")
    page.settle()
    page.choose("municipality", say("Sumida", "墨田区"))  # 2 and 3
    page.goes_to("municipality=")
    box = page.find_element("#control-years input[type=number]")
    box.send_keys(Keys.CONTROL, "a", Keys.NULL, "50", Keys.ENTER)  # 4
    page.goes_to("years=50")
    page.press("#map-legend .moved button")  # 5
    page.until(lambda: "▲" in page.text("#block-table tbody tr"))
    table = block_damage(Workspace(), Settings(municipality="墨田区", years=50)).table()
    assert str((table["rank_change"] > 0).sum()) in page.text("#map-legend .moved")


def test_adachis_losses_as_a_slide(page, say):
    page.press("nav a[href$=scenario]")  # 1
    page.shows("#headline", say("south-central", "都心南部直下"))
    page.press("#listed [data-set*='%E8%B6%B3%E7%AB%8B']")  # 2
    page.shows("#headline", say("Adachi", "足立区"))
    (slide,) = Presentation(
        page.downloaded("*_slide_*.pptx", "[data-action=download-slide]")
    ).slides  # 3
    text = "".join(slide._element.xpath(".//a:t/text()"))
    settings = Settings(scenario="south-central", municipality="足立区")
    totals = scenario_losses(Workspace(), settings).totals
    assert say("Adachi", "足立区") in slide.shapes.title.text
    assert rounded(totals["collapsed"]) in text and rounded(totals["evacuees"]) in text
    assert "11,952" in text  # Tokyo's own figure


def test_a_list_of_shelters_comes_back_ranked(page, say, tmp_path):
    page.press("#control-site a")  # 1
    page.wait_for_element("#upload-sites input[type=file]")
    page.upload("sites", written(tmp_path / "shelters.csv", SHELTERS, "cp932"))  # 2 and 3
    page.shows("#facilities tbody tr", "=川の中学校")
    book = openpyxl.load_workbook(page.downloaded("facilities.xlsx", "a[href*='.xlsx']"))  # 4
    titles, hill, river, island = book.worksheets[0].iter_rows(min_row=3, values_only=True)
    assert titles[:3] == ("避難所名", "所在地", "収容人数")
    assert (river[:3], book.worksheets[0]["A5"].data_type) == (
        ("=川の中学校", "墨田区京島2-3-4", "0300"),
        "s",
    )
    assert (river[4], hill[4], island[4]) == (1, 2, None)
    assert river[3] > hill[3] and island[-1]


def test_a_company_tries_the_example_and_then_its_own_list(page, say, tmp_path):
    page.press("nav a[href$=facilities]")
    page.press("a[href*=example_list]")
    page.shows("#headline", say("12 building(s)", "12棟"))
    page.press("#facilities tbody button")
    page.goes_to("tab=building")
    page.shows("#headline", say("Head office", "本社"))
    page.choose("change", say("Base-isolated", "免震"))
    page.shows("#facilities thead", say("Base-isolated", "免震"))
    page.upload("sites", written(tmp_path / "b.csv", "名称,住所,構造\n新館,墨田区京島2-3-4,木造\n"))
    page.shows("#headline", "新館")


def test_a_place_in_kawasaki_opens_kawasaki_on_every_page(page, say):
    page.search("川崎市川崎区小田1丁目", Keys.ENTER)  # 1
    page.goes_to("area=kanagawa")
    page.shows("#map-title", say("No official rank", "公式のランク"))
    page.press("nav a[href$=scenario]")  # 2
    page.shows("#headline", say("Kawasaki, Kawasaki", "川崎市川崎区"))
    page.choose("area", say("Chiba", "千葉県"))  # 3 and 4
    page.shows("#key-figures", say("Cabinet Office", "内閣府"))
