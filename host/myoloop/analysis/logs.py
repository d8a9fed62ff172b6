"""What a board really did, from its log, and whether the host can repeat it."""

import numpy as np

from myoloop.analysis import exactness
from myoloop.analysis.inputs import Inputs
from myoloop.analysis.movement import at_times
from myoloop.core.binding import Output
from myoloop.link.log import Log
from myoloop.recordings.recording import Recording
from myoshared import layout
from myoshared.errors import MyoloopError


def _frames(log: Log, start: int, end: int) -> np.ndarray:
    return log.counts[start:end].reshape(-1, len(log.header.profile.inputs))


def inputs(recording: Recording, log: Log) -> Inputs:
    """The log's own profile and samples, with a line through any gaps."""
    profile = log.header.profile
    times = np.arange(len(recording.channels[0].samples)) / profile.sampling.rate_hz
    frames = np.column_stack([at_times(c, times) for c in recording.channels[: len(profile.emg)]])
    notes = ["These are the outputs that the log holds, under its own profile."]
    return Inputs(profile, frames, notes, list(recording.warnings))


def output(log: Log) -> Output:
    """The logged records, unknown where ticks were lost, with the signal from a replay."""
    profile, length = log.header.profile, int(log.rows[-1]) + 1
    words = np.full((length, log.words.shape[1]), layout.UNKNOWN, np.int32)
    words[log.rows] = log.words
    clean = np.zeros((length, len(profile.emg), profile.sampling.tick_samples), np.int16)
    for start, end, core in log.stretches():
        if core:
            replayed = core.process(_frames(log, start, end), log.events[start:end])
            clean[log.rows[start:end]] = replayed.clean
    return Output(words, clean)


def verify(log: Log) -> int:
    """Replay the inputs, and fail at the first tick and field that differ.

    Returns the ticks replayed. Those between a gap and the next snapshot cannot be.
    """
    if log.header.core_version != layout.CORE_VERSION:
        raise MyoloopError(
            f"the log is from version {log.header.core_version} of the core, and this is "
            f"{layout.CORE_VERSION}; `analyze` and `convert` read it, but it cannot be replayed"
        )
    replayed, words = 0, log.words
    for start, end, core in log.stretches():
        if core:
            host = core.process(_frames(log, start, end), log.events[start:end])
            board = Output(words[start:end], host.clean)
            exactness.require_equal(
                log.header.profile, host, board, "the log", int(log.ticks[start])
            )
            replayed += end - start
    if not replayed:
        raise MyoloopError("the log has no whole snapshot, so no tick of it can be replayed")
    return replayed
