"""What a board really did, from its log, and whether the host can repeat it."""

from collections.abc import Iterator

import numpy as np

from myoloop import arrays, scratch
from myoloop.analysis import exactness
from myoloop.analysis.inputs import Inputs
from myoloop.core.binding import Output
from myoloop.link.log import Log
from myoloop.recordings.recording import Recording
from myoshared import layout
from myoshared.errors import MyoloopError


def _frames(log: Log) -> np.ndarray:
    return log.counts.reshape(-1, len(log.header.profile.inputs))


def inputs(recording: Recording, log: Log) -> Inputs:
    """The log's own profile and samples, with a line through any gaps."""
    profile = log.header.profile
    emg = recording.channels[: len(profile.emg)]
    table = scratch.empty((len(emg), len(emg[0].samples)))
    for row, channel in zip(table, emg, strict=True):
        samples = arrays.bridged(channel.samples)
        for part in scratch.blocks(len(row)):
            row[part] = samples[part]
    notes = ["These are the outputs that the log holds, under its own profile."]
    return Inputs(profile, table.T, notes, list(recording.warnings))


def outputs(log: Log) -> Iterator[Output]:
    """The logged records, unknown where ticks were lost, with the signal from a replay."""
    profile, stretches = log.header.profile, log.stretches()
    for places in scratch.blocks(int(log.rows[-1]) + 1, log.table.shape[1], "Replaying"):
        rows, length = log.rows_at(places), places.stop - places.start
        logged = log[rows].words
        words = np.full((length, logged.shape[1]), layout.UNKNOWN, np.int32)
        words[log.rows[rows] - places.start] = logged
        clean = np.zeros((length, len(profile.emg), profile.sampling.tick_samples), np.int16)
        for start, end, core in stretches:
            if core and start < rows.stop and end > rows.start:
                part = log[max(start, rows.start) : min(end, rows.stop)]
                clean[part.rows - places.start] = core.process(_frames(part), part.events).clean
        yield Output(words, clean)


def output(log: Log) -> Output:
    """All of `outputs` at once."""
    words, clean = zip(*((part.words, part.clean) for part in outputs(log)), strict=True)
    return Output(np.concatenate(words), np.concatenate(clean))


def verify(log: Log) -> int:
    """Replay the inputs, and fail at the first tick and field that differ.

    Returns the ticks replayed. Those between a gap and the next snapshot cannot be.
    """
    if log.header.core_version != layout.CORE_VERSION:
        raise MyoloopError(
            f"the log is from version {log.header.core_version} of the core, and this is "
            f"{layout.CORE_VERSION}; `analyze` and `convert` read it, but it cannot be replayed"
        )
    replayed, profile = 0, log.header.profile
    for start, end, core in log.stretches():
        if core:
            for rows in scratch.blocks(end - start, log.table.shape[1], "Replaying"):
                part = log[start:end][rows]
                host = core.process(_frames(part), part.events)
                board = Output(part.words, host.clean)
                exactness.require_equal(profile, host, board, "the log", int(part.ticks[0]))
            replayed += end - start
    if not replayed:
        raise MyoloopError("the log has no whole snapshot, so no tick of it can be replayed")
    return replayed
