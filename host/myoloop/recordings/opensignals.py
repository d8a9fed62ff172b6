"""PLUX OpenSignals recordings, as text and as HDF5. Samples stay in converter counts."""

import io
import json
from typing import Any

import numpy as np

from myoloop.arrays import Floats
from myoloop.recordings import grid
from myoloop.recordings.recording import Channel, Recording
from myoshared.errors import MyoloopError

EMG_SPAN_VOLTS = 3e-3  # a 3 V converter behind a gain of about 1,000
MAX_SAMPLES = 250_000_000


def _channel(label: str, sensor: str, rate_hz: float, bits: int, samples: Floats) -> Channel:
    if not (rate_hz > 0 and 1 <= bits <= 32):
        raise ValueError(f"a rate of {rate_hz:g} Hz with {bits} bits")
    volts = EMG_SPAN_VOLTS / 2**bits if "EMG" in sensor.upper() else None
    # A file that was scaled after it was recorded is no longer bound by the converter.
    raw = samples.size > 0 and np.nanmin(samples) >= 0 and np.nanmax(samples) < 2**bits
    limits = (0.0, 2.0**bits - 1) if raw else None
    return Channel(label, "count", rate_hz, samples, sensor, limits, volts)


def _lost_samples(sequence: Floats) -> list[str]:
    """nSeq counts up by one, and either wraps from its top or stays there."""
    steps = np.diff(sequence)
    wraps = (steps < 0) & (np.log2(1 - steps.clip(None, 0)) % 1 == 0)
    jumps = np.count_nonzero((steps != 1) & (steps != 0) & ~wraps)
    if jumps == 0 or jumps > len(steps) / 2:
        return []
    return [f"The device lost samples in {jumps} place(s), so later times are early."]


def read_text(text: str) -> Recording:
    header, found, body = text.partition("EndOfHeader")
    if not found:
        raise MyoloopError("the OpenSignals file is truncated in its header")
    table = grid.parse("\n" * header.count("\n") + body)
    if table.preamble:
        raise MyoloopError(f"its first row is not all numbers: {table.preamble[0][:60]!r}")
    channels, warnings, first = [], list(table.warnings), 0
    try:
        for device in json.loads(header[header.index("{") : header.rindex("}") + 1]).values():
            names, widths = device["column"], device["resolution"]
            if first + len(names) > len(table.columns):
                raise ValueError("it names more columns than the rows have")
            columns = dict(zip(names, table.columns[first:], strict=False))
            first += len(names)
            # The analog channels come last in both lists.
            for back, label in enumerate(device["label"], -len(device["label"])):
                bits = widths[back] if isinstance(widths, list) else widths
                rate, sensor = float(device["sampling rate"]), str(device["sensor"][back])
                channels.append(_channel(str(label), sensor, rate, int(bits), columns[names[back]]))
            warnings += _lost_samples(columns.get("nSeq", np.empty(0)))
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise MyoloopError(f"the OpenSignals header is damaged: {error!r}") from None
    return Recording("opensignals-text", tuple(channels), tuple(warnings))


def read_hdf5(data: bytes) -> Recording:
    import h5py

    channels, warnings = [], []
    try:
        with h5py.File(io.BytesIO(data), "r") as file:
            for device in _children(file).values():
                if isinstance(device, h5py.Group) and "raw" in _children(device):
                    channels += _device_channels(device)
                    if "nSeq" in _children(device["raw"]):
                        warnings += _lost_samples(_samples(device["raw/nSeq"]))
    except MyoloopError:
        raise
    except (OSError, RuntimeError, ValueError, LookupError, TypeError, AttributeError) as error:
        raise MyoloopError(f"the HDF5 file is truncated or damaged: {error}") from None
    if not channels:
        raise MyoloopError("this HDF5 file is not an OpenSignals recording")
    return Recording("opensignals-hdf5", tuple(channels), tuple(warnings))


def _children(group: Any) -> dict[str, Any]:
    """What a group holds itself. A link could lead to another file."""
    import h5py

    return {
        name: group[name]
        for name in group
        if isinstance(group.get(name, getlink=True), h5py.HardLink)
    }


def _samples(dataset: Any) -> Floats:
    if dataset.external or dataset.is_virtual:
        raise MyoloopError("its samples are kept in another file")
    if dataset.size > MAX_SAMPLES:
        raise MyoloopError(f"a channel has {dataset.size:,} samples; the limit is {MAX_SAMPLES:,}")
    return np.asarray(dataset, np.float64).reshape(-1)


def _device_channels(device: Any) -> list[Channel]:
    if "sampling rate" not in device.attrs:
        raise MyoloopError("the OpenSignals file has no sampling rate")
    datasets = _children(device["raw"])
    names = sorted((n for n in datasets if n.startswith("channel_")), key=lambda n: int(n[8:]))
    widths = np.atleast_1d(device.attrs["resolution"])[-len(names) :]
    rate = float(device.attrs["sampling rate"])
    channels = []
    for name, bits in zip(names, np.broadcast_to(widths, len(names)), strict=True):
        label, sensor = (_text(datasets[name].attrs.get(key, "")) for key in ("label", "sensor"))
        channels.append(_channel(label or name, sensor, rate, int(bits), _samples(datasets[name])))
    return channels


def _text(value: object) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)
