"""Spectrum tracking (equations of Gokcesu et al.) and the fatigue index."""

from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from myoloop.arrays import Floats
from myoloop.profile.schema import Profile
from myoloop.reference import spectra


def threshold(profile: Profile, power_db: Floats) -> Floats:
    """Eq. 18, with t held at the memory and each power limited to 8 times the threshold's."""
    memory = profile.sampling.ticks(profile.fatigue.memory_s)
    means, mean = np.empty(len(power_db)), 0.0
    for t, power in enumerate((10 ** (power_db / 10)).tolist(), 1):
        mean += (min(power, 8 * mean or power) - mean) / min(t, memory)
        means[t - 1] = mean
    return 10 * np.log10(means)


def softmax_frequency(profile: Profile, shares: Floats, hz: Floats) -> Floats:
    """Eqs. 23, 31 and 39 on power shares, with weights exp(theta Y / max Y) - 1."""
    tick_ms = profile.sampling.tick_ms
    t = np.minimum(tick_ms * np.arange(1, len(shares) + 1), 2**20)
    rates = 1 - (1 - 1 / np.log2(t + 1)) ** tick_ms
    tracked, spectrum = np.empty_like(shares), np.zeros(len(hz))
    for index, (rate, share) in enumerate(zip(rates, shares, strict=True)):
        tracked[index] = spectrum = spectrum + rate * (share - spectrum)
    weights = np.expm1(profile.fatigue.theta * tracked / tracked.max(axis=1, keepdims=True))
    span = profile.sampling.ticks(profile.fatigue.softmax_smoothing_s)
    return spectra.smooth(weights @ hz / weights.sum(axis=1), span)


def index(
    profile: Profile, shares: Floats, hz: Floats, baseline_hz: float | None
) -> tuple[Floats, Floats]:
    """fatigue_pct and the baseline in Hz for each strong tick; NaN until there is a baseline."""
    centres = shares @ np.log(hz)
    learning = 1 if baseline_hz else profile.sampling.ticks(profile.fatigue.baseline_s)
    percent, baselines = np.full((2, len(centres)), np.nan)
    if len(centres) >= learning:
        baseline = np.log(baseline_hz) if baseline_hz else centres[:learning].mean()
        span = profile.sampling.ticks(profile.fatigue.smoothing_s)
        fall = np.append(0, spectra.exponential(baseline - centres[learning:], span, 0))
        percent[learning - 1 :] = 100 * (1 - np.exp(-fall.clip(0)))
        baselines[learning - 1 :] = np.exp(baseline)
    return percent, baselines


def levels(profile: Profile, percent: Floats) -> Floats:
    """Levels 1 to 4, each of which ends a little under where it starts."""
    starts = np.array(profile.fatigue.levels_pct) - 1e-9
    at_least = 1 + np.searchsorted(starts, percent)
    at_most = 1 + np.searchsorted(starts - profile.fatigue.hysteresis_pct, percent)
    result, level = np.full(len(percent), np.nan), 1
    for tick in np.flatnonzero(~np.isnan(percent)):
        result[tick] = level = min(max(level, at_least[tick]), at_most[tick])
    return result


def published_metric(
    counts: Floats,
    points: int = 128,
    track: Literal["complex", "magnitude"] = "complex",
    span: int = 30_000,
) -> Floats:
    """The metric exactly as printed, once a sample, as its offset from K/2 in bins.

    Eq. 23 averages complex bins, which rotate and so mostly cancel; `magnitude` averages their
    sizes instead. Theta is a hundredth of the inverse of the largest tracked power (eq. 37).

    >>> tone = np.sin(2 * np.pi * np.arange(2000) * 8 / 128) * 1000
    >>> bool(published_metric(tone, track="magnitude")[-1] < 0)  # bin 8 is under K/2 = 32
    True
    """
    bins = np.fft.rfft(sliding_window_view(np.pad(counts, (points - 1, 0)), points))  # eq. 4
    metric = np.log(np.abs(bins) ** 2 + 1).mean(axis=1)  # eq. 14
    t = np.arange(1, len(counts) + 1)
    contracting = metric >= np.logaddexp.accumulate(metric) - np.log(t)  # eqs. 9 and 17
    observed = bins if track == "complex" else np.abs(bins)
    power, tracked = np.empty(bins.shape), np.zeros_like(observed[0])
    for n, rate in enumerate(contracting / np.log2(t + 1)):
        tracked = tracked + rate * (observed[n] - tracked)  # eq. 24
        power[n] = np.abs(tracked) ** 2
    weights = np.exp(0.01 * power / (power.max() or 1))
    frequency = weights @ np.arange(bins.shape[1]) / weights.sum(axis=1)  # eq. 31
    return spectra.exponential(frequency - points / 4, span, 0)
