"""The NumPy forms of SciPy's operations and filter designs, against SciPy."""

import math

import numpy as np
import pytest
from scipy import ndimage, signal, stats

from myoloop import dsp
from myoloop.profile import design
from myoloop.profile.signal import Filter

NOISE = 5 + np.random.default_rng(0).normal(0, 1, 300_000)
FILTERS = [
    signal.butter(4, (20, 450), "bandpass", fs=1000, output="sos"),
    signal.bessel(4, 0.2, fs=100, output="sos"),
]


def close(got, expected, tolerance=1e-9):
    np.testing.assert_allclose(got, expected, 0, tolerance * np.abs(expected).max())


@pytest.mark.parametrize("sos", FILTERS)
@pytest.mark.parametrize("length", [40, 5000, 300_000])
def test_filters_give_what_scipys_do(sos, length):
    samples = NOISE[:length]
    close(dsp.filtered(sos, samples), signal.sosfilt(sos, samples))
    close(dsp.filtered_both_ways(sos, samples), signal.sosfiltfilt(sos, samples), 1e-8)
    impulse = dsp.impulse_response(sos)
    close(impulse, signal.sosfilt(sos, signal.unit_impulse(len(impulse))))


@pytest.mark.parametrize(("size", "points"), [(250, None), (125, None), (125, 500)])
@pytest.mark.parametrize("length", [250, 300_000])
def test_welch_gives_what_scipys_does(size, points, length):
    expected = signal.welch(NOISE[:length], 1000, nperseg=size, nfft=points)
    for got, wanted in zip(dsp.welch(NOISE[:length], 1000, size, points), expected, strict=True):
        close(got, wanted)


@pytest.mark.parametrize("size", [1, 2, 25, 40, 500])
def test_moving_windows_give_what_scipys_do(size):
    close(dsp.moving_mean(NOISE[:300], size), ndimage.uniform_filter1d(NOISE[:300], size))
    close(dsp.moving_maximum(NOISE[:300], size), ndimage.maximum_filter1d(NOISE[:300], size))


@pytest.mark.parametrize("freedom", [1, 1.3, 7.5, 28, 9000])
def test_the_p_value_is_students(freedom):
    for t in 0, 0.3, -2, 6, 15:
        assert dsp.student_p(t, freedom) == pytest.approx(2 * stats.t.sf(abs(t), freedom), 1e-5, 0)


@pytest.mark.parametrize("family", ["butterworth", "bessel"])
@pytest.mark.parametrize("order", range(1, 9))
@pytest.mark.parametrize("high_pass", [False, True])
def test_an_edge_has_scipys_sections_in_scipys_order(family, order, high_pass):
    prototype = signal.besselap(order, "mag") if family == "bessel" else signal.buttap(order)
    for hz in 1, 20, 130, 450:
        transform = signal.lp2hp_zpk if high_pass else signal.lp2lp_zpk
        analog = transform(*prototype, 2 * math.tan(math.pi * hz / 1000))
        expected = signal.zpk2sos(*signal.bilinear_zpk(*analog, fs=1), pairing="keep_odd")
        got = design.edge(Filter(family=family), order, hz, 1000, high_pass=high_pass)
        close(got[:, 3:], expected[:, 3:], 1e-12)
        close(got[:, :3] / got[:, :1], expected[:, :3] / expected[:, :1], 1e-12)


def test_a_resonator_is_scipys_notch_or_peak():
    for notch, make in (True, signal.iirnotch), (False, signal.iirpeak):
        close(design.resonator(50, 7, 1000, notch=notch), np.hstack(make(50, 7, fs=1000)), 1e-14)
