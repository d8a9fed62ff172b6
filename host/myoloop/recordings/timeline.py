"""Writes columns of numbers as CSV."""

import csv
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from myoloop import files
from myoloop.arrays import Floats

_CHUNK = 20_000


def as_text(name: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return f"'{name}" if name.startswith(("=", "+", "-", "@", "\t", "\r")) else name


def write_csv(
    path: Path, columns: Mapping[str, Floats], digits: int = 9, labels: Sequence[str] = ()
) -> None:
    """NaN becomes an empty cell. With `labels`, the column `intent` holds places in them."""
    formats = ["%s" if labels and name == "intent" else f"%.{digits}g" for name in columns]
    row = ",".join(formats) + "\n"
    if labels:
        marks = np.array([f"\0{place}\0" for place in range(len(labels))] + [""])
        columns = {**columns, "intent": marks[np.nan_to_num(columns["intent"], nan=-1).astype(int)]}
    length = len(next(iter(columns.values())))
    with files.replacing(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as f:
        csv.writer(f, lineterminator="\n").writerow(map(as_text, columns))
        for start in range(0, length, _CHUNK):
            chunk = (column[start : start + _CHUNK].tolist() for column in columns.values())
            text = "".join(row % values for values in zip(*chunk, strict=True)).replace("nan", "")
            f.write(re.sub(r"\0(\d+)\0?", lambda mark: _cell(labels[int(mark[1])]), text))


def _cell(text: str) -> str:
    text = as_text(text)
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",\r\n]', text) else text
