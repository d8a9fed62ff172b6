"""A log as a recording of the board's inputs."""

import numpy as np

from myoloop.link import log
from myoloop.recordings.recording import Channel, Recording
from myoshared.errors import MyoloopError

MAX_SAMPLES = 250_000_000


def read(data: bytes) -> Recording:
    whole = log.parse(data)
    if len(whole.table) == 0:
        raise MyoloopError("the log is truncated: it ends before its first tick")
    profile, counts = whole.header.profile, whole.counts
    shape = (int(whole.rows[-1]) + 1, profile.sampling.tick_samples)
    if shape[0] * shape[1] * len(profile.inputs) > MAX_SAMPLES:
        raise MyoloopError(f"the log spans more than the limit of {MAX_SAMPLES:,} samples")
    channels = []
    for index, source in enumerate(profile.inputs):
        samples = np.full(shape, np.nan)
        samples[whole.rows] = counts[:, :, index] * source.scale + source.offset
        sensor = "EMG" if index < len(profile.emg) else "aux"
        rate = float(profile.sampling.rate_hz)
        channels.append(Channel(source.name, source.unit, rate, samples.reshape(-1), sensor))
    return Recording("myolog", tuple(channels), tuple(whole.warnings), log=whole)
