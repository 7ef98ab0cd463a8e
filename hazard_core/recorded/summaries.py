"""The few earthquakes of a first start, as means of their stations in cells of 0.1°.

`scripts/summarise_earthquakes.py` makes the file.
"""

from datetime import datetime
from functools import cache

import pandas as pd

from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.base.text import T
from hazard_core.recorded.readings import Hypocentre, Readings

SUMMARIES_FILE = BUILT_IN_DATA / "recorded_summaries.csv"
# JMA's hypocentres.
SUMMARISED = {
    "2011-03-11 14:46": (T("Tohoku earthquake"), Hypocentre(142.86, 38.10, 24, 9.0)),
    "2021-10-07 22:41": (T("North-west Chiba"), Hypocentre(140.10, 35.59, 75, 5.9)),
    "2021-02-13 23:07": (T("Off Fukushima"), Hypocentre(141.70, 37.73, 55, 7.3)),
    "2005-07-23 16:34": (T("North-west Chiba"), Hypocentre(140.14, 35.58, 73, 6.0)),
}


@cache
def summarised_earthquakes() -> dict[str, Readings]:
    """By their time."""
    table = pd.read_csv(SUMMARIES_FILE)
    table = table.assign(
        name=table["lon"].astype(str) + " " + table["lat"].astype(str),
        low=table["intensity"],
        high=table["intensity"],
    )
    source = T("means of JMA's stations in cells of about 10 km")
    notice = T(
        "The built-in readings are means over about 10 km, and blur local peaks. "
        "JMA's archive has every station, and every other earthquake."
    )
    return {
        time: Readings(
            name,
            source,
            table[table["time"] == time],
            datetime.fromisoformat(time),
            hypocentre=hypocentre,
            notices=(notice,),
        )
        for time, (name, hypocentre) in SUMMARISED.items()
    }
