"""A profile from the recording itself: scale, mains, rest and strong levels, and Bai's fit.

The core learns the fresh baseline as it runs.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import signal

from myoloop.arrays import Counts, Floats
from myoloop.calibration import bai, hum, levels
from myoloop.core import units
from myoloop.core.binding import Core
from myoloop.profile import design
from myoloop.profile.packing import pack
from myoloop.profile.schema import Profile
from myoloop.recordings.recording import Channel
from myoloop.recordings.resample import rate_of

_RANGE_COUNTS = 1 << 18  # leaves the raw signal 32 times the EMG's range for drift
_SETTLE_S = 0.2


@dataclass(frozen=True)
class Calibration:
    profile: Profile
    warnings: list[str]


def working_rate(channels: list[Channel]) -> int:
    """The nearest rate that has whole samples in a 10 ms tick."""
    rate = max(map(rate_of, channels))
    return 2000 if rate > 4000.5 else round(rate / 100) * 100


def with_mains(profile: Profile, frames: Floats, choice: str) -> Calibration:
    """Apply `auto`, `50`, `60` or `off`, with a warning where the recording disagrees."""
    rate = profile.sampling.rate_hz
    found = hum.harmonics(frames[:, : len(profile.emg)], rate)
    heard = hum.strongest(found)
    hz = heard if choice == "auto" else None if choice == "off" else int(choice)
    warnings = []
    if heard and hz != heard:
        warnings.append(f"There is {heard} Hz mains hum, which --mains {choice} leaves in.")
    if hz is None:
        return Calibration(profile.changed(mains={"enabled": False}), warnings)
    wanted = sorted({1, 3} | set(found[hz]))
    harmonics = [n for n in wanted if n * (hz + profile.mains.max_drift_hz) < rate / 2]
    mains = {"enabled": True, "hz": hz, "harmonics": harmonics}
    return Calibration(profile.changed(mains=mains), warnings)


def calibrate(channels: list[Channel], frames: Floats, rate_hz: int, mains: str) -> Calibration:
    profile = Profile(sampling={"rate_hz": rate_hz, "adc_bits": 24})
    band = design.band(profile)
    emg = [_scale(c, column, band) for c, column in zip(channels, frames.T, strict=True)]
    humless = with_mains(profile.changed(emg=emg), frames, mains)
    profile, warnings = humless.profile, humless.warnings

    counts, offset_pct = units.to_counts(profile, frames), profile.activity.offset_pct
    output = Core(pack(profile)).process(counts)
    for index, channel in enumerate(channels):
        columns = units.channel_columns(profile, output, index)
        alive = (columns["flat"] == 0) & (columns["envelope"] > 0)
        alive[: profile.sampling.ticks(_SETTLE_S)] = False
        if alive.sum() < profile.sampling.ticks(0.25):
            continue
        clean = output.clean[alive, index].reshape(-1).astype(np.float64)
        found = levels.find(
            columns["envelope"][alive], profile.sampling.tick_s, clean, channel.volts
        )
        emg[index] |= {"rest": found.rest, "strong": found.strong}
        offset_pct = max(offset_pct, found.offset_pct)
        if not found.rest_seen:
            warnings.append(
                f"{channel.name}: no rest was found, so it is taken to be contracting throughout."
            )
    profile = profile.changed(emg=emg, activity={"offset_pct": offset_pct}, poyil={"enabled": True})
    return Calibration(_with_bai(profile, counts), warnings)


def _with_bai(profile: Profile, counts: Counts) -> Profile:
    """Bai's method stays off unless every channel works for long enough to fit it."""
    output, fits = Core(pack(profile)).process(counts), []
    for index in range(len(profile.emg)):
        records, clean = output.records[:, index], units.clean_signal(profile, output, index)
        fits.append(bai.fit(profile, clean, records["measured"] == 1, records["active"] == 0))
    if not all(fits):
        return profile
    emg = [e.model_dump() | {"bai": fit} for e, fit in zip(profile.emg, fits, strict=True)]
    return profile.changed(emg=emg, bai={"enabled": True})


def _scale(channel: Channel, samples: Floats, band: Floats) -> dict[str, Any]:
    sizes = np.abs(signal.sosfilt(band, samples - samples[0]))
    # A lone spike may saturate rather than cost the rest of the recording its resolution.
    peak = min(sizes.max(), 20 * np.percentile(sizes, 99.9)) or sizes.max() or 1
    scale = max(2 * peak / _RANGE_COUNTS, np.ptp(samples) / (1 << 23))
    low, high = _rails(channel)
    return {
        "name": channel.name,
        "unit": channel.unit,
        "scale": float(scale),
        "offset": float(samples.min() + samples.max()) / 2,
        "range": float(2 * peak),
        "clip_low": low,
        "clip_high": high,
    }


def _rails(channel: Channel) -> tuple[float | None, float | None]:
    """Where the signal clips: at the converter's limits, or at an extreme that it keeps hitting."""
    samples = channel.samples[np.isfinite(channel.samples)]
    low, high = channel.limits or (None, None)
    bottom, top = float(samples.min()), float(samples.max())
    margin = (top - bottom) / 200

    def piles_up(extreme: float) -> bool:
        distance = np.abs(samples - extreme)
        at, before = np.sum(distance <= margin), np.sum(distance <= 5 * margin)
        return bool(at >= 10 and at > 0.6 * before)

    if len(np.unique(samples[:50_000])) > 50:
        low = bottom + margin if piles_up(bottom) else low
        high = top - margin if piles_up(top) else high
    return low, high
