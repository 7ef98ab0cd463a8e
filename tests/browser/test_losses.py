"""A ward's own shelters, and the conditions of fire, on If it struck."""

from hazard_core.base.paths import BUILT_IN_DATA


def test_a_ward_keeps_its_view_when_it_uploads_its_shelters(page):
    page.open("scenario?municipality=墨田区")
    assert "Kyojima" in page.text("#listed")
    page.choose("listed", "Shelters")
    page.shows("#listed", "Upload a list of shelters")
    page.upload("shelters", BUILT_IN_DATA / "examples" / "shelters.csv")
    page.shows("#listed", "there are 3,250 places")
    assert "Sumida" in page.text("h1") and "no place in their shelter" in page.text("#map-legend")


def test_a_recorded_earthquake_keeps_its_hour_until_another_is_chosen(page):
    page.open("scenario")
    page.choose("scenario", "One that has happened")
    page.shows("#headline", "12:00 in winter")
    page.press("#control-time input[value=evening]")
    page.shows("#headline", "18:00 in winter")


def test_summer_burns_less(page):
    page.open("scenario")
    page.press("#more summary")
    page.press("#control-season input[value=summer]")
    page.shows("#headline", "in summer")
    assert "110,000" not in page.text("h1")


def test_a_curve_comes_with_progress_and_a_driver_opens_as_an_earthquake(page):
    page.open("blocks?tab=losses&area=gunma")
    assert "Simulating the earthquakes" in page.text("#losses")
    page.shows("#losses", "Counting every earthquake")
    assert "Once in 475 years" in page.text("#loss-periods")
    page.press("#loss-periods a.view-link")
    page.shows("#headline", "in Gunma")
    assert "/scenario?" in page.driver.current_url
