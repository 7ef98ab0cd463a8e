"""JMA's telegram, from a file to each ward's losses."""

import pytest

from hazard_core.api import InputError, Settings, Workspace, recorded_losses
from hazard_core.recorded.stations import built_in_stations
from hazard_core.recorded.telegram import parse_telegram
from tests.building import telegram, written

NAMES = (
    built_in_stations()
    .query("name.str.startswith('東京') and closed > 3000 and lat > 35")["name"]
    .tolist()
)


def everywhere(shown):
    return [(name, shown) for name in NAMES]


def test_the_command_gives_the_keys_of_a_scenario_and_names_unmatched_stations(cli, tmp_path):
    text = telegram([*everywhere("6-"), ("見本区どこか＊", "7")])
    result = cli("recorded --json", written(tmp_path / "t.xml", text))
    record = result.json
    assert (record["stations"], record["unmatched_stations"]) == (len(NAMES), ["見本区どこか＊"])
    assert record["hypocentre"] == {"lon": 139.8, "lat": 35.6, "depth_km": 40, "magnitude_mj": 7}
    assert (record["time"], record["season"], record["is_drill"]) == ("noon", "winter", False)
    assert set(cli("scenario taisho --json").json) < set(record)
    assert "readings of 2026-01-01 12:05" in result.err
    first, *_, last = (row["seriously_injured"] for row in record["by_municipality"])
    assert first > 10 * last


def test_the_field_passes_through_the_stations_classes(tmp_path):
    path = written(tmp_path / "t.xml", telegram(everywhere("6-"), magnitude="NaN"))
    result = recorded_losses(
        Workspace().with_file("readings", path), Settings(municipality="新宿区")
    )
    assert result.intensity[result.rows].mean() == pytest.approx(5.75, abs=0.2)
    assert "stations alone" in " ".join(result.notices)


def test_a_silent_station_is_never_a_zero(tmp_path):
    def in_sumida(shown):
        stations = [(n, shown if "墨田" in n or "江東" in n else "4") for n in NAMES]
        path = written(tmp_path / f"{len(shown)}.xml", telegram(stations))
        result = recorded_losses(
            Workspace().with_file("readings", path), Settings(municipality="墨田区")
        )
        return result.intensity[result.rows].mean()

    assert in_sumida("震度５弱以上未入電") > in_sumida("4") + 0.3


def test_the_latest_report_wins_and_a_withdrawn_one_is_not_used(tmp_path):
    def latest():
        return recorded_losses(Workspace.open(tmp_path), Settings()).recorded

    written(tmp_path / "b.xml", telegram(everywhere("5+")[:20], sent="03:10"))
    written(tmp_path / "a.xml", telegram(everywhere("5+")[:10], sent="03:05"))
    assert latest().station_count == 20
    written(tmp_path / "c.xml", telegram([], kind="取消", sent="03:20"))
    assert "2011-03-11" in latest().label
    with pytest.raises(InputError, match="withdrawn"):
        recorded_losses(Workspace.open(tmp_path), Settings(recorded="20260101120000"))


def test_a_drill_is_marked_in_every_form(cli, tmp_path):
    path = written(tmp_path / "t.xml", telegram(everywhere("6+"), status="訓練"))
    for form in ("", "--csv", "--json", "--by-block --csv"):
        assert "[DRILL]" in cli(f"recorded {form}", path).out


ENTITY = '<!DOCTYPE r [<!ENTITY e SYSTEM "other.txt">]><Report>&e;</Report>'


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (telegram([], title="震度速報"), "another kind (震度速報)"),
        (telegram(everywhere("4"))[:-30], "cut short, or is still being written"),
        (telegram(everywhere("4")).replace("</Head>", ""), "broken XML"),
        (ENTITY, "external entities"),
        (telegram(everywhere("4"), place="+139.8+35.6-10000/"), "swapped"),
        (telegram([("見本", "4"), ("見本二", "4")]), "no station with a reading"),
        (telegram(everywhere("4")[:1]), "only one station"),
        (telegram(everywhere("強")), "not a class of intensity"),
    ],
    ids=range(8),
)
def test_a_bad_telegram_is_named(cli, tmp_path, text, words):
    result = cli("recorded", written(tmp_path / "t.xml", text))
    assert result.status == 2 and words in result.err


def test_a_hypocentre_on_the_tokyo_datum_is_moved():
    text = telegram([]).replace("<eb:Coordinate>", '<eb:Coordinate datum="日本測地系">')
    own = parse_telegram(text, "t").report.hypocentre
    assert (own.lon, own.lat) == pytest.approx((139.7968, 35.6032), abs=3e-4)
