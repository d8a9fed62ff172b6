"""Writes columns of numbers as CSV."""

import csv
from collections.abc import Mapping
from pathlib import Path

from myoloop import files
from myoloop.arrays import Floats

_CHUNK = 20_000


def as_text(name: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return f"'{name}" if name.startswith(("=", "+", "-", "@", "\t", "\r")) else name


def write_csv(path: Path, columns: Mapping[str, Floats], digits: int = 9) -> None:
    """NaN becomes an empty cell."""
    row = ",".join([f"%.{digits}g"] * len(columns)) + "\n"
    length = len(next(iter(columns.values())))
    with files.replacing(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as f:
        csv.writer(f, lineterminator="\n").writerow(map(as_text, columns))
        for start in range(0, length, _CHUNK):
            chunk = (column[start : start + _CHUNK].tolist() for column in columns.values())
            f.write("".join(row % values for values in zip(*chunk, strict=True)).replace("nan", ""))
