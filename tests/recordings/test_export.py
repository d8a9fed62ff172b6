import csv

import edfio
import numpy as np
import pytest

from myoloop import MyoloopError, read
from myoloop.recordings import export
from myoloop.recordings.recording import Channel, Recording

NOISE = np.random.default_rng(0).normal(0, 1e-4, 2503)
NAMES = [
    "=1+1",
    "'@a",
    "<script>alert(1)</script>",
    "bíceps (left)",
    'a,"b"',
    "time_s",
    "fs 2",
    "7",
]


def round_trip(path, *channels):
    notes = export.write(Recording("test", channels), path)
    return read(path).channels, notes


@pytest.mark.parametrize(("suffix", "error"), [("csv", 0), ("edf", 2**-16), ("bdf", 2**-24)])
def test_a_round_trip_keeps_each_rate_length_and_sample(suffix, error, tmp_path):
    channels = (
        Channel("emg", "V", 34000 / 27, NOISE),
        Channel("acc", "g", 4000 / 27, 1e4 * NOISE[:211]),
        Channel("counts", "", 34000 / 27, np.rint(1e7 * NOISE[:2400]) + 32768),
    )
    back, _ = round_trip(tmp_path / f"a.{suffix}", *channels)
    for got, sent in zip(back, channels, strict=True):
        assert (got.name, got.unit) == (sent.name, sent.unit)
        assert got.rate_hz == pytest.approx(sent.rate_hz, rel=2e-6)
        assert got.samples == pytest.approx(sent.samples, abs=error * np.ptp(sent.samples))
    assert np.array_equal(back[2].samples, channels[2].samples)


@pytest.mark.parametrize("suffix", ["csv", "edf"])
def test_any_name_comes_back_as_it_was(suffix, tmp_path):
    back, _ = round_trip(tmp_path / f"a.{suffix}", *(Channel(n, "", 1000, NOISE) for n in NAMES))
    assert [channel.name for channel in back] == NAMES


def test_no_heading_starts_like_a_formula(tmp_path):
    round_trip(
        tmp_path / "a.csv", *(Channel(n, "", 1000, NOISE) for n in ("=1+1", "-2", "@a", "+b"))
    )
    with (tmp_path / "a.csv").open() as file:
        assert next(csv.reader(file)) == ["time_s", "'=1+1", "'-2", "'@a", "'+b"]


def test_another_reader_finds_anonymous_edf_plus_with_no_padding(tmp_path):
    _, notes = round_trip(
        tmp_path / "a.edf", Channel("emg", "uV", 1000, np.rint(1e6 * NOISE[:2500]))
    )
    file = edfio.read_edf(tmp_path / "a.edf")
    assert (file.reserved, file.local_patient_identification, notes) == ("EDF+C", "X X X X", [])
    assert np.array_equal(file.signals[0].data, np.rint(1e6 * NOISE[:2500]))


def test_csv_keeps_a_gap_and_edf_says_that_it_cannot(tmp_path):
    holed = Channel("emg", "V", 1000, np.where(np.arange(2503) == 9, np.nan, NOISE))
    (back,), _ = round_trip(tmp_path / "a.csv", holed)
    assert np.flatnonzero(np.isnan(back.samples)).tolist() == [9]
    assert "interpolated" in round_trip(tmp_path / "a.edf", holed)[1][0]
    with pytest.raises(MyoloopError, match="never overwritten"):
        round_trip(tmp_path / "a.csv", holed)
