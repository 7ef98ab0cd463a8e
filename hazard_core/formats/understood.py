"""What the readers made of a file: its rows, and which column was read as what, in which unit."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from hazard_core.base.text import T, Text, joined

_lines: ContextVar[list[Text] | None] = ContextVar("understood", default=None)


@contextmanager
def listening() -> Iterator[list[Text]]:
    """The list takes in what is told inside it, so that no reader has to hand that on."""
    token = _lines.set(lines := list[Text]())
    try:
        yield lines
    finally:
        _lines.reset(token)


def tell(line: Text) -> None:
    if (lines := _lines.get()) is not None and line not in lines:
        lines.append(line)


def read_as(title: str, name: str, unit: str = "") -> Text:
    """
    >>> [str(read_as(*each)) for each in (("緯度", "lat"), ("lat", "lat"), ("PGA", "pga", "gal"))]
    ['緯度 → lat', 'lat', 'PGA, in gal']
    """
    title = " ".join(title.split())[:40]
    said = joined([title, name * (title.casefold() != name)], " → ")
    return T("{column}, in {unit}", column=said, unit=unit) if unit else said
