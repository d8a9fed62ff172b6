"""The core's pipeline, in its own integers."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from myoloop.arrays import Counts
from myoloop.core._native import ffi, lib
from myoshared import layout
from myoshared.errors import MyoloopError

EMG_RECORD = np.dtype([(field.name, np.int32) for field in layout.EMG_RECORD])


@dataclass(frozen=True)
class Output:
    words: Counts
    """The record of each tick: (ticks, words)."""
    clean: NDArray[np.int16]
    """The filtered signal: (ticks, EMG channels, samples of a tick)."""

    @property
    def records(self) -> NDArray[np.void]:
        """(ticks, EMG channels) of EMG_RECORD."""
        return self.words[:, : self.clean.shape[1] * len(layout.EMG_RECORD)].view(EMG_RECORD)


def pointer(ctype: str, array: NDArray[Any]) -> Any:
    """The array's own memory, for a C argument."""
    return ffi.from_buffer(f"{ctype}[]", array)


def _check(status: int) -> None:
    if status != lib.MYO_OK:
        raise MyoloopError(ffi.string(lib.myo_status_text(status)).decode())


def _words(packed: bytes) -> Any:
    return pointer("int32_t", np.frombuffer(packed, "<i4", len(packed) // 4).astype(np.int32))


def memory_size(packed: bytes) -> int:
    """Bytes that the pipeline of a packed profile needs on this machine."""
    size = ffi.new("uint32_t *")
    _check(lib.myo_pipeline_size(_words(packed), len(packed), size))
    return int(size[0])


class Core:
    def __init__(self, packed: bytes) -> None:
        self._memory = ffi.new("uint64_t[]", memory_size(packed) // 8)
        _check(
            lib.myo_pipeline_init(
                self._memory, ffi.sizeof(self._memory), _words(packed), len(packed)
            )
        )
        self._pipeline = ffi.cast("myo_pipeline_t *", self._memory)
        profile = lib.myo_pipeline_profile(self._pipeline)
        self.inputs: int = profile.timing.inputs
        self.emg_count: int = profile.emg_count
        self.tick_samples: int = profile.timing.tick_samples
        self.record_words: int = lib.myo_pipeline_record_words(self._pipeline)

    def process(self, frames: Counts) -> Output:
        """Take (frames, inputs) counts, and return the ticks that they finish."""
        if frames.ndim != 2 or frames.shape[1] != self.inputs:
            raise MyoloopError(
                f"a block needs one row a sample and {self.inputs} column(s), "
                f"but its shape is {frames.shape}"
            )
        ticks = (lib.myo_pipeline_pending(self._pipeline) + len(frames)) // self.tick_samples
        output = Output(
            np.empty((ticks, self.record_words), np.int32),
            np.empty((ticks, self.emg_count, self.tick_samples), np.int16),
        )
        lib.myo_pipeline_process(
            self._pipeline,
            pointer("int32_t", np.ascontiguousarray(frames, np.int32)),
            len(frames),
            pointer("int32_t", output.words),
            pointer("int16_t", output.clean),
        )
        return output
