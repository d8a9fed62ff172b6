"""A recording as the blocks that a running board would give."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from myoloop.analysis import inputs
from myoloop.core import units
from myoloop.core.binding import Core
from myoloop.link.live import BLOCK_S, Block
from myoloop.link.log import Log
from myoloop.profile.packing import pack
from myoloop.profile.schema import Profile
from myoloop.recordings.recording import Recording


class Playback:
    """As in `analyze`, a log keeps its own outputs unless `profile` or `emg` is given."""

    def __init__(self, recording: Recording, profile: Profile | None, emg: Sequence[str]) -> None:
        self.simulated = bool(recording.log and recording.log.header.simulated)
        self._log = recording.log if profile is None and not emg else None
        if self._log:
            self.profile, self.warnings = self._log.header.profile, list(recording.warnings)
            self.notes = list[str]()
            self.ticks = int(self._log.rows[-1]) + 1
        else:
            prepared = inputs.prepare(recording, profile, emg)
            self.profile, self.warnings = prepared.profile, prepared.warnings
            self._frames, self.notes = prepared.frames, prepared.notes
            self.ticks = len(prepared.frames) // self.profile.sampling.tick_samples

    def blocks(self, speed: float = 1) -> Iterator[Block]:
        """Each is a moment long when played at `speed`."""
        size = self.profile.sampling.ticks(BLOCK_S * speed)
        return _logged(self._log, size) if self._log else self._computed(size)

    def _computed(self, size: int) -> Iterator[Block]:
        core, samples = Core(pack(self.profile)), self.profile.sampling.tick_samples
        for first in range(0, self.ticks, size):
            values = self._frames[first * samples : min(first + size, self.ticks) * samples]
            counts = units.to_counts(self.profile, values)
            yield Block(first, counts, core.process(counts).words)


def _logged(log: Log, size: int) -> Iterator[Block]:
    edges = [0, *(np.flatnonzero(np.diff(log.rows) > 1) + 1).tolist(), len(log.rows)]
    for start, end in itertools.pairwise(edges):
        for first in range(start, end, size):
            yield Block.of(log[first : min(first + size, end)])
