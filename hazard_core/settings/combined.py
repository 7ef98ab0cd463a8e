"""One frozen, validated object for a view. The URL, the command line and the API all parse into
it, so they cannot disagree."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, Self, get_args
from urllib.parse import parse_qsl

from pydantic import Field, ValidationError, model_validator
from pydantic_core import ErrorDetails

from hazard_core.base.errors import InputError
from hazard_core.base.region import swapped
from hazard_core.base.schema import Commas, about, describe_range
from hazard_core.base.text import T
from hazard_core.ground_motion.measures import MAX_INTENSITY
from hazard_core.losses.conditions import WIND_M_S, Conditions
from hazard_core.settings.blocks import BlockSettings
from hazard_core.settings.hazard import HazardSettings
from hazard_core.settings.losses import LossSettings, ScenarioSettings
from hazard_core.settings.network import NetworkSettings
from hazard_core.settings.portfolio import PortfolioSettings
from hazard_core.settings.studies import HistorySettings, IntensitySettings, OutlookSettings
from hazard_core.settings.view_state import ViewState
from hazard_core.settings.views import MapSettings, SiteSettings

_VIEW_KEYS = frozenset(ViewState.model_fields)


class SettingError(InputError):
    """`keys` are the settings at fault."""

    def __init__(self, message: str, *keys: str) -> None:
        super().__init__(message)
        self.keys = keys


class Settings(
    ViewState,
    NetworkSettings,
    IntensitySettings,
    HistorySettings,
    OutlookSettings,
    BlockSettings,
    MapSettings,
    LossSettings,
    PortfolioSettings,
    ScenarioSettings,
    SiteSettings,
    HazardSettings,
):
    """The question, and the state of the view that shows it (`ViewState`), under flat names: those
    of the URL's keys and the command's options.

    Positions are in degrees, times in years and chances in fractions. `parse` and `replace` also
    take text, and raise `InputError`.

    >>> Settings.parse({"years": "50", "start": 2027}).replace(measure="pgv").period
    '2027–2076'
    """

    uploads: Annotated[tuple[str, ...], Commas, Field(max_length=30)] = about(
        (), "The tokens of uploaded files."
    )

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if abs(self.lat) > 90 >= abs(self.lon):
            raise SettingError(swapped(self.lon, self.lat).message, "lon", "lat")
        if abs(self.lat) > 90:
            raise SettingError(_about("lat", _outside(self.lat, -90, 90)), "lat")
        for key, levels in (("levels", self.levels), ("level", (self.focus_level,))):
            if self.measure == "jma" and max(levels, default=0) > MAX_INTENSITY:
                problem = T(
                    "{level:g} is over {limit:g}, the highest intensity; choose another measure",
                    level=max(levels),
                    limit=MAX_INTENSITY,
                )
                raise SettingError(_about(key, problem), key)
        return self

    @classmethod
    def parse(cls, values: Mapping[str, Any]) -> Self:
        """Values may be text. One that is None takes its default."""
        try:
            return cls.model_validate({k: v for k, v in values.items() if v is not None})
        except ValidationError as error:
            problem = error.errors()[0]
            if isinstance(cause := problem.get("ctx", {}).get("error"), SettingError):
                raise cause from None
            key = str(problem["loc"][0])
            same_key = [each for each in error.errors() if each["loc"][:1] == (key,)]
            raise SettingError(_about(key, _describe(same_key, key)), key) from None

    def replace(self, **changes: Any) -> Self:
        """What was left at its default stays so."""
        return self.parse({key: getattr(self, key) for key in self.model_fields_set} | changes)

    @property
    def question(self) -> Self:
        """Without the view's state, so that two views of one question are equal."""
        return self.parse({k: getattr(self, k) for k in self.model_fields_set - _VIEW_KEYS})

    @property
    def return_log_survival(self) -> float:
        """ln of the chance that the level of the return period is not reached in the window."""
        return -self.years / self.return_period

    def conditions(self, usual_wind_m_s: float = WIND_M_S) -> Conditions:
        wind = usual_wind_m_s if self.wind is None else self.wind
        return Conditions(
            self.time,
            self.season,
            wind,
            self.breakers,
            self.first_aid,
            self.assumptions,
            self.shelter_floor,
        )


def query_values(query: str, ignoring: Sequence[str] = ()) -> dict[str, str]:
    """The values in a URL's query. An empty one counts as left out."""
    values: dict[str, str] = {}
    for key, value in parse_qsl(query.removeprefix("?")):
        if key not in ignoring and values.setdefault(key, value) != value:
            problem = T(
                "given twice, as {first!r} and {second!r}",
                first=values[key][:40],
                second=value[:40],
            )
            raise SettingError(_about(key, problem), key)
    return values


def _about(key: str, problem: str) -> str:
    return T("{key}: {problem}.", key=key, problem=problem)


def _outside(value: Any, low: float, high: float) -> str:
    return T("{value} is not {allowed}", value=value, allowed=describe_range(low, high))


def _constraints(annotation: Any) -> Iterable[Any]:
    yield annotation
    for inner in (*get_args(annotation), *getattr(annotation, "metadata", ())):
        yield from _constraints(inner)


def limits_of(key: str) -> tuple[float, float]:
    """The lowest and highest value of a numeric setting."""
    field = Settings.model_fields[key]
    found = [*_constraints(field), *_constraints(field.annotation)]
    low = next((each.ge for each in found if hasattr(each, "ge")), -math.inf)
    return low, next((each.le for each in found if hasattr(each, "le")), math.inf)


def _describe(problems: list[ErrorDetails], key: str) -> str:
    problem = problems[0]
    kind, context, value = problem["type"], problem.get("ctx", {}), str(problem["input"])[:60]
    if isinstance(context.get("error"), InputError):
        return context["error"].message
    if kind in ("greater_than_equal", "less_than_equal"):
        return _outside(value, *limits_of(key))
    if kind.startswith(("float", "finite")):
        return T("{value!r} is not a number", value=value)
    if kind.startswith("int"):
        return T("{value!r} is not a whole number", value=value)
    if kind == "literal_error":
        choices = ", ".join(each["ctx"]["expected"] for each in problems if each["type"] == kind)
        return T(
            "{value!r} is not one of {allowed}",
            value=value,
            allowed=choices.replace("'", "").replace(" or", ","),
        )
    if kind == "too_long":
        return T("at most {limit} are allowed", limit=context["max_length"])
    if kind == "too_short":
        return T("give at least one")
    if kind == "extra_forbidden":
        return T("there is no such setting")
    return T("{value!r} is not in the form expected", value=value)
