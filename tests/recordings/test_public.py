"""The expected values are those that the recordings' README gives, or that their headers state."""

import numpy as np
import pytest

from myoloop import analyze, read
from myoloop.calibration.channels import choose_emg
from support import BURSTS, real, shared

FILES = {
    # The format, the channels, the first one, and those that are raw EMG.
    "formats/delsys_emgworks.csv": (
        "delsys-emgworks",
        14,
        ("Mini sensor 10: EMG 10", "V", 1259.259, 2519),
        [1, 8],
    ),
    "formats/layout_trigno_discover.csv": (
        "trigno-discover",
        3,
        ("forearm: ACC X", "G", 200, 1200),
        [3],
    ),
    "formats/layout_matlab.mat": ("matlab", 1, ("biceps", "", 1000, 6000), [1]),
    "formats/layout_serial_monitor.txt": ("serial-monitor", 1, ("ch1", "", 1000, 6000), [1]),
    "formats/myonset.edf": ("edf", 5, ("EXG1", "uV", 2048, 118_784), [1, 2, 3, 4]),
    "formats/myonset.bdf": ("bdf", 5, ("EXG1", "uV", 2048, 118_784), [1, 2, 3, 4]),
    "formats/openbci.txt": ("openbci", 20, ("EXG Channel 0", "uV", 250, 2500), None),
    "formats/vicon_nexus.csv": (
        "vicon-csv",
        38,
        ("Voltage.1", "V", 2000, 11_600),
        [*range(7, 18), 34, 35],
    ),
    "formats/vicon.c3d": (
        "c3d",
        38,
        ("Voltage.1", "V", 2000, 11_600),
        [7, 8, 9, *range(15, 23), 26, 27],
    ),
    "gait/uci/1Nmar.txt": ("biometrics", 5, ("RF", "mV", 1000, 5681), [1, 2, 3, 4]),
    "gait/walk36/ik.sto": ("opensim", 23, ("pelvis_tilt", "deg", 100, 6097), None),
    "gait/walk36/id.sto": ("opensim", 23, ("pelvis_tilt_moment", "Nm", 100, 6097), None),
    "gestures/1_1.txt": ("opensignals-text", 3, ("CH1", "count", 1000, 6600), [1, 2]),
}


@pytest.mark.parametrize("name", FILES)
def test_each_format_is_recognised_and_its_emg_found(name):
    recording, (*expected, emg) = read(shared(name)), FILES[name]
    first = recording.channels[0]
    described = first.name, first.unit, first.rate_hz, len(first.samples)
    assert [recording.format, len(recording.channels), described] == expected
    assert emg is None or choose_emg(recording) == [recording.channel(n) for n in emg]


@pytest.mark.parametrize(
    "name", ["noraxon.csv", "trigno_discover.csv", "matlab.mat", "serial_monitor.txt"]
)
def test_each_layout_holds_the_samples_that_it_was_made_from(name):
    (channel,) = choose_emg(read(shared(f"formats/layout_{name}")))
    assert np.corrcoef(channel.samples, real(BURSTS).channels[0].samples[:6000])[0, 1] > 0.999


def test_two_exports_of_one_trial_agree_to_the_three_digits_of_the_text():
    text, binary = (read(shared(f"formats/{n}")) for n in ("vicon_nexus.csv", "vicon.c3d"))
    assert text.channel("EMG4").samples == pytest.approx(binary.channel("Biceps").samples, rel=5e-3)


def test_every_datalog_file_has_its_rate_four_muscles_and_an_angle():
    paths = sorted(shared("gait/uci").glob("*.txt"))
    assert len(paths) == 21
    for recording in map(read, paths):
        units = [(c.unit, c.rate_hz) for c in recording.channels]
        assert units == [("mV", 1000)] * 4 + [("deg", 1000)]
        assert choose_emg(recording) == list(recording.channels[:4])


def test_the_choice_of_channels_is_stated():
    notes = analyze(read(shared("formats/layout_trigno_discover.csv"))).summary["notes"]
    assert "Taken as EMG: biceps: EMG 1. Not taken as EMG: forearm: ACC X" in notes[-1]
