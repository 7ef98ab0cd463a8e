"""The pieces that pages are made of."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from dash import html

from hazard_core.base.text import T
from hazard_core.formats.exhibits import Key, Table

BASIS_LABELS = {
    "official": T("official"),
    "inventory": T("your inventory"),
    "published": T("published"),
    "fitted": T("fitted"),
    "estimated": T("estimated"),
    "mixed": T("partly estimated"),
    "drill": T("[DRILL]"),
}


@dataclass(frozen=True)
class Explained:
    """A sentence in which `words` are a term. Where they stand depends on the language."""

    sentence: str
    words: str
    meaning: str


@dataclass(frozen=True)
class Lead:
    """A headline's large number and its sentence. Their order depends on the language."""

    number: str
    sentence: str | Explained


@dataclass(frozen=True)
class Badge:
    """What some figures rest on. With `href` it is a link to another view."""

    words: str
    kind: str = ""
    href: str | None = None


@dataclass(frozen=True)
class Legend:
    title: str
    keys: Sequence[Key]


def attributes(**values: Any) -> dict[str, Any]:
    """`data_*` and `aria_*` as HTML spells them; None leaves one out."""
    return {name.replace("_", "-"): value for name, value in values.items() if value is not None}


def slot(name: str, class_name: str = "") -> html.Div:
    """A place that the page's `update` fills, with plain `html` components only."""
    by_keyboard: dict[str, Any] = (
        {"tabIndex": 0} if class_name in ("scrolling", "across", "facts") else {}
    )
    return html.Div(
        html.Div(**attributes(data_slot=name)),
        id=name,
        className=f"slot {class_name}",
        **by_keyboard,
    )


def chart(name: str, class_name: str = "") -> html.Div:
    """A place for a Plotly figure."""
    drawn = html.Div(**attributes(data_chart=name))
    return html.Div(drawn, id=name, className=f"slot chart {class_name}")


def term(words: Any, meaning: str) -> html.Span:
    """Words that explain themselves on hover, focus or tap."""
    return html.Span(words, className="term", tabIndex=0, **attributes(data_tip=meaning))


def when(condition: str, *children: Any, class_name: str = "") -> html.Div:
    """Shown only while the settings meet a condition such as `show=level|scenario&measure!=jma`."""
    return html.Div(list(children), className=class_name, **attributes(data_when=condition))


def card(title: Any, *children: Any, class_name: str = "") -> html.Section:
    heading = [html.H2(title)] if isinstance(title, str) else [title] if title is not None else []
    return html.Section([*heading, *children], className=f"card {class_name}")


def row(*children: Any, class_name: str = "") -> html.Div:
    return html.Div(list(children), className=f"row {class_name}")


def headline(number: str, sentence: Any, context: Any = "", tag: Any = html.H1) -> list[Any]:
    return [tag(Lead(number, sentence)), html.P(context, className="context")]


def table(
    headers: Sequence[str], rows: Iterable[Sequence[Any]], numeric_from: int = 1
) -> html.Table:
    head = html.Thead(html.Tr([html.Th(header, scope="col") for header in headers]))
    body = html.Tbody([html.Tr([html.Td(cell) for cell in cells]) for cells in rows])
    return html.Table([head, body], className=f"numeric-from-{numeric_from}")


def notes(lines: Iterable[str]) -> html.Ul | None:
    items = [html.Li(line) for line in dict.fromkeys(lines)]
    return html.Ul(items, className="notes") if items else None


def explanation(text: str) -> html.P:
    return html.P(text, className="explanation")


def progress(text: str, share_done: float) -> html.P:
    """While one is on the page, the browser keeps asking for the answer."""
    bar = html.Progress(value=f"{share_done:.2f}", max="1", **attributes(aria_label=text))
    return html.P([text, " ", bar], className="explanation", **attributes(data_pending="1"))


def problem(message: str, *children: Any) -> html.Div:
    return html.Div([html.Span(message), *children], className="problem", role="alert")


def reset_button(label: str, *keys: str) -> html.Button:
    unset = "&".join(f"{key}=" for key in keys)
    return html.Button(label, className="button", **attributes(data_set=unset))


def facts(*pairs: tuple[str, Any]) -> html.Dl:
    return html.Dl([part for name, value in pairs for part in (html.Dt(name), html.Dd(value))])


def badge(basis: str) -> Badge:
    return Badge(BASIS_LABELS[basis], basis)


def template_link(prefix: str, name: str) -> html.A:
    return html.A(T("Template"), href=f"{prefix}templates/{name}")


def view_link(label: str, href: str, class_name: str = "") -> html.A:
    """Goes to another view without loading the page again."""
    return html.A(label, href=href, className=f"view-link {class_name}")


def legend(title: str, entries: Iterable[tuple[str, str]]) -> list[Any]:
    """Each entry is a colour and a label. Remarks may follow it in the list."""
    return [Legend(title, [Key(*each) for each in entries])]


def drawn(own: Badge | Legend | Table) -> Any:
    """These stay data until the page is sent, so that a slide can render them too."""
    if isinstance(own, Table):
        return table(own.headers, own.rows, own.numeric_from)
    if isinstance(own, Legend):
        keys = [html.Li(label, style={"borderColor": colour}) for colour, label in own.keys]
        return [
            html.Div(own.title, className="legend-title"),
            html.Ul(keys, className="legend-keys"),
        ]
    look = f"badge {own.kind}"
    return (
        view_link(own.words, own.href, look) if own.href else html.Span(own.words, className=look)
    )
