"""The settings of a list of buildings, and of one building on its own."""

from typing import Annotated, Literal

from pydantic import Field

from hazard_core.base.schema import Number, Record, Whole, Word, about
from hazard_core.portfolio.cells import Seismic, Structure
from hazard_core.settings.blocks import Yen
from hazard_core.shaking.correlation import ABOUT_AN_EQUATION

Change = Literal["retrofit", "rebuild", "isolate", "move"]
Name = Annotated[str, Field(max_length=200)]


class PortfolioSettings(Record):
    example_list: bool = about(False, "Uses the example list of buildings.")
    event_share: Annotated[Number, Field(ge=0, le=1)] = about(
        ABOUT_AN_EQUATION.common_share, "The share of the scatter that all places have in common."
    )
    correlation_km: Annotated[Number, Field(ge=0, le=500)] = about(
        ABOUT_AN_EQUATION.correlation_km, "How far the rest of it goes together. 0 is not at all."
    )
    head_office: Name | None = about(
        None, "The building that the others are paired with: its name, or its row as #12."
    )
    facility: Name | None = about(None, "One building of the list: its name, or its row as #12.")
    change: Annotated[Change, Word] = about("retrofit", "What is done to that building.")
    moved_to: Name | None = about(None, "Where it moves: an address, a station, or lat, lon.")
    structure: Annotated[Structure | None, Word] = about(None, "One building's structure.")
    built: Annotated[Whole, Field(ge=1600, le=2100)] | None = about(None, "The year it was built.")
    floors: Annotated[Whole, Field(ge=1, le=100)] | None = about(None, "Its floors above ground.")
    seismic: Annotated[Seismic | None, Word] = about(None, "Its seismic grade or design.")
    value_yen: Annotated[Yen, Field(ge=1, le=1e14)] | None = about(
        None, "The cost of rebuilding it, such as 3000万."
    )
