"""Recordings with known fatigue, under the conditions that mislead a fatigue metric."""

from dataclasses import dataclass

import numpy as np

from myoloop.arrays import Floats
from myoloop.recordings.recording import Channel, Recording
from myoloop.simulation import interference
from myoloop.simulation.endurance import Endurance
from myoloop.simulation.muscle import STEP_S, Muscle

RATE_HZ = 1000


@dataclass(frozen=True)
class Condition:
    efforts: tuple[float, float] = (0.2, 0.6)
    snr_db: float = 35
    """Of the contractions against white noise."""
    hum: bool = False
    motion: bool = False


CONDITIONS = {
    "even effort": Condition(efforts=(0.4, 0.4)),
    "varying effort": Condition(),
    "noise, 15 dB": Condition(snr_db=15),
    "noise, 5 dB": Condition(snr_db=5),
    "hum": Condition(hum=True),
    "motion": Condition(motion=True),
    "all of them": Condition(snr_db=5, hum=True, motion=True),
}


def two_sets(condition: Condition, seed: int) -> tuple[Recording, Floats]:
    """Two sets of 22 contractions with a minute between, and the percent slowing every 10 ms.

    Each seed is another wearer, with a spectrum of their own.
    """
    random = np.random.default_rng(seed)
    lift = np.r_[np.zeros(120), np.sin(np.linspace(0, np.pi, 280)).clip(0) ** 0.3]
    first, second = (np.outer(random.uniform(*condition.efforts, 22), lift).ravel() for _ in "ab")
    effort = np.r_[np.zeros(100), first, np.zeros(6000), second]
    endurance, drive, slowing = Endurance(), np.empty(len(effort)), np.empty(len(effort))
    for step, wanted in enumerate(effort.tolist()):
        drive[step], slowing[step] = endurance.step(wanted, STEP_S), endurance.slowing

    emg, _ = Muscle(RATE_HZ, seed, width_ms=random.uniform(1.6, 2.8)).run(drive, slowing)
    times = np.arange(len(emg)) / RATE_HZ
    size = emg[np.repeat(effort > 0, round(RATE_HZ * STEP_S))].std()
    emg += random.normal(0, size * 10 ** (-condition.snr_db / 20), len(emg))
    if condition.hum:
        emg += interference.hum(times, size, 50.2, -0.002)
    if condition.motion:
        emg += interference.motion(times, 8 * size, random.uniform(0, times[-1], 50).tolist(), 10)
    return Recording("simulated", (Channel("emg", "uV", RATE_HZ, emg),)), 100 * slowing
