"""Signals and short cuts that many tests use."""

import functools
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import myoloop
from myoloop.analysis import inputs
from myoloop.core import units
from myoloop.core.binding import Core
from myoloop.profile.packing import pack
from myoloop.profile.wavelets import filters
from myoloop.recordings.recording import Channel, Recording
from myoloop.reference import wavelets
from myoloop.simulation import interference
from myoloop.simulation.muscle import Muscle

ROOT = Path(__file__).resolve().parent.parent
RECORDINGS = ROOT.parent / "shared/recordings"
CURLS = "fatigue/emg_fatigue.h5"
HOLD = "fatigue/S8_EMG_bicep_sustained.wav"
BURSTS = "bursts/emg_bursts.h5"
HUMS = [(50.3, -0.01), (49.7, 0.01), (60.3, -0.01), (59.7, 0.01)]  # Hz, and Hz a second
KNEE, ELBOW = ROOT / "examples/knee.toml", ROOT / "examples/elbow.toml"
NO_MAINS = {"enabled": False}


def shared(name):
    if not RECORDINGS.is_dir():
        pytest.skip(f"the public recordings are not in {RECORDINGS}")
    return RECORDINGS / name


@functools.cache
def real(name):
    """The first channel of a public recording."""
    recording = myoloop.read(shared(name))
    return replace(recording, channels=recording.channels[:1])


def with_samples(recording, samples):
    return replace(
        recording, channels=(replace(recording.channels[0], samples=samples, limits=None),)
    )


def recording_of(samples, rate_hz=1000, unit=""):
    return Recording("simulated", (Channel("emg", unit, rate_hz, np.asarray(samples, float)),))


def first_channel(analysis):
    return units.columns_of(analysis.timeline, analysis.profile.emg[0].name)


def calibrated(recording, mains=None):
    """A recording's own profile, and its counts."""
    prepared = inputs.prepare(recording, None, mains=mains)
    return prepared.profile, units.to_counts(prepared.profile, prepared.frames)


def run_core(profile, values):
    return Core(pack(profile)).process(units.to_counts(profile, values))


def columns(profile, values):
    return units.channel_columns(profile, run_core(profile, values), 0)


def clean(profile, values):
    return units.clean_signal(profile, run_core(profile, values), 0)


def muscle_emg(effort, slowing=0.0, seed=0, rate_hz=1000, noise_uv=3):
    """Simulated EMG in uV, from one value of effort every 10 ms."""
    effort = np.asarray(effort, float)
    emg, _ = Muscle(rate_hz, seed).run(effort, np.broadcast_to(slowing, effort.shape))
    return emg + np.random.default_rng(seed).normal(0, noise_uv, len(emg))


def bursts(count, on_s=2, off_s=2, effort=0.6):
    """Effort that starts and ends at rest."""
    off = np.zeros(round(100 * off_s))
    return np.concatenate([off, *[np.r_[np.full(round(100 * on_s), effort), off]] * count])


def seconds(duration_s, rate_hz=1000):
    return np.arange(round(duration_s * rate_hz)) / rate_hz


def rms(values):
    return float(np.sqrt(np.mean(np.square(values))))


def decibels(before, after):
    return 20 * np.log10(rms(before) / rms(after))


def add_hum(name, hz, drift):
    """Adds hum as strong as the contractions to the first minute of a public recording.

    Returns the mains frequency found, the dB removed at rest after the first second, and the
    mean change of median_hz. Harm done to the resting signal counts as hum left in.
    """
    channel = real(name).channels[0]
    samples = channel.samples[: round(60 * channel.rate_hz)]
    plain = myoloop.analyze(with_samples(real(name), samples))
    (wanted,) = plain.signals.values()
    active = np.repeat(first_channel(plain)["active"] == 1, plain.profile.sampling.tick_samples)
    times = np.arange(len(samples)) / channel.rate_hz
    hum = interference.hum(times, rms(wanted[active]), hz, drift)

    humming = myoloop.analyze(with_samples(real(name), samples + hum))
    (got,) = humming.signals.values()
    resting = ~active & (np.arange(len(got)) > plain.profile.sampling.rate_hz)
    shift = first_channel(humming)["median_hz"] - first_channel(plain)["median_hz"]
    removed = decibels(hum, (got - wanted)[resting])
    return humming.summary["mains_hz"], removed, np.nanmean(np.abs(shift))


def bank_against_scalogram(name):
    """The correlations of MF and of P after Bai's 1.5 Hz filter, and the ratio of MF."""
    analysis = myoloop.analyze(real(name))
    core, (signal,), sampling = (
        first_channel(analysis),
        analysis.signals.values(),
        analysis.profile.sampling,
    )
    ticks = np.flatnonzero((core["measured"] == 1) & ~np.isnan(core["wavelet_hz"]))
    energy = wavelets.scalogram(signal, sampling.rate_hz, ticks * sampling.tick_samples)
    sos, settled = filters(analysis.profile)[0], ticks[100:]
    hz = wavelets.smoothed(sos, energy @ wavelets.SCALE_HZ / energy.sum(axis=1), 0)[100:]
    power = wavelets.smoothed(sos, energy.mean(axis=1), 0)[100:]
    return (
        np.corrcoef(hz, core["wavelet_hz"][settled])[0, 1],
        np.corrcoef(power, core["wavelet_power"][settled])[0, 1],
        core["wavelet_hz"][settled].mean() / hz.mean(),
    )
