"""The C core. Buffers are aligned to 4 bytes. A bad argument raises ValueError."""

from array import array
from typing import TypeAlias

_Buffer: TypeAlias = bytearray | memoryview | array[int]

def size(profile: bytes | _Buffer, /) -> int:
    """Check a packed profile, and return the bytes of memory that it needs."""

def start(memory: bytearray, profile: bytes | _Buffer, /) -> tuple[int, int, int, int]:
    """Start a pipeline in `memory`, which must not be resized afterwards.

    Returns the inputs of a frame, the frames of a tick, the EMG channels, and the words of a
    tick's record.
    """

def process(
    memory: bytearray, frames: _Buffer, count: int, records: _Buffer, clean: _Buffer = ..., /
) -> int:
    """Take `count` frames of int32 samples, and return the ticks that they finish."""
