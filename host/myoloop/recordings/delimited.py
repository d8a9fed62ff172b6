"""CSV and other delimited text: one row a sample, one column a channel."""

import re

import numpy as np

from myoloop.arrays import Floats
from myoloop.recordings import clock, grid
from myoloop.recordings.recording import Channel, Recording
from myoshared.errors import MyoloopError

_TIME = re.compile(
    r"(.*[ _])?(time ?stamps?|time|datetime|zeit|temps|tiempo|tempo)([ _(\[/].*|\d*|[mu]?s)"
    r"|(t|x|s|sec|secs|seconds?|ms|millis|milliseconds|micros)"
    r"( ?[(\[_/] ?[mu\u03bc]?s(ec)?[)\]]?)?",
    re.I,
)
_COUNTER = re.compile(
    r"|#|n|no\.?|nr\.?|i|id|nseq|seq|unnamed: ?\d+|(row|samples?|index|idx|count(er)?|packet"
    r"|(sub ?)?frame)([ _]?(index|number|no\.?|id|#))?",
    re.I,
)
_UNIT = re.compile(
    r"[mu\u00b5\u03bck]?v|volts?|m?s|n\.?m?|g|deg(/s)?|\u00b0(/s)?|rad|mm|%\w*|a\.?u\.?", re.I
)
_RATE = re.compile(
    r"(?:sampl\w*[ _]?(?:rate|freq\w*)|\bfs|\brate(?:_hz)?)\W*(?:hz\W*)?"
    r"(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?) ?(k?)",
    re.I,
)


def read(text: str) -> Recording:
    if not text.strip():
        raise MyoloopError("it is empty")
    table = grid.parse(text)
    headings = _headings(table)
    stated = _stated_rate(table.preamble)
    clocks = _clocks(headings, table.columns, stated)
    warnings = table.warnings + tuple({c.warning for c in clocks.values() if c and c.warning})

    timing = {index: c for index, c in clocks.items() if c}
    channels = []
    for index, (heading, column) in enumerate(zip(headings, table.columns, strict=True)):
        known = np.flatnonzero(~np.isnan(column))
        if index in clocks or len(known) == 0 or _is_counter(heading, column[known]):
            continue
        samples, rate = column[: known[-1] + 1], stated
        if timing:
            # Where there are several time columns, each times those to its right.
            own = timing[max((i for i in timing if i < index), default=min(timing))]
            samples, rate = own.evenly(samples), own.rate_hz
        channels.append(Channel(*_split_unit(heading), rate, samples))
    return Recording("delimited", tuple(channels), warnings)


def _headings(table: grid.Grid) -> list[str]:
    """The last line above the numbers that names the columns, with a row of units joined on."""
    width = len(table.columns)
    used = max(i for i, column in enumerate(table.columns) if not np.isnan(column).all()) + 1
    lines = [re.sub(r"^[#%]\s*(labels:=\s*)?", "", line, flags=re.I) for line in table.preamble]
    units = [""] * width
    for line, row in zip(reversed(lines), table.dialect.split(reversed(lines)), strict=True):
        row = [line.strip(' "')] if width == 1 else row
        if any(re.fullmatch(r"[\d.,]+ ?Hz", cell) for cell in row) and len(set(row)) > 1:
            raise MyoloopError("its columns have rates of their own and no times; export the time")
        if len(row) < used or not row[used - 1] or any(row[width:]) or _RATE.search(line):
            continue
        row = (row + [""] * width)[:width]
        bare = [cell.strip("()[]-") for cell in row]
        if line != lines[0] and not any(units) and all(_UNIT.fullmatch(c) for c in bare if c):
            units = bare
            continue
        return [
            f"{name} ({unit})" if unit and not _split_unit(name)[1] else name
            for name, unit in zip(row, units, strict=True)
        ]
    return [""] * width


def _split_unit(heading: str) -> tuple[str, str]:
    parts = re.fullmatch(r"(.*?\S)\s*[(\[]([^()\[\]]{1,12})[)\]]", heading)
    return (parts[1], parts[2].strip()) if parts else (heading, "")


def _stated_rate(preamble: list[str]) -> float | None:
    for line in preamble:
        if match := _RATE.search(line):
            return float(match[1].replace(",", ".")) * (1000 if match[2] else 1) or None
    return None


def _clocks(
    headings: list[str], columns: list[Floats], stated: float | None
) -> dict[int, clock.Clock | None]:
    """The time columns. One that says nothing of the rate has no clock."""
    found: dict[int, clock.Clock | None] = {}
    for index, (heading, column) in enumerate(zip(headings, columns, strict=True)):
        steps = np.diff(column[~np.isnan(column)])
        if len(steps) == 0 or np.mean(steps >= 0) < 0.99:
            continue
        if _TIME.fullmatch(heading):
            # Steps of 1 with no unit may be milliseconds or sample numbers.
            counts = (steps == 1).all() and heading.casefold() in ("t", "x", "time") and stated
            found[index] = None if counts else clock.from_times(heading, column)
        elif not heading and np.mean(steps > 0) > 0.2:
            is_seconds = steps.mean() < 0.1 and not any(found.values())
            found[index] = clock.from_times("s", column) if is_seconds else None
    return found


def _is_counter(heading: str, values: Floats) -> bool:
    steps = np.diff(values)
    counts = len(steps) > 0 and np.mean((steps == 1) | (steps == 0)) > 0.8 and (steps == 1).any()
    return bool(counts and _COUNTER.fullmatch(heading) and (heading or np.mean(steps == 1) > 0.8))
