"""The settings of the outlook, the history and the two intensity models."""

from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from hazard_core.base.schema import Commas, Number, Record, Whole, Word, about, split_at
from hazard_core.seismicity.terrace_files import MAX_RANGES
from hazard_core.settings.hazard import Degrees

RecordYear = Annotated[Number, Field(ge=-1_000_000, le=3000)]
ArchiveYear = Annotated[Whole, Field(ge=1900, le=2200)]


class AgeEdit(NamedTuple):
    number: Whole  # 1 is the youngest range
    first_year: RecordYear
    last_year: RecordYear


class Corner(NamedTuple):
    lon: Degrees
    lat: Annotated[Number, Field(ge=-90, le=90)]


class OutlookSettings(Record):
    slip: Annotated[Number, Field(ge=1, le=20)] = about(
        5.5, "The Ansei-Edo type's slip, in m. The paper gives 3 to 8."
    )
    slip_rate: Annotated[Number, Field(ge=5, le=150)] = about(
        55, "How fast that slip builds up, in mm a year."
    )
    loss: Annotated[Number, Field(ge=0, le=1e6)] = about(
        1000, "The loss in one earthquake, in billion US dollars."
    )
    ages: Annotated[
        tuple[Annotated[AgeEdit, Commas], ...], split_at(";"), Field(max_length=MAX_RANGES)
    ] = about(
        (), "Edits of the fault's record, each as number,first year,last year, between semicolons."
    )


class HistorySettings(Record):
    """`replaces` is the date of the event that the located one stands in for, or `new`."""

    catalogue: Annotated[Literal["auto", "jma", "files", "built-in"], Word] = about(
        "auto", "Which catalogue of instrumental earthquakes is used."
    )
    region: Annotated[
        tuple[Annotated[Corner, Commas], ...], split_at(";"), Field(max_length=60)
    ] = about((), "The study area's corners, each as lon,lat, between semicolons.")
    decluster: bool = about(False, "Leaves aftershocks out of the catalogue.")
    sixth: bool = about(False, "Counts a sixth of the 1703 earthquake's moment.")
    attenuation: Annotated[Literal["honshu", "subduction"], Word] = about(
        "honshu", "The equation with which an earthquake is located."
    )
    replaces: str | None = about(
        None, "The date of the earthquake that the located one stands in for, or new."
    )


class IntensitySettings(Record):
    law: Annotated[Literal["exponential", "power"], Word] = about(
        "exponential", "The observed model's decay with intensity."
    )
    combination: Annotated[Literal["poisson", "published"], Word] = about(
        "poisson", "How the bayesian model counts repeated earthquakes."
    )
    zone_rates: Annotated[Literal["published", "fitted"], Word] = about(
        "published", "The rates of the bayesian model's zones."
    )
    smooth: bool = about(False, "Uses the bayesian model's smoothed decay.")
    fit_from: ArchiveYear | None = about(
        None,
        "The first year of the earthquakes that its decay is fitted to. The default is the "
        "paper's Table I.",
    )
    fit_to: ArchiveYear | None = about(
        None, "The last year of the earthquakes that its decay is fitted to."
    )
    main_shocks: bool = about(False, "Leaves aftershocks out of the stations' record.")
