"""Channels of a recording as frames at one rate."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy import signal

from myoloop.arrays import Floats, runs
from myoloop.recordings.recording import Channel
from myoshared.errors import MyoloopError

MAX_BRIDGED_S = 0.02
MAX_RATE_HZ = 1_000_000


@dataclass(frozen=True)
class Frames:
    values: Floats
    """(samples, channels)."""
    notes: list[str]
    warnings: list[str]


def rate_of(channel: Channel) -> float:
    if channel.rate_hz is None:
        raise MyoloopError(
            "the sample rate is missing: the file has no time column and states no rate; "
            "give it with --rate HZ"
        )
    if not 1 <= channel.rate_hz <= MAX_RATE_HZ:
        raise MyoloopError(
            f"{channel.name}: a sample rate of {channel.rate_hz:g} Hz is not plausible; "
            "give the right one with --rate HZ"
        )
    return channel.rate_hz


def to_frames(channels: list[Channel], rate_hz: int) -> Frames:
    """Bridge short gaps, resample, and cut all channels to the shortest."""
    columns, notes, warnings = [], list[str](), list[str]()
    for channel in channels:
        samples = _bridge(channel, warnings)
        ratio = Fraction(rate_hz / rate_of(channel)).limit_denominator(2000)
        if ratio != 1:
            samples = _resample(samples, ratio)
            notes.append(
                f"Resampled from {channel.rate_hz:g} Hz to {rate_hz} Hz, "
                + ("by interpolation." if ratio > 2 else "through an anti-aliasing filter.")
            )
        columns.append(samples)
    lengths = [len(column) for column in columns]
    if max(lengths) - min(lengths) > 0.1 * rate_hz:
        warnings.append(
            f"{channels[np.argmin(lengths)].name} ends at {min(lengths) / rate_hz:.1f} s, "
            "and what follows in the other channels was left out."
        )
    values = np.column_stack([column[: min(lengths)] for column in columns])
    return Frames(values, list(dict.fromkeys(notes)), warnings)


def _resample(samples: Floats, ratio: Fraction) -> Floats:
    if ratio > 2:  # a slow signal, such as an angle: the filter would ring at its ends
        return np.interp(
            np.arange(int(len(samples) * ratio)) / float(ratio), np.arange(len(samples)), samples
        )
    # The filter's ripple would turn a DC offset into a tone, so the offset goes around it.
    offset = samples.mean()
    resampled: Floats = offset + signal.resample_poly(
        samples - offset, ratio.numerator, ratio.denominator, window=("kaiser", 8), padtype="edge"
    )
    return resampled


def _bridge(channel: Channel, warnings: list[str]) -> Floats:
    missing, rate = ~np.isfinite(channel.samples), rate_of(channel)
    gaps = runs(missing)
    if not gaps:
        return channel.samples
    start, end = max(gaps, key=lambda gap: gap[1] - gap[0])
    if (end - start) / rate > MAX_BRIDGED_S or missing.mean() > 0.1:
        raise MyoloopError(
            f"{channel.name} has {len(gaps)} gap(s) of missing or NaN samples, the longest from "
            f"{start / rate:.3f} s to {end / rate:.3f} s; only a few gaps of up to "
            f"{1000 * MAX_BRIDGED_S:.0f} ms are bridged, so split the recording there"
        )
    warnings.append(
        f"{channel.name}: {missing.sum()} missing or NaN sample(s) were interpolated, "
        f"the first at {gaps[0][0] / rate:.3f} s."
    )
    known = np.flatnonzero(~missing)
    bridged: Floats = np.interp(np.arange(len(missing)), known, channel.samples[known])
    return bridged
