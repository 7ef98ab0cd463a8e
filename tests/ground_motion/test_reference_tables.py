"""The tables are OpenQuake hazardlib 3.26.2's output."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm, truncnorm

from hazard_core.base.geometry import Points
from hazard_core.ground_motion import base, si_midorikawa
from hazard_core.ground_motion.bakun import HONSHU, SUBDUCTING_PLATE
from hazard_core.ground_motion.base import Paths
from hazard_core.ground_motion.measures import Measure, intensity_from_pgv, pgv_from_intensity
from hazard_core.ground_motion.morikawa_fujiwara import MorikawaFujiwara2013
from hazard_core.ground_motion.plate_lines import from_line_km
from hazard_core.ground_motion.sadigh import Sadigh1997
from hazard_core.ground_motion.scatter import Scatter
from hazard_core.ground_motion.shabestari_yamazaki import ShabestariYamazaki1999
from hazard_core.ground_motion.si_midorikawa import SiMidorikawa1999
from hazard_core.ground_motion.zhao import Zhao2006

TYPES = {"crustal": "crustal", "interface": "interface", "intraslab": "slab"}


def rows(name):
    return pd.read_csv(Path(__file__).parent / "tables" / f"{name}.csv").itertuples()


def predict(motion, row, **more):
    """Median and sigma in the tables' units."""
    paths = Paths(
        np.array([row.mw]),
        np.array([[row.rrup_km]], float),
        np.array([row.depth_km], float),
        TYPES[row.type],
        **more,
    )
    mean, sigma = (np.ravel(each)[0] for each in motion.predict(row.imt.lower(), paths))
    if row.imt == "JMA":
        return mean, sigma
    return math.exp(mean) * (980.665 if row.imt == "PGA" else 1), sigma / math.log(10)


def test_si_midorikawa():
    # hazardlib's Vs 800 factor, its amplified PGA and its subduction PGA sigma are its own.
    usable = [
        r
        for r in rows("si_midorikawa_1999")
        if r.vs30_mps == 600 or (r.vs30_mps, r.imt) == (400, "PGV")
    ]
    assert len(usable) == 648
    for row in usable:
        median, sigma = predict(SiMidorikawa1999(bedrock_vs30_m_s=row.vs30_mps), row)
        assert median == pytest.approx(row.median, rel=1e-6)
        if row.imt == "PGV" or row.type == "crustal":
            assert sigma == pytest.approx(row.sigma_log10, rel=1e-6)


def test_si_midorikawa_north_east_correction():
    for row in rows("si_midorikawa_1999_ne"):
        plain, _ = predict(SiMidorikawa1999(), row)
        values = map(np.array, (row.depth_km, row.xtr_km, row.rhypo_km))
        factor = 10 ** si_midorikawa.north_east_log10(row.imt.lower(), *values)
        assert plain * factor == pytest.approx(row.median, rel=1e-6)
        trench_km = from_line_km(Points.at(row.lon, row.lat), "trench")[0]
        assert abs(trench_km[0]) == pytest.approx(row.xtr_km, abs=1)


def test_morikawa_fujiwara():
    for row in rows("morikawa_fujiwara_2013"):
        site = {"bedrock_vs30_m_s": row.vs30_mps, "depth_to_vs1400_m": row.d1400_m}
        assert predict(MorikawaFujiwara2013(**site), row) == pytest.approx(
            (row.median, row.sigma), rel=1e-6
        )
        national = predict(MorikawaFujiwara2013(sigma="national", **site), row)
        assert national[1] == pytest.approx(row.sigma_nied, rel=1e-6)


def test_morikawa_fujiwara_slab_terms(monkeypatch):
    variants = {"NE": "north-east", "NE_NIED": "north-east-ramp", "PHS_NIED": "off"}
    for row in rows("morikawa_fujiwara_2013_slab_terms"):
        site = Points.at(row.lon, row.lat)
        if row.variant != "PHS_NIED":
            front_km = from_line_km(site, "north-east front")[0]
            assert front_km[0] == pytest.approx(row.xvf_km, abs=1)
        # The table's own distance is used, so that the comparison is of the equation alone.
        monkeypatch.setattr(base, "from_line_km", lambda *_, km=row.xvf_km: np.array([[km]]))
        motion = MorikawaFujiwara2013(
            bedrock_vs30_m_s=row.vs30_mps, anomalous_intensity=variants[row.variant]
        )
        plate = "philippine-sea" if row.variant == "PHS_NIED" else "pacific"
        assert predict(motion, row, plate=plate, sites=site)[0] == pytest.approx(
            row.median, rel=1e-6
        )


