import numpy as np
import pytest

import myoloop
from myoloop.analysis import envelopes
from support import bursts, muscle_emg, recording_of, rms, seconds, shared, write_table


def test_wander_goes_and_the_emg_stays(cli):
    emg = muscle_emg(bursts(3))
    times = seconds(len(emg) / 1000)
    wander = 500 + 300 * np.sin(2 * np.pi * 0.2 * times) + 40 * times
    write_table("raw.csv", {"time": times, "emg": emg + wander, "force": wander})
    assert cli("convert", "raw.csv", "level.csv", "--remove-wander")[0] == 0
    level, force = (channel.samples for channel in myoloop.read("level.csv").channels)
    assert rms(level - emg) < 0.05 * rms(emg)
    assert force == pytest.approx(wander)


def test_the_features_of_a_square_wave():
    found = envelopes.features(np.tile([2.0, -2.0], 500))
    expected = {"iemg": 2000, "mav": 2, "mmav1": 1.5, "mmav2": 1.5, "ssi": 4000, "rms": 2}
    assert found == pytest.approx(expected | {"var": 4000 / 999}, rel=2e-3)


def test_the_chosen_envelope_is_near_the_top_of_the_wavelets_band(cli):
    code, printed, _ = cli("envelope", shared("gait/uci/1Nmar.txt"), "--emg", "VM")
    assert code == 0
    assert 5 <= int(printed.split("cutoff_hz = ")[1].split()[0]) <= 10


def test_cycles_of_different_lengths_average_to_their_shape():
    lengths, heights = [100, 120, 90, 110, 400], [1, 3, 1, 3, 50]
    parts = [h * np.sin(np.pi * np.arange(n) / n) for n, h in zip(lengths, heights, strict=True)]
    mean, sd, count = envelopes.over_cycles(
        np.concatenate(parts), np.cumsum([0, *lengths]).tolist()
    )
    assert count == 4
    assert mean == pytest.approx(2 * np.sin(np.linspace(0, np.pi, 101)), abs=0.01)
    assert sd[50] == pytest.approx(np.std([1, 3, 1, 3], ddof=1), rel=0.01)


def test_the_summary_has_the_mean_cycle():
    cycle = myoloop.analyze(recording_of(muscle_emg(bursts(6)))).summary["channels"]["emg"]["cycle"]
    assert cycle["count"] == 5
    assert np.mean(cycle["mean"][5:40]) > 20 * np.mean(cycle["mean"][60:90])
