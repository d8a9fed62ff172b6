"""The core on this computer, against the same chain in vectorised NumPy and SciPy."""

import time
from functools import partial

import chains
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, signal

from myoloop import Pipeline
from myoloop.core import units
from myoloop.core.binding import Core
from myoloop.profile import design
from myoloop.profile.packing import pack


def _smooth(values, span):
    return signal.lfilter([1 / span], [1, 1 / span - 1], values, axis=1)


def _cancel(profile, ticks):
    """The mains canceller feeds on its own error, so it is vectorised only within a tick."""
    channels, _, size = ticks.shape
    orders, rate = np.array(profile.mains.harmonics), profile.sampling.rate_hz
    weights, phase = np.zeros((channels, 1, len(orders)), complex), np.zeros((channels, 1, 1))
    step, times = np.full_like(phase, 2 * np.pi * profile.mains.hz / rate), np.arange(size)
    for tick in np.moveaxis(ticks, 1, 0)[:, :, None]:
        waves = np.exp(1j * orders[:, None] * (phase + step * times))
        tick -= (weights @ waves).real
        left = (tick * tick).mean(axis=2, keepdims=True)
        power = (np.abs(weights) ** 2).sum(axis=2, keepdims=True)
        forget = (0.01 * np.sqrt(power / left)).clip(0.005, 0.2)
        change = forget * 2 / size * (tick @ waves.conj().swapaxes(1, 2))
        weights += change
        turned = (orders * (change * weights.conj()).imag).sum(axis=2, keepdims=True)
        phase += step * size
        step += forget / 4 / size * turned / (power + left / 16)


def vectorised(profile, raw, *, notches=False):
    """`raw` is (channels, samples). Every tick counts as strong, and nothing has hysteresis. With
    `notches` in place of the mains canceller it does less, but has no loop in Python at all.
    """
    rate, size, every = (
        profile.sampling.rate_hz,
        profile.sampling.tick_samples,
        profile.spectrum_ticks,
    )
    bins, white = design.bins(profile), design.white_noise(profile)
    fixed = [np.concatenate(signal.iirnotch(50 * n, 30, rate)) for n in profile.mains.harmonics]
    clean = signal.sosfilt(np.vstack([design.band(profile), *fixed * notches]), raw - raw[:, :1])
    raw_ticks, ticks = (values.reshape(len(raw), -1, size) for values in (raw, clean))
    if not notches:
        _cancel(profile, ticks)

    out = {"envelope": signal.sosfilt(design.envelope(profile), np.abs(clean))[:, size - 1 :: size]}
    energy = np.einsum("cts,cts->ct", ticks, ticks)
    out["rms"] = np.sqrt(signal.lfilter(np.ones(10) / (10 * size), 1, energy))
    out["active"] = out["envelope"] > 15
    low, high = raw_ticks.min(axis=2), raw_ticks.max(axis=2)
    out["flat"], out["clipped"] = low == high, (low < -6000) | (high > 6000)
    swing = signal.sosfilt(design.motion(profile), raw_ticks.mean(axis=2))
    out["motion"] = np.abs(swing) > 2 * out["envelope"]
    out["zcr"] = _smooth(np.diff(clean < 0, prepend=False).reshape(ticks.shape).sum(axis=2), 50)

    windows = sliding_window_view(clean, profile.spectrum.points, axis=1)[:, :: every * size]
    spectra = fft.rfft(windows)[:, :, bins.first : bins.last + 1]
    power, hz = (
        spectra.real**2 + spectra.imag**2,
        np.arange(bins.first, bins.last + 1) * bins.width_hz,
    )
    total = power.sum(axis=2, keepdims=True)
    shares = power / total
    out["threshold"] = _smooth(np.exp(np.log(power + total / 2**20).mean(axis=2)), 160)
    out["mean"] = _smooth(shares @ hz, 8)
    out["median"] = _smooth(hz[(shares.cumsum(axis=2) < 0.5).sum(axis=2)], 8)
    noise = shares[:, :, -white.bins :].sum(axis=2) * white.gain
    out["fatigue"] = _smooth(
        (shares @ np.log(hz) - noise * np.log(white.centre_hz)) / (1 - noise), 80
    )
    tracked = _smooth(shares, 2)
    weights = np.expm1(tracked / tracked.max(axis=2, keepdims=True))
    out["softmax"] = _smooth(weights @ hz / weights.sum(axis=2), 500)
    return out


def measure():
    """Nanoseconds of processor time a sample, the best of several turns, for a minute of four
    channels. `pipeline` adds the conversion of units both ways.
    """
    profile = chains.default_profile(4)
    counts, packed = chains.hard_work(profile, 6000), pack(profile)
    values = counts * profile.emg[0].scale
    raw = np.ascontiguousarray(values.T)

    ours = units.timeline(profile, Core(packed).process(counts))["m0.mean_hz"][1000:].mean()
    assert abs(vectorised(profile, raw)["mean"][0, 200:].mean() - ours) < 3, "not the same chain"
    jobs = {
        "core": lambda: partial(Core(packed).process, counts),
        "pipeline": lambda: partial(Pipeline(profile).process, values),
        "numpy": lambda: partial(vectorised, profile, raw),
        "notches": lambda: partial(vectorised, profile, raw, notches=True),
    }
    best = dict.fromkeys(jobs, np.inf)
    for _ in range(5):
        for name, prepare in jobs.items():
            job, start = prepare(), time.process_time()
            job()
            best[name] = min(best[name], 1e9 * (time.process_time() - start) / counts.size)
    figures = {f"{name}_ns": round(value, 1) for name, value in best.items()}
    return figures | {
        f"{n}_speedup": round(best[n] / best["core"], 1) for n in ("numpy", "notches")
    }