def test_sadigh(shared):
    table = pd.read_csv(shared / "reference/peer/sadigh_1997_rock_pga.csv")
    mean, sigma = Sadigh1997().predict(
        "pga", Paths(table["mw"].to_numpy(), table["rrup_km"].to_numpy(), np.zeros(1))
    )
    assert np.exp(mean) == pytest.approx(table["median_g"], rel=1e-6)
    assert sigma == pytest.approx(table["sigma_ln"], rel=1e-6)


def test_equations_printed_in_the_papers():
    paths = Paths(np.array(7.0), np.array(100.0), np.array(20.0), magnitude_scale="mj")
    log_si = ShabestariYamazaki1999().predict("si", paths)[0] / math.log(10)
    assert log_si == pytest.approx(-0.785 + 3.437 - 0.146 - 2 + 0.0718 - 0.251)
    assert HONSHU.intensity(7.0, np.array(100.0)) == pytest.approx(-1.89 + 9.94 - 0.887 - 3.32)
    assert SUBDUCTING_PLATE.intensity(7.0, np.array(100.0)) == pytest.approx(
        -8.33 + 15.33 - 0.55 - 2.28
    )
    assert intensity_from_pgv(np.array([1.0, 100.0])) == pytest.approx(
        [2.165, 2.002 + 5.206 - 0.852]
    )


@given(st.floats(0.5, 8))
def test_intensity_and_pgv_convert_both_ways(intensity):
    assert intensity_from_pgv(pgv_from_intensity(np.array(intensity))) == pytest.approx(
        intensity, abs=0.01
    )


@given(st.floats(-9, 9), st.floats(0.5, 5))
def test_truncation_modes(z, cut):
    expected = {
        "none": norm.sf(z),
        "two-sided": truncnorm.sf(z, -cut, cut),
        "upper": truncnorm.sf(z, -np.inf, cut),
        "median-only": float(z < 0),
    }
    for mode, chance in expected.items():
        arguments = np.zeros(1), np.ones(1), np.array([z])
        assert Scatter(mode, cut).exceedance(*arguments)[0, 0] == pytest.approx(
            chance, rel=1e-7, abs=1e-15
        )
        assert Scatter(mode, cut).tabulated_exceedance(*arguments)[0, 0] == pytest.approx(
            chance, abs=1e-4
        )


SPECTRAL_VARIANTS = {
    "": {},
    "north-east": {"anomalous_intensity": "north-east"},
    "south-west": {"anomalous_intensity": "north-east"},
    # hazardlib ramps the correction for slab earthquakes only, and this one is on the interface.
    "national": {"anomalous_intensity": "north-east", "sigma": "national"},
}


def test_spectra_are_hazardlibs_at_every_period(monkeypatch):
    table = list(rows("spectra"))
    assert len({row.period_s for row in table}) > 45
    for row in table:
        name, tectonic, variant = [*row.equation.split(), ""][:3]
        # hazardlib's south-west class also adds the Philippine Sea term, which NIED does not there.
        if variant == "south-west" and row.depth_km < 80:
            continue
        motion = Zhao2006(bedrock_vs30_m_s=row.vs30)
        if name == "mf":
            site = {"bedrock_vs30_m_s": row.vs30, "depth_to_vs1400_m": row.d1400_m}
            motion = MorikawaFujiwara2013(**site, **SPECTRAL_VARIANTS[variant])
        paths = Paths(
            *(np.array([each], float) for each in (row.mw, row.distance_km, row.depth_km)),
            tectonic=tectonic,
            mechanism="reverse" if row.rake else "strike-slip",
            plate="philippine-sea" if variant == "south-west" else "pacific",
            correction="south-west" if variant == "south-west" else None,
            sites=Points.at(row.lon, row.lat),
        )
        line = "south-west front" if variant == "south-west" else "north-east front"
        assert from_line_km(paths.sites, line)[0, 0] == pytest.approx(row.front_km, abs=1)
        monkeypatch.setattr(base, "from_line_km", lambda *_, km=row.front_km: np.array([[km]]))
        mean, sigma = motion.predict(Measure.spectral(row.period_s), paths)
        assert (mean.item(), sigma.item()) == pytest.approx((row.mean, row.sigma), abs=1e-6), row
