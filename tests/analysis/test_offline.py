import csv
import json
from pathlib import Path

import numpy as np
import pytest
from scipy import signal

from myoloop import analyze, read
from myoloop.analysis import contest, movement, ranking, trends
from myoloop.recordings import export
from myoloop.recordings.recording import Channel, Recording
from myoloop.simulation.trials import CONDITIONS
from support import BURSTS, CURLS, bursts, muscle_emg, real, recording_of, seconds, shared


def entry(analysis):
    return next(iter(analysis.summary["channels"].values()))


def test_the_default_has_the_least_error_and_at_most_half_that_of_median_frequency():
    table = [contest.errors(condition, [7]) for condition in CONDITIONS]
    means = {name: np.mean([errors[name] for errors in table]) for name in table[0]}
    assert len(means) == 10
    assert min(means, key=means.get) == "fatigue_pct"
    assert means["fatigue_pct"] <= means["median_hz"] / 2


def test_real_curls_show_the_pattern_of_fatigue_contraction_by_contraction():
    found = entry(analyze(real(CURLS)))
    assert (found["jasa"], len(found["each_contraction"])) == ("fatigue", 30)
    assert found["trends"]["median_hz"]["p"] < 0.001
    assert set(found["trends"]) == {"median_hz", "power", "peak_psd", "low_band_power"}
    assert entry(analyze(real(BURSTS)))["jasa"] == "unclear"


@pytest.mark.parametrize(
    ("effort", "slowing", "pattern"),
    [(1, 1, "fatigue"), (-1, -1, "recovery"), (1, -1, "more force"), (-1, 1, "less force")],
)
def test_each_jasa_quadrant(effort, slowing, pattern):
    efforts = bursts(20, 2, 1) * np.linspace(0.4, 1.2, 6100)[::effort]
    emg = muscle_emg(efforts, np.linspace(0, 0.25, 6100)[::slowing])
    assert entry(analyze(recording_of(emg)))["jasa"] == pattern


@pytest.mark.parametrize("likeness", [0, 0.6])
def test_p_values_are_seldom_small_by_chance_even_if_neighbours_are_alike(likeness):
    series = (
        signal.lfilter([1], [1, -likeness], np.random.default_rng(0).normal(size=(500, 30))) + 9
    )
    small = [trends.trend(np.arange(30.0), values)["p"] < 0.05 for values in series]
    assert np.mean(small) < 0.07


def test_the_low_band_sees_a_sway_that_the_emg_band_does_not():
    emg = muscle_emg(np.full(4000, 0.5)) + 20 * seconds(40) * np.sin(2 * np.pi * 1.5 * seconds(40))
    found = entry(analyze(recording_of(emg)))["trends"]
    assert found["low_band_power"]["slope_per_min"] > 10 * abs(found["power"]["slope_per_min"])


def test_the_force_channel_is_found_and_correlated():
    found = entry(analyze(read(shared("force/vastus_trapezoid.csv"))))["force"]
    assert found["channel"] == "force"
    assert found["pearson"] == pytest.approx(0.89, abs=0.07)
    assert 0 < found["spearman"] < found["pearson"]  # most of it is one plateau


def test_minimum_jerk_error_is_near_zero_for_such_a_path_and_grows_with_a_wobble():
    tau = np.linspace(0, 1, 150)
    up = 60 * (10 * tau**3 - 15 * tau**4 + 6 * tau**5)
    path = np.tile(np.r_[np.zeros(70), up, np.full(40, 60), up[::-1]], 8)
    smooth = movement.minimum_jerk(path, 0.01)
    wobble = np.linspace(0, 3, len(path)) * np.sin(np.arange(len(path)) / 4) * (abs(path - 30) < 20)
    rough = movement.minimum_jerk(path + wobble, 0.01)
    assert (smooth["strokes"], smooth["error_pct"] < 0.5) == (16, True)
    assert rough["error"] > 3 * smooth["error"]
    assert rough["trend"]["slope_per_min"] > 0
    assert rough["trend"]["p"] < 0.05


def test_the_four_errors_follow_the_best_straight_line():
    found = ranking.errors(np.array([0.0, 0, 1, 1]), np.array([9.0, 11, 18, 22]))
    shares = 100 * np.array([1 / 9, 1 / 11, 2 / 18, 2 / 22])
    expected = {
        "mae": 1.5,
        "rmse": 2.5**0.5,
        "mape": shares.mean(),
        "rmspe": np.mean(shares**2) ** 0.5,
    }
    assert found == pytest.approx(expected)


def tiring_set(name):
    effort, slowing = bursts(20, 2, 1), np.linspace(0, 0.3, 6100)
    channels = [
        ("emg", "uV", muscle_emg(effort, slowing)),
        ("torque", "Nm", np.repeat(100 * effort * (1 - slowing), 10)),
        ("elbow angle", "deg", 45 - 45 * np.cos(2 * np.pi * seconds(61) / 3)),
    ]
    export.write(Recording("", tuple(Channel(n, u, 1000, x) for n, u, x in channels)), Path(name))
    return name


def test_a_measured_torque_ranks_the_metrics_and_maps_q_to_strength(cli):
    options = ["--reference", "torque", "--out", "o", "--save-profile", "p.toml"]
    assert cli("analyze", tiring_set("a.csv"), *options)[0] == 0
    summary = json.loads(Path("o/summary.json").read_text())
    rows = summary["channels"]["emg"]["ranking"]
    order = [row["metric"] for row in rows]
    assert order.index("fatigue_pct") < order.index("median_hz")
    assert (len(rows), rows[0]["mape"] < 3, summary["movement"]["strokes"]) == (9, True, 41)
    assert all(
        title in Path("o/report.html").read_text() for title in ("RMSPE", "Scalogram", "Movement")
    )

    assert cli("verify", "a.csv", "--profile", "p.toml")[0] == 0
    cli("analyze", "a.csv", "--profile", "p.toml", "--out", "again")
    rows = list(csv.DictReader(Path("again/timeline.csv").read_text().splitlines()))
    assert 60 < float(rows[-1]["emg.strength_pct"]) <= 100


def test_several_files_are_compared(cli):
    export.write(recording_of(muscle_emg(bursts(5))), Path("=fresh #1.csv"))
    assert cli("analyze", tiring_set("tired.csv"), "=fresh #1.csv", "--out", "o")[0] == 0
    rows = list(csv.DictReader(Path("o/comparison.csv").read_text().splitlines()))
    assert [(r["recording"], r["contractions"], r["fatigued_at_s"] != "") for r in rows] == [
        ("tired", "20", True),
        ("'=fresh #1", "5", False),
    ]
    assert 'href="./%3Dfresh%20%231/report.html"' in Path("o/comparison.html").read_text()
