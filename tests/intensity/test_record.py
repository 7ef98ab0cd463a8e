"""Unlocated events, tallies and 2011, on small archives written in JMA's layout."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazard_core.intensity.archive import open_archive
from hazard_core.intensity.observed import count_cells
from hazard_core.intensity.record import (
    FILE_OF_2011,
    StationRecord,
    archive_record,
    shipped_record,
    strongest_felt,
)
from hazard_core.intensity.scores import Score, verdict
from hazard_core.intensity.unlocated import spread_tallies
from hazard_core.seismicity.catalogue_files import read_catalogue
from scripts.count_2011 import station_table

MITO, NEXT_DOOR, OSAKA = 3000000, 3000120, 5200000
STATIONS = (
    f"{MITO}\t水戸市金町\t3623\t14028\t194001010000\t\n"
    f"{NEXT_DOOR}\t隣町\t3624\t14028\t194001010000\t195912310000\n"
    f"{OSAKA}\t大阪\t3441\t13531\t194001010000\t\n"
)


def event(time, felt, flag="K", magnitude="55"):
    """`felt` has station, class and, in a tally, the repeats. The position is always Mito's."""
    size = f"{magnitude}J" if flag == "K" else "   "
    head = f"A{time:0<16}    0362300     1402800     10     {size}    {'8' if flag == 'N' else ' '}"
    lines = [f"{head:<90}{len(felt):>5}{flag}"]
    for station, strength, *repeats in felt:
        count = f"*{repeats[0]:>5}" if repeats else ""
        lines.append(f"{f'{station:<18}{strength} //':<90}{count:<6}")
    return "\n".join(lines) + "\n"


def archive_of(folder, *events, years=(1950,)):
    texts = {year: event(f"{year}1230", [(MITO, 1)]) for year in years}
    for text in reversed(events):
        texts[int(text[1:5])] = text + texts[int(text[1:5])]
    for year, text in texts.items():
        (folder / f"i{year}.dat").write_text(text)
    (folder / "code_p.dat").write_text(STATIONS, encoding="cp932")
    return open_archive(sorted(folder.glob("i*.dat")), folder / "code_p.dat")


def count_near_mito(archive, k):
    return count_cells(archive).cells.query("lon > 140")[f"count_{k}"].item()


@pytest.mark.parametrize("flag", "NMHD")
def test_an_unlocated_event_has_no_position(tmp_path, flag):
    archive = archive_of(tmp_path, event("19500301", [(MITO, 4)], flag))
    for events in (archive.events, read_catalogue(tmp_path / "i1950.dat").events):
        assert events.loc[0, ["lon", "lat", "depth_km"]].isna().all()
        assert events.loc[1, "lon"] == pytest.approx(140 + 28 / 60)
    assert count_near_mito(archive, 4) == 1  # the shaking itself was real


def test_a_year_saved_as_utf16_reads_the_same(tmp_path):
    (tmp_path / "i1950.dat").write_text(event("19501230", [(MITO, 4)]), encoding="utf-16")
    assert read_catalogue(tmp_path / "i1950.dat").events["magnitude"].tolist() == [5.5]


def test_a_tally_counts_its_repeats(tmp_path):
    tally = event("195008312359", [(MITO, 5, 2), (MITO, 3, 10), (NEXT_DOOR, 4, 3)], "M")
    archive = archive_of(tmp_path, tally)
    assert [count_near_mito(archive, k) for k in (3, 4, 5)] == [12, 3, 2]
    assert "15 felt report(s)" in read_catalogue(tmp_path / "i1950.dat").notices[0]


@given(st.lists(st.tuples(*(st.integers(1, top) for top in (3, 2, 6, 9))), max_size=12))
def test_spreading_keeps_every_shaking_and_gives_a_station_one_an_event(rows):
    felt = pd.DataFrame(rows, columns=["event", "station", "intensity_class", "repeats"], dtype=int)
    events, spread = spread_tallies(pd.DataFrame({"is_tally": [True] * 4}), felt)
    kinds = ["station", "intensity_class"]
    assert spread.groupby(kinds).size().to_dict() == felt.groupby(kinds)["repeats"].sum().to_dict()
    assert not spread.duplicated(["event", "station"]).any()
    assert spread["event"].isin(events.index).all()


