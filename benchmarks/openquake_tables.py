"""Prints hazardlib's spectral medians and sigmas as CSV, in OpenQuake's own environment.

The output is `tests/ground_motion/tables/spectra.csv`: every tabulated period and some between.
"""

import itertools

import numpy as np
from openquake.hazardlib.contexts import simple_cmaker
from openquake.hazardlib.gsim import morikawa_fujiwara_2013 as mf
from openquake.hazardlib.gsim import zhao_2006 as zhao
from openquake.hazardlib.gsim.si_midorikawa_1999 import _get_min_distance_to_volcanic_front

EQUATIONS = {
    "mf crustal": mf.MorikawaFujiwara2013Crustal,
    "mf interface": mf.MorikawaFujiwara2013SubInterface,
    "mf slab": mf.MorikawaFujiwara2013SubSlab,
    "mf slab north-east": mf.MorikawaFujiwara2013SubSlabNE,
    "mf slab south-west": mf.MorikawaFujiwara2013SubSlabSW,
    "mf interface national": mf.MorikawaFujiwara2013SubInterfaceNENIED,
    "zhao crustal": zhao.ZhaoEtAl2006Asc,
    "zhao interface": zhao.ZhaoEtAl2006SInter,
    "zhao slab": zhao.ZhaoEtAl2006SSlab,
}
_BETWEEN_S = (0.14, 0.75, 3.3)
_SITES = ((139.7, 35.7), (140.5, 36.4), (139.1, 36.4))
_COLUMNS = ("mag", "rrup", "hypo_depth", "rake", "vs30", "z1pt4", "lon", "lat")


def main() -> None:
    print("equation,period_s,mw,distance_km,depth_km,rake,vs30,d1400_m,lon,lat,front_km,mean,sigma")
    rng, sites = np.random.default_rng(0), itertools.cycle(_SITES)
    for name, kind in EQUATIONS.items():
        table = getattr(kind, "COEFFS", None) or zhao.ZhaoEtAl2006Asc.COEFFS_ASC
        periods_s = [each.period for each in table.sa_coeffs if each.period >= 0.1]
        for period_s in (*periods_s, *_BETWEEN_S):
            maker = simple_cmaker([kind()], [f"SA({period_s})"])
            case = maker.new_ctx(1)
            values = (
                round(rng.uniform(5, 9), 1),
                round(float(np.exp(rng.uniform(0, 6))), 1),
                rng.choice([5, 25, 55, 70, 100, 140]),
                rng.choice([0, 90]),
                rng.choice([150, 200, 250, 400, 600, 900, 2000]),
                rng.choice([10, 300, 1200, 3000]),
                *((131.4, 31.9) if "south-west" in name else next(sites)),
            )
            for column, value in zip(_COLUMNS, values, strict=True):
                if column in case.dtype.names:
                    case[column] = value
            front = mf.VOLC_FRONT_PAC_LONS, mf.VOLC_FRONT_PAC_LATS
            if "south-west" in name:
                front = mf.VOLC_FRONT_PHI_LONS, mf.VOLC_FRONT_PHI_LATS
            front_km = _get_min_distance_to_volcanic_front(*np.array([values[-2:]]).T, *front)[0]
            mean, sigma = np.zeros((2, 1, 1))
            kind().compute(case, maker.imts, mean, sigma, np.zeros((1, 1)), np.zeros((1, 1)))
            numbers = (period_s, *values, front_km, mean[0, 0], sigma[0, 0])
            print(name, *(f"{each:.10g}" for each in numbers), sep=",")


if __name__ == "__main__":
    main()
