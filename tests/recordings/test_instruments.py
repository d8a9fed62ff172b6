import json

import h5py
import numpy as np
import pytest
import soundfile

from myoloop import MyoloopError, read
from support import CURLS, shared

COUNTS = np.random.default_rng(0).integers(0, 4096, (300, 2))


def write_wav(path, subtype="PCM_16"):
    soundfile.write(path, (COUNTS - 2048) / 2048, 10_000, subtype, format="WAV")


def write_text(path, sequence=range(300)):
    device = {
        "column": ["nSeq", "DI", "CH1", "CH2"],
        "label": ["biceps", "z"],
        "sensor": ["EMG", "XYZ"],
        "resolution": [12, 12],
        "sampling rate": 1000,
    }
    rows = "".join(f"{n}\t0\t{a}\t{b}\t\n" for n, (a, b) in zip(sequence, COUNTS, strict=True))
    path.write_text(
        f"# OpenSignals Text File Format\n# {json.dumps({'mac': device})}\n# EndOfHeader\n{rows}"
    )


def write_hdf5(path):
    with h5py.File(path, "w") as file:
        device = file.create_group("mac")
        device.attrs.update({"sampling rate": 1000, "resolution": [12, 12]})
        for number, (label, sensor) in enumerate([("biceps", "EMG"), ("z", "XYZ")]):
            dataset = device.create_dataset(f"raw/channel_{number + 1}", data=COUNTS[:, [number]])
            dataset.attrs.update({"label": label, "sensor": sensor})


@pytest.mark.parametrize("subtype", ["PCM_16", "PCM_24", "PCM_32", "FLOAT"])
def test_a_wav_reads_the_same_at_any_depth(subtype, tmp_path):
    write_wav(tmp_path / "misnamed.csv", subtype)
    channels = read(tmp_path / "misnamed.csv").channels
    assert [(c.name, c.rate_hz) for c in channels] == [("ch1", 10_000), ("ch2", 10_000)]
    assert np.array_equal(channels[1].samples, (COUNTS[:, 1] - 2048) / 2048)


@pytest.mark.parametrize("write", [write_text, write_hdf5])
def test_opensignals_gives_names_sensors_and_limits(write, tmp_path):
    write(tmp_path / "data")
    recording = read(tmp_path / "data")
    assert [(c.name, c.sensor, c.rate_hz, c.limits) for c in recording.channels] == [
        ("biceps", "EMG", 1000, (0, 4095)),
        ("z", "XYZ", 1000, (0, 4095)),
    ]
    assert np.array_equal(np.column_stack([c.samples for c in recording.channels]), COUNTS)
    assert recording.warnings == ()


def test_lost_samples_are_reported_but_a_wrapping_counter_is_not(tmp_path):
    write_text(tmp_path / "wraps", np.arange(300) % 16)
    write_text(tmp_path / "lost", [*range(100), *range(105, 305)])
    assert read(tmp_path / "wraps").warnings == ()
    assert "lost samples in 1 place" in read(tmp_path / "lost").warnings[0]


@pytest.mark.parametrize(("write", "kept"), [(write_wav, 30), (write_text, 60), (write_hdf5, 3000)])
def test_a_truncated_file_says_so(write, kept, tmp_path):
    write(tmp_path / "data")
    (tmp_path / "data").write_bytes((tmp_path / "data").read_bytes()[:kept])
    with pytest.raises(MyoloopError, match="truncated"):
        read(tmp_path / "data")


def test_what_is_left_of_a_truncated_wav_is_read_with_a_warning(tmp_path):
    write_wav(tmp_path / "data")
    (tmp_path / "data").write_bytes((tmp_path / "data").read_bytes()[:-400])
    recording = read(tmp_path / "data")
    assert len(recording.channels[0].samples) == 200
    assert "truncated" in recording.warnings[0]


def test_a_public_opensignals_file_reads_as_described():
    recording = read(shared(CURLS))
    (channel,) = recording.channels
    assert (channel.rate_hz, len(channel.samples), channel.limits) == (1000, 126_900, (0, 4095))
    assert recording.warnings == ()
