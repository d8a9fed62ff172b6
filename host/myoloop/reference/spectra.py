"""Spectra and the frequencies that describe them. Equations are those of Gokcesu et al."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import signal

from myoloop.arrays import Flags, Floats
from myoloop.profile import design
from myoloop.profile.schema import Profile
from myoloop.reference.conditioning import by_tick


def bin_frequencies(profile: Profile) -> Floats:
    bins = design.bins(profile)
    return np.arange(bins.first, bins.last + 1, dtype=np.float64) * bins.width_hz


def powers(profile: Profile, clean: Floats, wanted: Flags) -> Floats:
    """Eqs. 4 and 10 over the band, at the end of each wanted tick."""
    bins, points = design.bins(profile), profile.spectrum.points
    windows = sliding_window_view(np.pad(clean[:: bins.stride], (points - 1, 0)), points)
    newest = ((np.flatnonzero(wanted) + 1) * profile.sampling.tick_samples - 1) // bins.stride
    return np.abs(np.fft.rfft(windows[newest])[:, bins.first : bins.last + 1]) ** 2


def mean_log_power(power: Floats) -> Floats:
    """Eq. 13 in dB, with an epsilon that follows the total power."""
    logs: Floats = 10 * np.log10(power + power.sum(axis=1, keepdims=True) / 2**20).mean(axis=1)
    return logs


def mean_frequency(shares: Floats, hz: Floats) -> Floats:
    """Eq. 63."""
    return shares @ hz


def median_frequency(shares: Floats, hz: Floats) -> Floats:
    """Eq. 67, moved up by half a bin so that a pure tone reads as its own frequency."""
    total = shares.cumsum(axis=1)
    k = (total <= 0.5).sum(axis=1)
    rows = np.arange(len(k))
    median: Floats = hz[k] + (0.5 - (total[rows, k] - 0.5) / shares[rows, k]) * (hz[1] - hz[0])
    return median


def crossing_rate(profile: Profile, clean: Floats) -> Floats:
    """Eq. 70, as crossings a second in each tick."""
    changes = np.diff(clean < 0, prepend=False)
    rate: Floats = by_tick(profile, changes.astype(float)).mean(axis=1) * profile.sampling.rate_hz
    return rate


def exponential(values: Floats, span: int, start: float) -> Floats:
    """Eq. 39 with lambda = 1 / span."""
    if len(values) == 0:
        return values
    return np.asarray(start + signal.lfilter([1 / span], [1, 1 / span - 1], values - start))


def smooth(values: Floats, span: int) -> Floats:
    """A plain mean of the first `span` values, and eq. 39 from there."""
    head = values[:span].cumsum() / np.arange(1, len(values[:span]) + 1)
    return np.concatenate([head, exponential(values[span:], span, head[-1] if len(head) else 0)])


def held(values: Floats, at: Flags) -> Floats:
    """One value for each true tick, kept until the next. NaN before the first."""
    padded: Floats = np.concatenate([[np.nan], values])[np.cumsum(at)]
    return padded
