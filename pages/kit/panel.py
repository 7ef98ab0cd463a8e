"""Builds controls and records how `assets/js/controls` turns each one's value into URL text."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import dcc, html

from hazard_core.base.text import T
from hazard_core.settings import Settings, limits_of
from pages.kit.parts import attributes, term
from pages.kit.tiles import default_tiles

Options = Mapping[Any, str]
_TYPING_PAUSE_S = 0.3


def as_text(value: Any, separator: str = ",") -> str:
    """A setting's value as the URL spells it."""
    if isinstance(value, tuple):
        return separator.join(map(as_text, value))
    if isinstance(value, bool):
        return "1" if value else ""
    if isinstance(value, float | int):
        return f"{value:.10g}"
    return "" if value is None else str(value)


def _listed(options: Options) -> list[dict[str, Any]]:
    return [{"label": label, "value": as_text(value)} for value, label in options.items()]


class Panel:
    """`when` hides a control, and `unless` disables it with a reason; both take conditions."""

    def __init__(self, settings: Settings, defaults: Mapping[str, str]) -> None:
        self.settings = settings
        self.defaults = (
            {key: as_text(value) for key, value in Settings()}
            | {"tiles": default_tiles()}
            | dict(defaults)
        )
        self.bindings: list[dict[str, Any]] = []
        self.labels: dict[str, str] = {"tab": T("Tab"), "lon": T("Lon"), "lat": T("Lat")}  # by key

    def _text(self, key: str) -> str:
        return as_text(getattr(self.settings, key)) or self.defaults[key]

    def _bind(self, key: str, kind: str, shown: Any, **details: Any) -> dict[str, Any]:
        component_id = {"control": len(self.bindings), "key": key}
        self.bindings.append(
            {"id": component_id, "key": key, "kind": kind, "shown": shown, **details}
        )
        return {"id": component_id, "value": shown}

    def field(
        self,
        name: str,
        label: str,
        help_line: str,
        *widgets: Any,
        when: str | None = None,
        unless: Mapping[str, str] | None = None,
    ) -> html.Fieldset:
        for binding in self.bindings:  # the widgets were bound just before
            self.labels.setdefault(binding["key"], label)
        reasons = [
            html.P(reason, className="reason", **attributes(data_when=condition))
            for condition, reason in (unless or {}).items()
        ]
        return html.Fieldset(
            [html.Legend(term(label, help_line)), *widgets, *reasons],
            id=f"control-{name}",
            className="control",
            **attributes(data_when=when),
        )

    def slider(
        self,
        key: str,
        step: float,
        span: tuple[float, float] | None = None,
        scale: float = 1,
        fallback: float = 0,
        unset: str = "",
    ) -> html.Div:
        """`scale` is 100 for a fraction shown in percent. `fallback` shows while it is unset; but
        with words for `unset` the box stays empty, since no one number is then in use."""
        low, high = span or tuple(each * scale for each in limits_of(key))
        value = round(float(self._text(key)) * scale, 8) if self._text(key) else fallback
        details = {"scale": scale, "span": [low, high], "step": step, "fallback": fallback}
        number = self._bind(key, "slider", value, unset=unset, **details)["id"]["control"]
        return html.Div(className="slider", **attributes(data_slider=number))

    def entry(
        self,
        key: str,
        label: str = "",
        scale: float = 1,
        placeholder: str = "",
        hides: Sequence[str] = (),
        is_live: bool = False,
    ) -> html.Label:
        """Text, so that what is not a number reaches the server and gets its message. It is empty
        while the value is one of `hides`, which another control shows."""
        text = "" if self._text(key) in hides else self._text(key)
        shown = as_text(float(text) * scale) if text and scale != 1 else text
        box = dcc.Input(
            debounce=_TYPING_PAUSE_S if is_live else True,
            placeholder=placeholder,
            **self._bind(key, "entry", shown, scale=scale, hides=hides),
        )
        return html.Label([html.Span(label), box], className="entry")

    def part(
        self, key: str, name: str, unset: tuple[Any, ...], place: int, label: str
    ) -> html.Label:
        """One value of a setting such as `name,a,b;name,a,b`, `unset` until it is edited."""
        stated = {as_text(each[0]): each[1:] for each in getattr(self.settings, key)}
        bound = self._bind(
            key,
            "part",
            as_text(stated.get(name, unset)[place]),
            name=name,
            place=place,
            unset=list(map(as_text, unset)),
        )
        return html.Label(
            [html.Span(label, className="unseen"), dcc.Input(debounce=True, **bound)],
            className="entry part",
        )

    def dropdown(
        self,
        key: str,
        options: Options,
        by_model: Mapping[str, Options] | None = None,
        fallback: str = "",
    ) -> dcc.Dropdown:
        """With `by_model`, the options follow the chosen model. The option "" unsets the key."""
        listed = {model: _listed(each) for model, each in (by_model or {}).items()}
        bound = self._bind(
            key, "dropdown", self._text(key) or fallback, optionsByModel=listed, fallback=fallback
        )
        return dcc.Dropdown(
            listed.get(self.settings.model, _listed(options)),
            clearable=False,
            searchable=len(options) > 12,
            placeholder=self._text(key),
            labels={"search": T("Search"), "no_options_found": T("Nothing found")},
            **bound,
        )

    def radio(self, key: str, options: Options, class_name: str = "") -> dcc.RadioItems:
        bound = self._bind(key, "radio", self._text(key))
        return dcc.RadioItems(
            _listed(options), inline=True, className=f"choices {class_name}", **bound
        )

    def tabs(self, options: Options) -> html.Div:
        return html.Div(self.radio("tab", options, "tabs"), id="control-tab")

    def checklist(self, key: str, options: Options, when_empty: str = "") -> dcc.Checklist:
        shown = [as_text(each) for each in getattr(self.settings, key)]
        bound = self._bind(key, "list", shown, whenEmpty=when_empty)
        return dcc.Checklist(_listed(options), inline=True, className="choices", **bound)

    def switch(self, key: str, label: str, on: str = "1", off: str = "") -> dcc.Checklist:
        """`on` and `off` are the key's text. With `on=""` it is on while the key is unset."""
        bound = self._bind(key, "switch", ["on"] if self._text(key) == on else [], on=on, off=off)
        return dcc.Checklist([{"label": label, "value": "on"}], className="choices", **bound)

    def all_but(self, key: str, by_model: Mapping[str, Options]) -> dcc.Checklist:
        """The key lists the options that are not ticked."""
        listed = {model: _listed(each) for model, each in by_model.items()}
        options = listed.get(self.settings.model, [])
        ticked = [
            each["value"] for each in options if each["value"] not in getattr(self.settings, key)
        ]
        return dcc.Checklist(
            options, className="choices", **self._bind(key, "allBut", ticked, optionsByModel=listed)
        )
