"""The known-answer test: the same made-up inputs for the core on the host and on a board."""

from myoshared import codes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable
    from typing import Any


def answer(plan: "dict[str, Any]", frame: "array[int]", tick: "Callable[[], object]") -> int:
    """Fill `frame` and call `tick` for each tick of the plan. Returns a digest of all the frames.

    Each of the plan's phases is a number of ticks, their signals, and each input's noise in counts.
    """
    centres, random, digest = plan["centres"], 1, 0
    frame[codes.FRAME_REPLIES] = -1
    for ticks, signals, sizes in plan["phases"]:
        frame[codes.FRAME_SIGNALS] = signals
        for _ in range(ticks):
            at = codes.FRAME_SAMPLES
            for _ in range(plan["samples"]):
                for index, centre in enumerate(centres):
                    random = random * 75 % 65537
                    frame[at] = centre + ((random >> 9) - 64) * sizes[index] // 64
                    at += 1
            tick()
            digest = (31 * digest + (frame[-1] & 0xFFFFFF)) % 16777213
    return digest
