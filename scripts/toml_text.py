"""Writes model files with short values inline, which general TOML writers do not do."""

import json
import textwrap
from typing import Any

_WIDTH = 100


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_inline(each)}" for key, each in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_inline, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def _assignment(key: str, value: Any) -> str:
    line = f"{key} = {_inline(value)}"
    if len(line) <= _WIDTH or isinstance(value, dict):
        return line
    if isinstance(value, str):
        wrapped = textwrap.wrap(value, _WIDTH - 4, break_on_hyphens=False)
        return f'{key} = """\n' + " \\\n".join(wrapped) + '"""'
    rows = [""]
    for item in map(_inline, value):
        if rows[-1] and len(rows[-1]) + len(item) + 5 > _WIDTH:
            rows.append("")
        rows[-1] += f" {item},"
    return f"{key} = [\n" + "\n".join(f" {row}" for row in rows) + "\n]"


def section(header: str, values: dict[str, Any]) -> str:
    """`header` is the whole line, such as `[[sources]]`."""
    return "\n".join([header, *(_assignment(key, value) for key, value in values.items())]) + "\n"
