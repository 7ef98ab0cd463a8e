"""Notices: what a reader should know of a result. Each is a `Text`, in its owner's `notices`."""

from collections.abc import Hashable, Iterable

from hazard_core.base.text import Text


def key_of(notice: str) -> Hashable:
    """Which notice it is, whatever its values and language: the key of its translation."""
    if not isinstance(notice, Text):
        return notice
    return notice.template if notice.parts is None else tuple(map(key_of, notice.parts))


def without(notices: Iterable[str], shown: Iterable[str]) -> list[str]:
    """Leaves out those that are shown elsewhere.

    >>> from hazard_core.base.text import T
    >>> without([T("{n} read", n=2), T("{n} lost", n=1)], [T("{n} read", n=3)])
    ['1 lost']
    """
    keys = set(map(key_of, shown))
    return [notice for notice in notices if key_of(notice) not in keys]
