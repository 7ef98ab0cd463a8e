"""What is only a view's state: how an answer is shown. No answer reads it."""

from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from hazard_core.base.schema import Commas, Record, Whole, Word, about, one_of, split_at
from hazard_core.base.text import Language
from hazard_core.losses.quantities import MAPPED
from hazard_core.settings.hazard import Degrees

MAX_PINS = 5
Listed = Literal[
    "places", "blocks", "districts", "damage", "outages", "needs", "shelters", "facilities", "gas"
]
RankLayer = Literal["ours", "change", "city-collapse", "city-fire", "city-total"]


class Pin(NamedTuple):
    lon: Degrees
    lat: Degrees
    model: str


class ViewState(Record):
    lang: Annotated[Language | None, Word] = about(None, "The language. The default is English.")
    tab: str | None = about(None, "The page's tab. The default is its first.")
    sort: str | None = about(None, "The column that the table is sorted by.")
    search: Annotated[str, Field(max_length=100)] = about(
        "", "Words in the names of listed blocks."
    )
    from_row: Annotated[Whole, Field(ge=1, le=10**7)] = about(1, "The table's first row on screen.")
    tiles: Annotated[Literal["gsi", "custom", "none"] | None, Word] = about(None, "The base map.")
    layers: Annotated[tuple[Literal["faults", "zones", "sites"], ...], Commas] = about(
        (), "What is drawn over the hazard map."
    )
    families: bool = about(False, "Draws a hazard curve for each source family.")
    pins: Annotated[
        tuple[Annotated[Pin, Commas], ...], split_at(";"), Field(max_length=MAX_PINS)
    ] = about((), "Curves kept on the chart, each as lon,lat,model, between semicolons.")
    rank_layer: Annotated[RankLayer, Word] = about("ours", "Whose ranks the blocks' map has.")
    shown: Annotated[str, one_of("intensity", *MAPPED, "shelters", "landslide"), Word] = about(
        "intensity", "What one earthquake's map has."
    )
    case: Annotated[Literal["earthquake", "tsunami"], Word] = about(
        "earthquake", "What If it struck is about."
    )
    flooded: Annotated[Literal["depths", "places", "districts"], Word] = about(
        "depths", "What the tsunami's table is by."
    )
    listed: Annotated[Listed, Word] = about("places", "What one earthquake's table has.")
    counting: Annotated[Literal["all", "largest"], Word] = about(
        "all", "Which earthquakes' breaks the network's headline and map have."
    )
    cells: Annotated[Literal["best", "low", "high", "highest"], Word] = about(
        "best", "What the observed model's map has."
    )
    epicentral: Annotated[Whole, Field(ge=3, le=6)] = about(
        5, "The epicentral intensity whose decay is charted."
    )
