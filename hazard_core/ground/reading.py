"""What was read of a table of mesh cells, and what was left out. It is cached with the cells."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from hazard_core.base.text import T, from_plain, joined, to_plain
from hazard_core.formats.cells import listed, unread_columns_notice


@dataclass
class Reading:
    cells: int = 0
    rows_without_data: int = 0
    repeated_rows: int = 0
    asides: list[str] = field(default_factory=list)  # totals and notes, with their rows
    columns: list[str] = field(default_factory=list)
    members: list[str] = field(default_factory=list)  # of a zip
    remarks: list[str] = field(default_factory=list)  # on sheets

    def to_array(self) -> np.ndarray:
        return np.array(json.dumps({name: to_plain(each) for name, each in vars(self).items()}))

    @classmethod
    def from_array(cls, stored: np.ndarray) -> "Reading":
        return cls(**{name: from_plain(each) for name, each in json.loads(str(stored)).items()})

    @classmethod
    def total(cls, readings: Iterable["Reading"]) -> "Reading":
        total = cls()
        for reading in readings:
            for name, each in vars(reading).items():
                setattr(total, name, getattr(total, name) + each)
        return total

    def notices(self, name: str) -> list[str]:
        """A file that is read whole has none."""
        notices, left_out = [*self.remarks], []
        if count := self.rows_without_data:
            left_out.append(T("{count:,} row(s) with AVS 0, which means no data", count=count))
        if count := self.repeated_rows:
            left_out.append(T("{count:,} row(s) that repeat a cell", count=count))
        if self.asides:
            left_out.append(T("totals or notes in {rows}", rows=listed(self.asides, 8)))
        if left_out:
            notices.append(
                T(
                    "{name}: {used:,} cell(s) read. Left out: {rows}.",
                    name=name,
                    used=self.cells,
                    rows=joined(left_out, T("; ")),
                )
            )
        if self.columns:
            notices.append(unread_columns_notice(name, _distinct(self.columns)))
        if self.members:
            members = listed(_distinct(self.members), 8)
            notices.append(T("{name}: not read: file(s) {files}.", name=name, files=members))
        return notices


def _distinct(names: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(names))
