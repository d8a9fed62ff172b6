"""Finds the table of numbers in a text file, and what stands above it."""

import itertools
import math
from dataclasses import dataclass
from statistics import mode

import numpy as np

from myoloop.arrays import Floats
from myoloop.recordings import cells
from myoshared.errors import MyoloopError

MAX_COLUMNS = 1024
MAX_HEADER_LINES = 2000
MAX_FOOTER_LINES = 5
_CHUNK = 5000


@dataclass(frozen=True)
class Grid:
    dialect: cells.Dialect
    preamble: list[str]
    """The lines above the numbers, less the blank ones."""
    columns: list[Floats]
    """NaN where a cell is empty, and all through a column of text."""
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class _Shape:
    """What a row of data looks like."""

    dialect: cells.Dialect
    width: int
    numeric: list[int]
    """The columns in which text is an error."""

    def fits(self, row: list[str]) -> bool:
        values = [self.dialect.number(row[i]) for i in self.numeric if i < len(row)]
        return None not in values and any(not math.isnan(v) for v in values if v is not None)

    def fills(self, row: list[str]) -> bool:
        return self.fits(row) and len(row) > self.numeric[-1]


def _is_blank(line: str) -> bool:
    return not line.strip(" \t,;|\"'\xa0")


def parse(text: str) -> Grid:
    lines = text.split("\n")
    shape = _find_shape(lines)
    kept = [i for i, line in enumerate(lines[:MAX_HEADER_LINES]) if not _is_blank(line)]
    start = next((i for n, i in enumerate(kept) if _starts(shape, lines, kept[n : n + 4])), None)
    if start is None:
        raise MyoloopError(f"there are no rows of numbers in its first {MAX_HEADER_LINES} lines")
    preamble = [lines[i] for i in kept if i < start]
    end, warnings = _find_end(shape, lines, start)
    values = np.concatenate(
        [
            _convert(shape, lines[i : min(i + _CHUNK, end)], i + 1, preamble)
            for i in range(start, end, _CHUNK)
        ]
    )
    columns = [np.ascontiguousarray(column) for column in values.T]
    return Grid(shape.dialect, preamble, columns, warnings)


def _starts(shape: _Shape, lines: list[str], numbers: list[int]) -> bool:
    """Whether the data starts with these lines. A lone row of numbers may be among the titles."""
    rows = list(shape.dialect.split(lines[i] for i in numbers))
    goes_on = all(any(map(shape.dialect.is_number, row)) for row in rows)
    # A heading may be a whole number. A fraction is data, even beside a spoiled cell.
    fractions = [shape.dialect.is_number(cell) and not cell.isdecimal() for cell in rows[0]]
    is_data = shape.fills(rows[0]) or (any(fractions) and len(rows[0]) == shape.width > 1)
    return goes_on and is_data and not lines[numbers[0]].startswith("# ")


def _find_shape(lines: list[str]) -> _Shape:
    late = lines[len(lines) // 3 :: max(1, len(lines) // 300)]
    sample = [line for line in late if not _is_blank(line) and not line.startswith("#")]
    if any(len(line) > 50 * MAX_COLUMNS for line in sample):
        raise MyoloopError("its rows are too long; it needs one row for each sample")
    dialect = cells.sniff(sample)
    rows = [row for row in dialect.split(sample) if any(map(dialect.is_number, row))]
    if not rows:
        raise MyoloopError("it holds no samples: there are no rows of numbers")
    # Slow channels may have ended by then, so the early rows count too.
    early = dialect.split(lines[: min(MAX_HEADER_LINES, len(lines) // 3)])
    width = max(mode(map(len, rows)), mode([len(row) for row in early if row] or [0]))
    if width > MAX_COLUMNS:
        raise MyoloopError(f"it has {width} columns; the limit is {MAX_COLUMNS}")
    numeric = [
        index
        for index, column in enumerate(itertools.zip_longest(*rows, fillvalue=""))
        if index < width
        and sum(map(dialect.is_number, column)) > sum(dialect.number(c) is None for c in column)
    ]
    if not numeric:
        raise MyoloopError("it holds no samples: there are no columns of numbers")
    return _Shape(dialect, width, numeric)


def _find_end(shape: _Shape, lines: list[str], start: int) -> tuple[int, tuple[str, ...]]:
    """Leave out a last row that was cut short, and a footer."""
    end = len(lines)
    last, before = shape.dialect.split([lines[-1], lines[max(start, end - 2)]])
    filled = [sum(map(shape.dialect.is_number, row)) for row in (last, before)]
    if not _is_blank(lines[-1]) and last[0][:1] in "0123456789-+." and filled[0] < filled[1]:
        return end - 1, (f"The file is truncated: line {end} is incomplete and was left out.",)
    tail = (i for i in range(end - 1, start, -1) if not _is_blank(lines[i]))
    for index in itertools.islice(tail, MAX_FOOTER_LINES):
        if shape.fits(next(shape.dialect.split([lines[index]]))):
            break
        end = index
    return end, ()


def _convert(shape: _Shape, lines: list[str], first_line: int, preamble: list[str]) -> Floats:
    dialect = shape.dialect
    plain = [line.rstrip() for line in lines if line.strip()]
    if plain and (dialect.separator != "," or not dialect.decimal_comma):
        if dialect.decimal_comma:
            plain = [line.replace(",", ".") for line in plain]
        try:
            block = np.loadtxt(plain, delimiter=dialect.separator, ndmin=2, comments=None)
        except ValueError:
            pass
        else:
            if shape.numeric[-1] < block.shape[1] <= shape.width:
                padding = (0, 0), (0, shape.width - block.shape[1])
                return np.pad(block, padding, constant_values=np.nan)
    return _convert_cells(shape, lines, first_line, preamble)


def _convert_cells(shape: _Shape, lines: list[str], first_line: int, preamble: list[str]) -> Floats:
    block = []
    for number, (line, row) in enumerate(
        zip(lines, shape.dialect.split(lines), strict=True), first_line
    ):
        if _is_blank(line) or line.lstrip().startswith("# ") or line in preamble:
            continue
        values = [shape.dialect.number(cell) for cell in row]
        bad = next((i for i in shape.numeric if i < len(row) and values[i] is None), None)
        if bad is not None:
            raise MyoloopError(f"line {number}, column {bad + 1}: {row[bad]!r} is not a number")
        if any(map(shape.dialect.is_number, row[shape.width :])):
            raise MyoloopError(f"line {number} has {len(row)} cells; others have {shape.width}")
        values += [None] * (shape.width - len(values))
        block.append([math.nan if value is None else value for value in values[: shape.width]])
    return np.array(block, np.float64).reshape(-1, shape.width)
