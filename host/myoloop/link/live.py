"""A running board as blocks of ticks, which can be recorded from any moment."""

import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path

import numpy as np

from myoloop import files
from myoloop.arrays import Counts, Flags, Floats
from myoloop.core import units
from myoloop.core.binding import Output
from myoloop.link import cue, frames, log, markers
from myoloop.link.connection import Connection, ticks_apart
from myoloop.link.recorder import Writer
from myoloop.profile.packing import record_names
from myoloop.profile.schema import Profile
from myoshared import codes
from myoshared.outlet import SNAPSHOT_TICKS

BLOCK_S = 0.05


@dataclass(frozen=True)
class Block:
    """Consecutive ticks."""

    first: int
    """Its place in time, in ticks. Lost ticks leave holes between blocks."""
    counts: Counts
    """(samples, inputs)."""
    words: Counts
    """The record of each tick."""
    events: Counts | None = None
    """A TICK_INPUT for each tick, if a board made them."""

    @classmethod
    def of(cls, part: log.Log) -> "Block":
        header = part.header
        counts = part.counts.reshape(-1, len(header.profile.inputs))
        # Sorting another version's fields would double the cost of following a board.
        is_current = header.record == record_names(header.profile)
        words = part.table[:, header.record_at : -1].copy() if is_current else part.words
        return cls(int(part.rows[0]), counts, words, part.events)

    @property
    def end(self) -> int:
        return self.first + len(self.words)

    def output(self, profile: Profile) -> Output:
        """With no filtered signal, which a board does not send."""
        return Output(self.words, np.empty((len(self.words), len(profile.emg), 0), np.int16))

    def timeline(self, profile: Profile) -> units.Columns:
        return units.timeline(profile, self.output(profile), self.first)

    def values(self, profile: Profile) -> Floats:
        """(samples, inputs), in each input's unit."""
        scales, offsets = np.array([(i.scale, i.offset) for i in profile.inputs]).T
        return np.asarray(self.counts * scales + offsets)

    def is_loose(self, channel: int) -> Flags:
        """At each tick, whether the amplifier reports that electrode as off the skin."""
        return self._event(codes.FRAME_LEAD_OFF, 1 << channel)

    def is_stale(self) -> Flags:
        return self._event(codes.FRAME_SIGNALS, codes.STALE)

    def _event(self, word: int, bit: int) -> Flags:
        if self.events is None:
            return np.zeros(len(self.words), bool)
        return np.asarray(self.events[:, word - codes.FRAME_SIGNALS] & bit != 0)


def new_log_path(folder: Path, stem: str) -> Path:
    """Named by the time, and numbered if that name is taken."""
    name = f"{stem}-{datetime.now():%Y%m%d-%H%M%S}"
    paths = (folder / f"{name}{f'-{n}' * (n > 1)}.myolog" for n in count(1))
    return next(p for p in paths if not (p.exists() or markers.beside(p).exists()))


class Board:
    """One thread takes the blocks. Any other may record, mark and disarm."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.header, self._stream = connection.header()
        opening = next(self._stream)
        assert opening
        self._opening = opening
        self.busy_us = 0
        """The longest tick of the latest block."""
        self.log_path: Path | None = None
        """Of the latest recording."""
        self.log_failure = ""
        """Why that recording stopped, if it was not told to."""
        self._writer: Writer | None = None
        self._since_snapshot: list[frames.Frame] = []
        self._lock = threading.RLock()

    def blocks(self) -> Iterator[Block | None]:
        """None is a moment of silence."""
        size = self.header.profile.sampling.ticks(BLOCK_S)
        batch: list[frames.Frame] = []
        end, last = 0, None
        for frame in self._stream:
            if frame is None:
                yield None
                continue
            self._keep(frame)
            if frame.kind != codes.FRAME_TICK or len(frame.data) != self.header.frame_bytes:
                continue
            if batch and frame.tick != (batch[-1].tick + 1) % 2**32:
                yield self._block(batch, end)
                batch = []
            end += ticks_apart(last, frame.tick)
            last = frame.tick
            batch.append(frame)
            if len(batch) == size:
                yield self._block(batch, end)
                batch = []

    def _block(self, batch: list[frames.Frame], end: int) -> Block:
        table = np.frombuffer(b"".join(f.data for f in batch), "<i4").reshape(len(batch), -1)
        whole = log.Log(self.header, table, np.arange(end - len(batch), end), {})
        self.busy_us = int(whole.busy_us.max())
        return Block.of(whole)

    def _keep(self, frame: frames.Frame) -> None:
        with self._lock:
            if frame.kind == codes.FRAME_SNAPSHOT or len(self._since_snapshot) > 2 * SNAPSHOT_TICKS:
                self._since_snapshot.clear()
            self._since_snapshot.append(frame)
            try:
                if self._writer:
                    self._writer.write(frame)
            except OSError as error:
                self.log_failure = f"cannot write {self.log_path}: {error.strerror}"
                self.stop_recording()

    @property
    def recorded_s(self) -> float | None:
        """None while it does not record."""
        writer = self._writer
        return writer.span * self.header.profile.sampling.tick_s if writer else None

    def record(self, path: Path) -> None:
        """The log starts at the last snapshot, a few seconds ago, so all of it can be replayed."""
        with self._lock:
            self.stop_recording()
            files.require_new(path)
            files.require_new(markers.beside(path))
            self._writer = Writer(files.create(path))
            self.log_path, self.log_failure = path, ""
            earlier, self._since_snapshot = self._since_snapshot, []
            self._writer.write(self._opening)
            for frame in earlier:
                self._keep(frame)

    def stop_recording(self) -> None:
        with self._lock:
            writer, self._writer = self._writer, None
            try:
                if writer:
                    writer.close()
            except OSError as error:
                self.log_failure = f"cannot write {self.log_path}: {error.strerror}"

    def mark(self, text: str) -> bool:
        """Whether there is a recording to keep the marker with."""
        with self._lock:
            if self.log_path is None or self.recorded_s is None:
                return False
            markers.append(self.log_path, markers.Marker(self.recorded_s, text))
            return True

    def disarm(self) -> None:
        self.connection.say(codes.SAY_DISARM)

    def cue(self, efforts: Sequence[float] | None) -> None:
        """A real board is sent nothing."""
        if self.header.simulated:
            self.connection.say(cue.encode(efforts))
