"""Arrays that are too long for memory, and the blocks in which to work through them.

A long array is an ordinary NumPy array over a temporary file that has no name, so nothing is left
behind. It takes memory only for what has been touched since the last `release`.
"""

import math
import mmap
import os
import tempfile
import weakref
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from myoloop import progress
from myoshared.errors import MyoloopError

BLOCK = 1 << 20  # values
_SPAN = 1 << 18
MAX_BYTES_IN_MEMORY = 1 << 24

_Item = TypeVar("_Item")
_maps: "weakref.WeakSet[mmap.mmap]" = weakref.WeakSet()


def empty(shape: int | tuple[int, ...], dtype: DTypeLike = np.float64) -> NDArray[Any]:
    size = math.prod((shape,) if isinstance(shape, int) else shape) * np.dtype(dtype).itemsize
    if size <= MAX_BYTES_IN_MEMORY:
        return np.empty(shape, dtype)
    try:
        with tempfile.TemporaryFile() as file:
            file.truncate(size)
            if hasattr(os, "posix_fallocate"):  # a disk that fills under a map ends the process
                os.posix_fallocate(file.fileno(), 0, size)
            pages = mmap.mmap(file.fileno(), size)
    except OSError as error:
        raise MyoloopError(
            f"cannot keep {size / 1e6:,.0f} MB of working data in {tempfile.gettempdir()}: "
            f"{error.strerror}; set TMPDIR to a folder with more room"
        ) from None
    return np.frombuffer(watched(pages), dtype).reshape(shape)


def watched(pages: mmap.mmap) -> mmap.mmap:
    """Have `release` cover a shared map of a file."""
    _maps.add(pages)
    return pages


def release() -> None:
    """Hand the touched pages back to the system. Their content stays in their files."""
    if hasattr(mmap, "MADV_DONTNEED"):
        for pages in _maps:
            pages.madvise(mmap.MADV_DONTNEED)


def blocks(length: int, width: int = 1, doing: str = "") -> Iterator[slice]:
    """Slices of `length` rows of `width` values. `doing` names the work in a progress bar."""
    rows = max(1, BLOCK // max(1, width))
    for start in range(0, length, rows):
        yield slice(start, min(start + rows, length))
        release()
        if doing:
            progress.report(doing, min(1, (start + rows) / length))


def scattered(items: Iterable[_Item]) -> Iterator[_Item]:
    """For a loop in which each item touches another place: one touch may bring in 2 MB."""
    for count, item in enumerate(items, 1):
        yield item
        if count % 16 == 0:
            release()


def spans(length: int) -> Iterator[slice]:
    """Slices that never move, for sums and transforms whose rounding depends on the cuts."""
    for start in range(0, length, _SPAN):
        yield slice(start, min(start + _SPAN, length))
        release()


class Sparing(dict[str, NDArray[np.float64]]):
    """Long columns, of which only those in use since the last look-up take memory."""

    def __getitem__(self, name: str) -> NDArray[np.float64]:
        release()
        return super().__getitem__(name)