@pytest.mark.parametrize(
    ("time", "station", "flag", "earthquakes"),
    [
        ("195003011201", NEXT_DOOR, "N", 1),
        ("195003011201", NEXT_DOOR, "K", 1),
        ("195003011210", NEXT_DOOR, "N", 2),
        ("195003011201", MITO, "N", 2),
        ("195003011201", OSAKA, "N", 2),
    ],
)
def test_split_reports_of_one_earthquake_count_once(tmp_path, time, station, flag, earthquakes):
    first = event("195003011200", [(MITO, 4)], "N")
    archive = archive_of(tmp_path, first, event(time, [(station, 4)], flag))
    assert archive.observations.query("intensity_class == 4")["event"].nunique() == earthquakes
    assert count_cells(archive).cells["count_4"].sum() == earthquakes


def test_an_unlocated_aftershock_is_told_by_the_shaking_before_it(tmp_path):
    archive = archive_of(
        tmp_path,
        event("19500301", [(MITO, 5), (OSAKA, 2)], magnitude="70"),
        event("19500401", [(MITO, 4)], "N"),
        event("19500402", [(OSAKA, 2)], "N"),  # listed at the epicentre, but felt far away
        event("19500701", [(MITO, 4)], "N"),
    )
    assert archive.events["is_main"][:4].tolist() == [True, False, True, True]


def test_reports_from_before_a_station_opened_are_not_counted(tmp_path):
    early, later = event("19390301", [(MITO, 5)], "N"), event("19500301", [(MITO, 4)])
    archive = archive_of(tmp_path, early, later, years=range(1939, 2001))
    mito = archive_record(archive, last=2000).table.iloc[0]
    assert (mito["years"], mito["all_4"], mito["all_5"]) == (61, 1, 0)
    assert strongest_felt(archive, 0, 99)["time"].min().year == 1940


def test_2011_is_added_only_where_the_archive_lacks_it(tmp_path):
    lacking = archive_of(tmp_path, years=range(1950, 2011))
    record = archive_record(lacking)
    # Mito had 6 lower on 11 March, and 5 upper half an hour later.
    assert record.table.loc[0, ["years", "all_5", "all_6", "main_5"]].tolist() == [62, 2, 1, 1]
    assert "built-in counts of JMA's records for 2011" in record.source
    assert f"{strongest_felt(lacking, 0, 1)['time'].item():%F}" == "2011-03-11"
    assert archive_record(lacking, last=2010).table.loc[0, ["years", "all_4"]].tolist() == [61, 0]
    assert 2011 not in lacking.years

    whole = archive_of(tmp_path, event("20110311", [(MITO, "C")]), years=range(1950, 2012))
    record = archive_record(whole)
    assert record.table.loc[0, ["years", "all_5", "all_6"]].tolist() == [62, 1, 1]
    assert "built-in" not in record.source
    assert not strongest_felt(whole, 0, 99)["is_built_in"].any()


def test_the_range_of_a_total_allows_for_shakings_that_come_together():
    def ten_shakings(stations, years):
        by_year = pd.DataFrame({"station": stations, "year": years})
        by_year[["all_4", "all_5", "all_6"]] = 1
        record = StationRecord(pd.DataFrame({"years": [1e6] * 10}), by_year, "")
        return record.total_range(np.ones(10, bool), True)[:, 0]

    # Garwood's limits for counts of 10 and of 1.
    assert ten_shakings(range(10), range(10)) == pytest.approx([4.795, 18.39], rel=1e-3)
    assert ten_shakings(range(10), 1923) == pytest.approx([0.253, 55.72], rel=1e-3)
    assert shipped_record().total_range(np.zeros(13, bool), True)[0].tolist() == [0, 0, 0]


def test_the_built_in_2011_is_that_of_jmas_records(official, shared):
    reports = pd.read_csv(shared / "reference/jma-2011/kanto-station-records.csv.gz", dtype=str)
    assert station_table(official.archive, reports).to_csv() == FILE_OF_2011.read_text()


def test_nikko_has_no_epicentre_at_its_own_door(official):
    record = archive_record(official.archive)
    row = record.table["name"].tolist().index("Nikko")
    assert record.table.loc[row, "all_5"] == 1  # 1996-12-21; seven more predate the station
    felt = strongest_felt(official.archive, row, 9999).query("magnitude.isna() and lon == 139.5")
    assert not np.isclose(felt["lat"], 36 + 44 / 60).any()


def test_the_verdict_follows_the_scores():
    record = shipped_record()
    observed = record.counts(True)
    scores = {
        name: Score(None, factor * observed, observed, record)
        for name, factor in (("fair", 1.1), ("loud", 3.0), ("quiet", 0.2), ("far", np.nan))
    }
    assert verdict(scores, {name: name for name in scores}, 5) == (
        "Intensity 5 or more. Within the record's 95% range: fair (1.1×). Too high: loud (3.0×). "
        "Too low: quiet (0.20×)."
    )
