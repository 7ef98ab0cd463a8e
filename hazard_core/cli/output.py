"""Printing a result as a readable table, JSON or CSV, or writing it to a file."""

import sys
import unicodedata
from argparse import Namespace
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from tqdm import tqdm

from hazard_core.base.cache import write_atomically
from hazard_core.base.errors import InputError
from hazard_core.formats.export import csv_text, json_bytes

_PROGRESS_FROM = 20_000
# Notices go into officials' documents too, so only here do they name a command.
_HOW_TO_GET = {
    "official data for this area": " `tokyo-hazard fetch area --area AREA` gets them.",
    "JMA's archive": " `tokyo-hazard fetch jma` gets it.",
}


def progress_bar(total: int, unit: str, is_long: bool = False) -> tqdm:
    tqdm.monitor_interval = 0  # its thread would rule out `in_processes`
    return tqdm(total=total, unit=unit, disable=total < _PROGRESS_FROM and not is_long, delay=0.2)


def output_path(name: str | None, *inputs: str | None) -> Path | None:
    """Checked before the long work begins."""
    if name is None or name == "-":
        return None
    path = Path(name)
    if path.is_dir() or not path.parent.is_dir():
        raise InputError("--out: {path} is a folder, or its folder is not there.", path=str(path))
    if path.exists() and any(
        each and Path(each).exists() and path.samefile(each) for each in inputs
    ):
        raise InputError("--out: {path} is one of the input files.", path=str(path))
    return path


def write_output(path: Path, chunks: Iterable[bytes]) -> None:
    def write(target: Path) -> None:
        with target.open("wb") as file:
            file.writelines(chunks)

    try:
        if path.exists() and not path.is_file():
            write(path)  # a device or a pipe cannot be replaced
        else:
            write_atomically(path.resolve(), write)
    except OSError as error:
        raise InputError(
            "{path} cannot be written: {strerror}.", path=str(path), strerror=error.strerror
        ) from None


def notify(notices: Iterable[str]) -> None:
    for notice in notices:
        how = "".join(words for data, words in _HOW_TO_GET.items() if data in notice)
        print(f"Notice: {notice}{how}", file=sys.stderr)


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def _cell(value: Any) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    text = f"{value:.6g}" if isinstance(value, float) and abs(value) >= 100 else None
    text = text or (f"{value:.4g}" if isinstance(value, float) else str(value))
    return "".join(letter if letter.isprintable() else " " for letter in text)


def readable(table: pd.DataFrame) -> str:
    rows = [
        [_cell(value) for value in row] for row in [table.columns, *table.astype(object).to_numpy()]
    ]
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    lines = (
        "  ".join(cell + " " * (w - _width(cell)) for cell, w in zip(row, widths, strict=True))
        for row in rows
    )
    return "\n".join(line.rstrip() for line in lines)


def show(
    options: Namespace,
    record: Mapping[str, Any],
    table: pd.DataFrame,
    heading: Sequence[str] = (),
    readable_columns: Sequence[str] | None = None,
) -> None:
    if options.json:
        print(json_bytes(record, indent=True).decode())
    elif options.csv:
        sys.stdout.write(csv_text(table))
    else:
        shown = table if readable_columns is None else table.filter(readable_columns)
        print(*heading, readable(shown), sep="\n")
