"""A simulated set of curls, with the truth that a real recording never has."""

from dataclasses import dataclass

import numpy as np
from scipy import signal

from myoloop.arrays import Floats
from myoloop.profile import design
from myoloop.profile.schema import Profile
from myoloop.recordings.recording import Channel, Recording
from myoloop.simulation import interference
from myoloop.simulation.muscle import STEP_S, Muscle

RATE_HZ = 1000


@dataclass(frozen=True)
class Workout:
    recording: Recording
    contractions: int
    slowing_pct: Floats
    """The true loss of conduction velocity, every 10 ms."""


def curls(count: int = 20, slowing_pct: float = 25, seed: int = 1) -> Workout:
    """Curls of 2 s with 1 s between them, under hum, a heartbeat and two tugs on the cable."""
    random = np.random.default_rng(seed)
    steps = np.arange(round((3 * count + 3) / STEP_S)) * STEP_S
    curl, within = np.divmod(steps - 2, 3)
    lifting = (curl >= 0) & (curl < count) & (within < 2)
    heights = random.uniform(0.5, 0.7, count)[curl.astype(int).clip(0, count - 1)]
    effort = lifting * heights * np.sqrt(np.sin(np.pi * within / 2).clip(0))
    slowing = slowing_pct / 100 * np.cumsum(effort) / effort.sum()

    emg, force = Muscle(RATE_HZ, seed).run(effort, slowing)
    times = np.arange(len(emg)) / RATE_HZ
    emg += random.normal(0, 5, len(emg))
    emg += interference.hum(times, 80, 50.1, -0.002) + interference.heartbeat(times, 40)
    emg += interference.motion(times, 1000, [3 * (count // 3) + 1.3, 3 * (2 * count // 3) + 1.3])
    channels = (
        Channel("biceps", "uV", RATE_HZ, emg),
        Channel("force", "%MVC", RATE_HZ, 100 * np.interp(times, steps, force)),
    )
    return Workout(Recording("simulated", channels), count, 100 * slowing)


def frames_for(profile: Profile) -> Floats:
    """A short workout on every input of a profile, scaled to half of each input's range."""
    columns = []
    for seed, channel in enumerate(profile.inputs):
        emg = curls(6, seed=seed).recording.channels[0].samples
        emg = signal.resample_poly(emg, profile.sampling.rate_hz, RATE_HZ)
        converter = 2 ** (profile.sampling.adc_bits - 1) * channel.scale
        half = min(32768 * design.resolution(profile, channel), converter) / 2
        columns.append(channel.offset + emg * half / np.abs(emg).max())
    return np.column_stack(columns)
