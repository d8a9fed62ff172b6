"""Spectrum tracking (equations of Gokcesu et al.), the fatigue index, and Poyil's detector."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from myoloop.arrays import Flags, Floats
from myoloop.profile import design
from myoloop.profile.schema import Profile
from myoloop.reference import spectra


def threshold(profile: Profile, power_db: Floats) -> Floats:
    """Eq. 18, with t held at the memory and each power limited to 8 times the threshold's."""
    memory = profile.spectra_in(profile.fatigue.memory_s)
    means, mean = np.empty(len(power_db)), 0.0
    for t, power in enumerate((10 ** (power_db / 10)).tolist(), 1):
        mean += (min(power, 8 * mean or power) - mean) / min(t, memory)
        means[t - 1] = mean
    return 10 * np.log10(means)


def softmax_frequency(profile: Profile, shares: Floats, hz: Floats) -> Floats:
    """Eqs. 23, 31 and 39 on power shares, with weights exp(theta Y / max Y) - 1."""
    step_ms = profile.spectrum_ticks * profile.sampling.tick_ms
    t = np.minimum(step_ms * np.arange(1, len(shares) + 1), 2**20)
    rates = 1 - (1 - 1 / np.ceil(np.log2(t + 1))) ** step_ms
    tracked, spectrum = np.empty_like(shares), np.zeros(len(hz))
    for index, (rate, share) in enumerate(zip(rates, shares, strict=True)):
        tracked[index] = spectrum = spectrum + rate * (share - spectrum)
    weights = np.expm1(profile.fatigue.theta * tracked / tracked.max(axis=1, keepdims=True))
    span = profile.spectra_in(profile.fatigue.softmax_smoothing_s)
    return spectra.smooth(weights @ hz / weights.sum(axis=1), span)


@dataclass(frozen=True)
class Index:
    """One value for each tick, NaN until there is a baseline."""

    percent: Floats
    left: Floats
    baseline_hz: Floats


def index(
    profile: Profile, shares: Floats, active: Flags, strong: Flags, baseline_hz: float | None
) -> Index:
    """`shares` has a row for each strong tick."""
    table, ticks, white = profile.fatigue, profile.sampling.ticks, design.white_noise(profile)
    noises = shares[:, shares.shape[1] - white.bins :].sum(axis=1) * white.gain
    moments = shares @ np.log(spectra.bin_frequencies(profile)) - noises * np.log(white.centre_hz)
    rows = iter(zip(moments.tolist(), (1 - noises).tolist(), strict=True))
    span, grace = ticks(table.smoothing_s), ticks(table.grace_s)

    result = Index(*np.full((3, len(strong)), np.nan))
    baseline, learnt = None, np.zeros(2)
    fall, count, rest = 0.0, span, 0
    for tick, (is_active, is_strong) in enumerate(
        zip(active.tolist(), strong.tolist(), strict=True)
    ):
        moment, weight = next(rows) if is_strong else (0, 0)
        share = 0.5 ** (max(0, rest - grace) * profile.sampling.tick_s / table.half_life_s)
        if weight >= 0.25 and baseline is None:
            learnt += moment, weight
            if baseline_hz or learnt[1] >= ticks(table.baseline_s):
                baseline = math.log(baseline_hz) if baseline_hz else learnt[0] / learnt[1]
        elif weight >= 0.25 and baseline is not None:
            if rest > grace:
                fall, count = fall * share, max(round((span - 1) * share), span // 4)
            count, rest = min(count + 1, span), 0
            fall += (weight * (baseline - fall) - moment) / count
        elif baseline is not None and not is_strong:
            rest = rest + 1 if not is_active else rest * (rest > grace)
        if baseline is not None:
            share = 0.5 ** (max(0, rest - grace) * profile.sampling.tick_s / table.half_life_s)
            result.percent[tick] = 100 * (1 - math.exp(-max(fall, 0)))
            result.left[tick] = result.percent[tick] * share
            result.baseline_hz[tick] = math.exp(baseline)
    return result


def levels(values: Floats, starts: Sequence[float], hysteresis: float) -> Floats:
    """Levels 1 to 4 of a rising value. Each ends a little under where it starts."""
    edges = np.array(starts) - 1e-9
    at_least, at_most = (1 + np.searchsorted(e, values) for e in (edges, edges - hysteresis))
    result, level = np.full(len(values), np.nan), 1
    for tick in np.flatnonzero(~np.isnan(values)):
        result[tick] = level = min(max(level, at_least[tick]), at_most[tick])
    return result


def poyil(profile: Profile, medians: Floats) -> tuple[Floats, Floats]:
    """Poyil 6.3.2: the latest window and the flag, from each tick's median, or NaN."""
    table, length = profile.poyil, profile.sampling.ticks(profile.poyil.window_s)
    latest, flags = np.full((2, len(medians)), np.nan)
    windows, end = list[float](), 0
    for start in np.flatnonzero(~np.isnan(medians)).tolist():
        if start < end or start + length > len(medians):
            continue
        end = start + length
        if 10 * np.count_nonzero(~np.isnan(medians[start:end])) < length:
            continue
        windows.append(float(np.nanmean(medians[start:end])))
        latest[end - 1 :] = windows[-1]
        fresh = np.array(windows[table.skip : table.skip + table.baseline])
        if len(fresh) == table.baseline:
            fall = max(
                table.deviations * fresh.std(ddof=1), table.least_fall_pct / 100 * fresh.mean()
            )
            recent = np.array(windows[table.skip + table.baseline :][-table.in_a_row :])
            flags[end - 1 :] = np.sum(recent < fresh.mean() - fall) == table.in_a_row
    return latest, flags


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
