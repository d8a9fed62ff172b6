import numpy as np
import pytest
from myoloop.core._native import ffi, lib
from scipy import signal

from myoloop import Profile
from myoloop.core import units
from myoloop.core.binding import Core
from myoloop.profile.packing import pack
from myoloop.reference import cancellers
from myoloop.simulation import interference
from support import NO_MAINS, bursts, clean, columns, decibels, muscle_emg, rms, seconds

WITH_ECG = Profile(
    emg=[{"name": "emg", "scale": 0.1, "reference": "ecg"}],
    aux=[{"name": "ecg", "scale": 0.1}],
    mains=NO_MAINS,
)


def humming(hz, **mains):
    return Profile(emg=[{"name": "emg", "scale": 0.1}], mains={"hz": hz, **mains})


@pytest.mark.parametrize("order", [1, 2, 5, 8])
@pytest.mark.parametrize("smoothing", [0, 0.99], ids=["white", "nearly singular"])
def test_the_rls_step_solves_the_normal_equations(order, smoothing):
    random = np.random.default_rng(order)
    source = signal.lfilter([1 - smoothing], [1, -smoothing], random.normal(0, 8000, 3000)).round()
    u = np.lib.stride_tricks.sliding_window_view(source, order)
    information, correlation = u.T @ u, u[:10].T @ random.normal(0, 3000, 10).round()
    rls, lower = ffi.new("myo_rls_t *"), information[np.tril_indices(order)]
    rls.information[0 : len(lower)] = lower.astype(np.int64).tolist()
    rls.correlation[0:order] = correlation.astype(np.int64).tolist()
    lib.myo_rls_adapt(rls, order, 1 << 23, 1 << 30, ffi.new("int32_t *"))
    assert list(rls.information[0 : len(lower)]) == np.trunc(lower / 2).tolist()
    assert not any(rls.correlation)
    step = np.array(list(rls.weights[0:order]))
    expected = cancellers.rls_step(information, correlation)
    assert np.abs(step / 2**24 - expected).max() < 2e-3 * np.abs(expected).max() + 2**-23


@pytest.mark.parametrize("hz", [50, 60])
@pytest.mark.parametrize(("off_hz", "drift"), [(0.3, -0.01), (-0.3, 0.01), (0, 0.01), (0.3, 0)])
def test_hum_as_strong_as_the_emg_falls_by_30_db_at_rest(hz, off_hz, drift):
    effort = bursts(7)
    emg = muscle_emg(effort)
    working = np.repeat(np.convolve(effort, np.ones(10))[: len(effort)] > 0, 10)
    times = seconds(len(emg) / 1000)
    hum = interference.hum(times, rms(emg[working]), hz + off_hz, drift)
    error = clean(humming(hz), emg + hum) - clean(humming(hz, enabled=False), emg)
    assert decibels(hum, error[~working & (times > 1)]) >= 30

    result, reference = columns(humming(hz), emg + hum), columns(humming(hz, enabled=False), emg)
    assert np.nanmean(np.abs(result["median_hz"] - reference["median_hz"])) < 2
    assert result["mains_hz"][-1] == pytest.approx(hz + off_hz + drift * times[-1], abs=0.03)
    assert result["hum_rms"][-1] == pytest.approx(rms(hum), rel=0.05)


def test_with_no_hum_the_canceller_leaves_the_emg_alone():
    emg = muscle_emg(np.full(3000, 0.6))
    plain = clean(humming(50, enabled=False), emg)
    assert decibels(plain, (clean(humming(50), emg) - plain)[6000:]) > 20


def test_hum_that_starts_late_is_found():
    times = seconds(60)
    hum = interference.hum(times, 300, 50.3) * (times > 40)
    noise = np.random.default_rng(0).normal(0, 3, len(times))
    assert decibels(hum[-5000:], clean(humming(50), hum + noise)[-10000:]) > 30


def heartbeat_frames(duration_s):
    """The heartbeat reaches the muscle's electrodes weaker, later and smoothed."""
    ecg = interference.heartbeat(seconds(duration_s), 2000)
    ecg += np.random.default_rng(0).normal(0, 1, len(ecg))
    return np.column_stack([signal.lfilter([0, 0.3, 0.2], 1, ecg), ecg])


def test_a_reference_channel_removes_the_heartbeat_and_keeps_the_emg():
    frames, emg = heartbeat_frames(20), muscle_emg(np.full(2000, 0.05))
    alone = humming(50, enabled=False)
    wanted, heartbeat = clean(alone, emg), clean(alone, frames[:, 0])
    frames[:, 0] += emg
    assert decibels(heartbeat[10000:], (clean(WITH_ECG, frames) - wanted)[10000:]) > 20


@pytest.mark.parametrize("canceller", ["mains", "reference"])
def test_after_an_hour_of_silence_rls_converges_as_fast_as_when_new(canceller):
    if canceller == "mains":
        profile, frames = humming(50), interference.hum(seconds(3), 500, 50.2)[:, None]
        earlier = interference.hum(seconds(3), 900, 49.7)[:, None]
    else:
        profile, frames = WITH_ECG, heartbeat_frames(3)
        earlier = frames * [-1, 1]
    counts = units.to_counts(profile, frames - frames[0])
    new, used = Core(pack(profile)), Core(pack(profile))
    used.process(units.to_counts(profile, earlier - earlier[0]))
    for _ in range(60):
        used.process(np.zeros((60_000, counts.shape[1]), np.int32))

    errors = [core.process(counts).clean[:, 0].astype(float) for core in (new, used)]
    for start, end in (40, 100), (100, 300):
        assert rms(errors[1][start:end]) <= 1.2 * rms(errors[0][start:end]) + 0.5
    assert decibels(counts[:, 0], errors[1][100:]) > 35
