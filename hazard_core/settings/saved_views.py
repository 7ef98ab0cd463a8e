"""Files of saved views, of which the built-in briefing is one."""

from functools import cache
from typing import Annotated, Literal

from pydantic import Field

from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.base.schema import Record, Word
from hazard_core.formats.documents import parse_json, validate_document
from hazard_core.formats.files import require_size

FORMAT_VERSION = 1
MAX_BYTES = 1_000_000


class SavedView(Record):
    title: str = Field(max_length=300)
    page: Annotated[str, Field(pattern=r"^[a-z]*$", max_length=30), Word]
    query: str = Field("", max_length=8000)


class SavedViews(Record):
    format_version: Literal[1]
    views: tuple[SavedView, ...] = Field(max_length=500)


def parse_saved_views(content: bytes, name: str) -> SavedViews:
    require_size(name, len(content), MAX_BYTES)
    return validate_document(SavedViews, parse_json(content, name, FORMAT_VERSION), name)


@cache
def built_in_briefing() -> SavedViews:
    return parse_saved_views((BUILT_IN_DATA / "briefing.json").read_bytes(), "briefing.json")
