"""From a column of times to an even sample rate."""

import re
from dataclasses import dataclass

import numpy as np

from myoloop.arrays import Floats
from myoshared.errors import MyoloopError

MAX_JITTER_S = 0.05  # a computer stamps evenly taken samples late, and in batches
_UNITS = [
    (r"ms|msec|milli\w*", 1e-3),
    (r"us|\u03bcs|usec|micro\w*", 1e-6),
    (r"s|secs?|seconds?", 1),
]


@dataclass(frozen=True)
class Clock:
    rate_hz: float
    uneven_s: Floats | None = None
    """When each row was taken, if the rows are not evenly spaced."""
    warning: str = ""

    def evenly(self, samples: Floats) -> Floats:
        """The samples at the clock's rate, with NaN where rows are missing."""
        if self.uneven_s is None:
            return samples
        times = self.uneven_s[: len(samples)]
        grid = np.arange(round(times[-1] * self.rate_hz) + 1) / self.rate_hz
        even: Floats = np.interp(grid, times, samples[: len(times)])
        for gap in np.flatnonzero(np.diff(times) > 5 / self.rate_hz):
            even[round(times[gap] * self.rate_hz) + 1 : round(times[gap + 1] * self.rate_hz)] = (
                np.nan
            )
        return even


def _seconds_in_unit(heading: str, step: float) -> float:
    words = re.findall(r"[^\W\d_]+", heading.casefold())
    for pattern, seconds in _UNITS:
        if any(re.fullmatch(pattern, word) for word in words):
            return seconds
    # Only one of these units gives a rate between 10 Hz and 10 kHz.
    return 1 if step < 0.1 else 1e-3 if step < 100 else 1e-6 if step < 1e5 else 1e-9


def from_times(heading: str, times: Floats) -> Clock | None:
    """None if the times do not advance."""
    known = np.flatnonzero(np.isfinite(times))
    if len(known) < 2 or np.ptp(times[known]) == 0:
        return None
    times = np.interp(np.arange(known[-1] + 1), known, times[known])[known[0] :]
    times -= times[0]
    if times[-1] < -43200:  # a time of day that passes midnight
        times[times < -43200] += 86400
    steps = np.diff(times)
    if steps.min() < 0:
        raise MyoloopError(f"its time goes backwards after row {steps.argmin() + 1} of the data")
    unit = _seconds_in_unit(heading, float(np.sort(steps)[: max(1, len(steps) - 5)].mean()))
    return _fit(times * unit)


def _fit(times: Floats) -> Clock:
    steps = np.diff(times)
    usual = float(np.median(steps))
    drift = np.abs(times - np.linspace(0, times[-1], len(times))).max()
    is_exact = usual > 0 and np.mean(np.abs(steps - usual) < 0.01 * usual) > 0.99
    if drift < (1.5 * usual if is_exact else MAX_JITTER_S):
        return Clock(_tidy(len(steps) / times[-1], 2 * drift / times[-1]))

    ordinary = steps[steps <= max(5 * usual, 0 if is_exact else MAX_JITTER_S)]
    rate = _tidy(1 / (usual if is_exact else ordinary.mean() or times[-1]), 0)
    if times[-1] * rate > 4 * len(times):
        raise MyoloopError(
            f"its time has a gap of {steps.max():g} s, at {times[steps.argmax()]:g} s"
        )
    return Clock(rate, times, f"The rows are unevenly timed, and were interpolated to {rate:g} Hz.")


def _tidy(rate: float, uncertainty: float) -> float:
    """The roundest rate that the rounding of the times allows."""
    for digits in range(-2, 3):
        if abs(round(rate, digits) - rate) <= rate * min(max(uncertainty, 2e-6), 2e-3):
            return float(round(rate, digits))
    return float(rate)
