import math
from datetime import date

import numpy as np
import pandas as pd
import pytest

from hazard_core.base.paths import BUILT_IN_DATA
from tests.building import written

EXAMPLES = BUILT_IN_DATA / "examples"


def test_probability(cli):
    line = (
        "probability --json --interval 88.2 --aperiodicity 0.24 --elapsed 78 --years 30 --process"
    )
    assert cli(line, "bpt").json["probability"] == pytest.approx(0.7461998)
    assert cli(line, "poisson").json["probability"] == pytest.approx(1 - math.exp(-30 / 88.2))


def test_the_sources_of_a_curve_combine_to_its_total(cli):
    result = cli(
        "curve --json --lon 139.7 --lat 35.69 --measure pgv --levels 60,20 --ground bedrock"
    ).json
    assert (result["levels"], result["amplification"], result["start"]) == (
        [60, 20],
        1,
        date.today().year,
    )
    assert 1 - np.prod(1 - np.array(list(result["by_source"].values())), axis=0) == pytest.approx(
        result["probability"]
    )


def test_the_surface_curve_is_the_bedrock_curve_shifted(cli):
    line = "curve --json --lon 140.1 --lat 36.1 --measure pgv --ground-type lowland-3 --levels"
    surface = cli(line, 60).json
    assert surface["ground_basis"] == "assumed"
    assert surface["amplification"] == pytest.approx(2.6 * (600 / 500) ** 0.852, rel=2e-3)
    assert cli(line, 60 / surface["amplification"], "--ground", "bedrock").json[
        "probability"
    ] == pytest.approx(surface["probability"])


def test_map_equals_curve_at_each_site(cli, tmp_path):
    options = ["--levels", "5,6", "--years", 50, "--aperiodicity", 0.5]
    assert (
        cli("map --sites", EXAMPLES / "sites.csv", "--out", tmp_path / "out.csv", *options).status
        == 0
    )
    table = pd.read_csv(tmp_path / "out.csv")
    assert (list(table.columns), len(table)) == (["lon", "lat", "5", "6"], 4)
    for lon, lat, *chances in table.to_numpy():
        assert chances == pytest.approx(
            cli("curve --json --lon", lon, "--lat", lat, *options).json["probability"], rel=1e-6
        )


def test_the_official_blocks_keep_every_row_and_rank(cli, open_data):
    table = cli("blocks --pgv 30 --csv --data", open_data).table
    city = pd.read_csv(open_data / "tokyo/all2.csv", encoding="cp932")
    assert table["town"].tolist() == city["町丁目名"].tolist()
    assert table["rank"].tolist() == city["建物倒壊危険度ランク"].tolist()
    assert table["damaged_per_ha"].tolist() == pytest.approx(city.iloc[:, 3].tolist())
    assert (table["amplification"] >= 2).sum() == 1558
    assert table["mapped"].mean() >= 0.995
    assert set(table["basis"]) == {"official"}


def test_estimated_blocks_say_so_and_say_what_to_do(cli):
    result = cli("blocks --pgv 30 --csv")
    assert set(result.table["basis"]) == {"estimated"}
    assert "tokyo-hazard fetch area" in result.err


def test_a_formula_stays_text(cli, tmp_path):
    path = written(
        tmp_path / "stock.csv", "municipality,town,area_ha,amplification,other\n@a,=1+1,1,2,3\n"
    )
    assert (
        cli("blocks --pgv 30 --csv --inventory", path).out.splitlines()[1].startswith("'@a,'=1+1,")
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("curve --lon 35.68 --lat 139.77", "swapped"),
        ("curve --lon 135.5 --lat 34.7", "outside the region"),
        ("curve --lon 139.7", "both --lon and --lat"),
        ("curve --years 0", "years: 0 is not from 1 to 500"),
        ("curve --years nan", "not a number"),
        ("curve --aperiodicity -1", "aperiodicity"),
        ("curve --levels 30", "highest intensity"),
        ("curve --levels 5,x", "'x' is not a number"),
        ("curve --model nothing", "The models are kanto"),
        ("curve --model nothing.toml", "cannot be read"),
        ("curve --model tokyo-gas --measure pga", "does not give PGA"),
        ("curve --off area,faults,interplate,trend", "Every source family"),
        ("curve --start 1930", "before its last earthquake"),
        ("curve --data nowhere", "not there"),
        ("curve --colour red", "unrecognized"),
        ("probability --process bpt --interval 100", "needs --aperiodicity"),
        ("probability --process poisson --interval -5", "above 0"),
        ("blocks --pgv 0", "pgv"),
        ("blocks --scenario 1066", "no earthquake"),
        ("blocks --pgv 30 --municipality Atlantis", "no municipality"),
        ("map --sites nothing.csv", "cannot be read"),
        ("serve --port 70000", "--port"),
    ],
)
def test_bad_input_exits_2_with_one_message(cli, line, message):
    result = cli(line)
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert message in result.err


def test_a_failed_map_leaves_the_files_alone(cli, tmp_path):
    sites, out = (
        written(tmp_path / "sites.csv", "lon,lat\n130,33\n131,33\n"),
        written(tmp_path / "out.csv", "old"),
    )
    assert "sites.csv, row 2" in cli("map --sites", sites, "--out", out).err
    assert "input files" in cli("map --sites", sites, "--out", sites).err
    assert (out.read_text(), sites.read_text()[:7]) == ("old", "lon,lat")
