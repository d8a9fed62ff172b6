import numpy as np
import pytest
from scipy import stats

from myoloop import analyze, read
from support import (
    BURSTS,
    CURLS,
    HOLD,
    HUMS,
    add_hum,
    bank_against_scalogram,
    first_channel,
    real,
    shared,
    with_samples,
)


def result(name, change=lambda samples: samples):
    return first_channel(analyze(with_samples(real(name), change(real(name).channels[0].samples))))


@pytest.mark.parametrize(
    ("name", "count"),
    [(CURLS, 30), (BURSTS, 9), ("formats/layout_noraxon.csv", 2), ("gestures/0_1.txt", 0)],
)
@pytest.mark.parametrize("step", [1, -1], ids=["forwards", "backwards"])
def test_contractions_are_counted(name, count, step):
    assert result(name, lambda samples: samples[::step])["contractions"][-1] == count


@pytest.mark.parametrize("name", [CURLS, HOLD])
def test_fatigue_rises_steadily_in_a_tiring_muscle(name):
    percent = result(name)["fatigue_pct"]
    known = percent[~np.isnan(percent)]
    assert len(known) > 0.8 * len(percent)
    assert stats.spearmanr(known, np.arange(len(known))).statistic >= 0.9
    assert 15 <= known[-1] <= 35
    assert result(name)["fatigue_level"][-1] >= 3
    assert result(name)["fatigued"][-1] == 1


@pytest.mark.parametrize("name", [CURLS, HOLD, BURSTS])
def test_the_causal_bank_follows_the_full_scalogram(name):
    frequency, power, ratio = bank_against_scalogram(name)
    assert frequency > 0.85
    assert power > 0.9
    assert ratio == pytest.approx(1, abs=0.15)


def test_fatigue_and_contractions_show_through_white_noise_at_5_db():
    random = np.random.default_rng(0)
    noisy = result(CURLS, lambda x: x + random.normal(0, x.std() / 10 ** (5 / 20), len(x)))
    assert noisy["contractions"][-1] == 30
    assert noisy["fatigue_pct"][-1] == pytest.approx(result(CURLS)["fatigue_pct"][-1], abs=4)


@pytest.mark.parametrize(
    ("name", "step"),
    [
        (CURLS, -1),
        (HOLD, -1),
        (BURSTS, 1),
        (BURSTS, -1),
        ("fatigue/S9_EMG_quadricep_squatSustained.wav", 1),
        ("fatigue/S10_EMG_bicep_sustainedMax.wav", 1),
        ("force/vastus_trapezoid.csv", 1),
    ],
)
def test_fatigue_stays_low_where_the_spectrum_does_not_fall(name, step):
    columns = result(name, lambda samples: samples[::step])
    assert np.nanmax(columns["fatigue_pct"]) < 8
    assert (np.nanmax(columns["fatigue_level"]), np.nanmax(columns["fatigued"])) == (1, 0)


@pytest.mark.parametrize("name", [CURLS, HOLD, BURSTS])
@pytest.mark.parametrize("gain", [0.1, 10])
def test_gain_does_not_move_fatigue(name, gain):
    scaled = result(name, lambda samples: gain * samples)["fatigue_pct"]
    np.testing.assert_allclose(scaled, result(name)["fatigue_pct"], atol=0.99)


@pytest.mark.parametrize(("name", "first", "last"), [(CURLS, 72, 58), (HOLD, 148, 104)])
def test_median_frequency_agrees_with_the_published_description(name, first, last):
    (entry,) = analyze(real(name)).summary["channels"].values()
    assert entry["first_median_hz"] == pytest.approx(first, rel=0.06)
    assert entry["last_median_hz"] == pytest.approx(last, rel=0.06)


@pytest.mark.parametrize("name", [CURLS, BURSTS])
@pytest.mark.parametrize(("hz", "drift"), HUMS)
def test_added_hum_is_found_and_removed(name, hz, drift):
    found_hz, removed_db, median_shift_hz = add_hum(name, hz, drift)
    assert found_hz == round(hz, -1)
    assert removed_db >= 30
    assert median_shift_hz < 2


def test_real_hum_is_found():
    assert analyze(read(shared("gestures/0_2.txt"))).summary["mains_hz"] == 50


@pytest.mark.parametrize(
    ("name", "part"),
    [
        (HOLD, slice(110_000, None)),
        ("fatigue/S9_EMG_quadricep_squatSustained.wav", slice(440_000)),
    ],
)
def test_a_recording_with_no_rest_is_one_long_contraction(name, part):
    analysis = analyze(with_samples(real(name), real(name).channels[0].samples[part]))
    columns = first_channel(analysis)
    assert columns["contractions"][-1] == 1
    assert columns["active"].mean() > 0.95
    assert not np.isnan(columns["fatigue_pct"][-1])
    assert any("no rest" in warning for warning in analysis.summary["warnings"])
