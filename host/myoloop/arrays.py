"""Names for the array types that the package passes around, and scans that suit any length."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from myoloop import scratch

Floats = NDArray[np.float64]
Counts = NDArray[np.int32]
Flags = NDArray[np.bool_]
Places = NDArray[np.intp]


def runs(flags: Flags) -> list[tuple[int, int]]:
    """The start and the end (exclusive) of each stretch of true values."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def mapped(function: Callable[[Floats], Floats], values: Floats) -> Floats:
    """A function of each value alone."""
    result = scratch.empty(len(values))
    for part in scratch.blocks(len(values)):
        result[part] = function(values[part])
    return result


def extremes(values: Floats) -> tuple[float, float]:
    """Of the finite values. They are infinite, and the wrong way round, if there are none."""
    low, high = math.inf, -math.inf
    for part in scratch.blocks(len(values)):
        finite = values[part][np.isfinite(values[part])]
        low, high = finite.min(initial=low), finite.max(initial=high)
    return float(low), float(high)


def trimmed(values: Floats, padding: float = math.nan) -> Floats:
    """Without the NaN, and any other padding, at its end."""
    backwards = values[::-1]
    for part in scratch.blocks(len(values), width=16):
        kept = ~np.isnan(backwards[part]) & (backwards[part] != padding)
        if kept.any():
            return values[: len(values) - part.start - kept.argmax()]
    return values[:0]


def gaps(values: Floats) -> Places:
    """(gaps, 2): the start and the end (exclusive) of each stretch that is NaN or infinite."""
    edges, inside = [np.empty(0, np.intp)], False
    for part in scratch.blocks(len(values)):
        missing = ~np.isfinite(values[part])
        edges.append(part.start + np.flatnonzero(np.diff(missing, prepend=inside)))
        inside = bool(missing[-1])
    return np.concatenate([*edges, np.full(int(inside), len(values))]).reshape(-1, 2)


def bridged(values: Floats) -> Floats:
    """With a line through each gap. A gap at either end takes the nearest value."""
    beside: Places = (gaps(values) - np.array([1, 0])).ravel()
    beside = beside[(beside >= 0) & (beside < len(values))]
    if len(beside) == 0:
        return values
    result = scratch.empty(len(values))
    for part in scratch.blocks(len(values)):
        first, last = np.searchsorted(beside, [part.start, part.stop])
        near = beside[max(0, first - 1) : last + 1]
        line = np.interp(np.arange(part.start, part.stop), near, values[near])
        result[part] = np.where(np.isfinite(values[part]), values[part], line)
    return result
