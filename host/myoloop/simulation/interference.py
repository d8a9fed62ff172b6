"""What else an electrode picks up. Each function takes sample times in seconds."""

import numpy as np

from myoloop.arrays import Floats

# The P, Q, R, S and T waves: time in the beat (s), width (s) and height.
_WAVES = [(0.1, 0.025, 0.12), (0.24, 0.008, -0.15), (0.26, 0.009, 1), (0.285, 0.009, -0.3),
          (0.5, 0.05, 0.25)]  # fmt: skip


def hum(times: Floats, rms: float, hz: float, drift_hz_s: float = 0, third: float = 0.3) -> Floats:
    """Mains hum that starts at `hz` and drifts, with a third harmonic of relative size `third`."""
    phase = 2 * np.pi * (hz * times + drift_hz_s * times**2 / 2)
    wave: Floats = np.sin(phase + 0.7) + third * np.sin(3 * phase + 2)
    return wave * float(rms * np.sqrt(2 / (1 + third**2)))


def heartbeat(times: Floats, peak: float, per_minute: float = 75) -> Floats:
    """An ECG whose rate swings with breathing."""
    period = 60 / per_minute
    since = (times + 0.04 * np.sin(2 * np.pi * 0.25 * times)) % period
    ecg = np.zeros_like(times)
    for at, width, height in _WAVES:
        ecg += peak * height * np.exp(-(((since - at) / width) ** 2) / 2)
    return ecg


def motion(times: Floats, peak: float, at_s: list[float], hz: float = 6) -> Floats:
    """A tug on the cable at each of the given times: a slow swing that dies away."""
    swing = np.zeros_like(times)
    for start in at_s:
        since = (times - start).clip(0, 5)
        swing += peak * since / 0.1 * np.exp(1 - since / 0.1) * np.sin(2 * np.pi * hz * since)
    return swing
