"""Writes a recording as CSV or EDF+."""

import math
from fractions import Fraction
from pathlib import Path

import numpy as np

from myoloop import files
from myoloop.arrays import Floats
from myoloop.recordings.recording import Channel, Recording
from myoloop.recordings.resample import rate_of
from myoloop.recordings.timeline import write_csv
from myoshared.errors import MyoloopError


def write(recording: Recording, path: Path) -> list[str]:
    """Returns what the format could not keep."""
    files.require_new(path)
    if path.suffix.lower() == ".csv":
        write_csv(path, _columns(recording), digits=15)
        return []
    if path.suffix.lower() == ".edf":
        return _write_edf(recording, path)
    raise MyoloopError(f"{path}: the name must end in .csv or .edf")


def _columns(recording: Recording) -> dict[str, Floats]:
    """Each change of rate starts a time column of its own. Short columns end in empty cells."""
    columns: dict[str, Floats] = {}
    length, rate = max(len(channel.samples) for channel in recording.channels), None
    for position, channel in enumerate(recording.channels, 1):
        if rate_of(channel) != rate:
            rate = rate_of(channel)
            rows = max(len(c.samples) for c in recording.channels if c.rate_hz == rate)
            columns[f"time_{position}_s" if columns else "time_s"] = np.arange(rows) / rate
        columns[f"{channel.name} ({channel.unit})" if channel.unit else channel.name] = (
            channel.samples
        )
    return {
        name: np.pad(values, (0, length - len(values)), constant_values=np.nan)
        for name, values in columns.items()
    }


def _ascii(text: str, length: int) -> str:
    plain = text.replace("\u00b5", "u").replace("\u03bc", "u").replace("\u00b0", "deg")
    return "".join(c if " " <= c <= "~" else "_" for c in plain)[:length]


def _write_edf(recording: Recording, path: Path) -> list[str]:
    import edfio

    # A data record holds whole samples of every channel.
    rates = [Fraction(rate_of(c)).limit_denominator(30) for c in recording.channels]
    record_s = math.lcm(*(rate.denominator for rate in rates))
    records = math.ceil(
        max(len(c.samples) / rate_of(c) for c in recording.channels) / record_s - 1e-9
    )
    notes = ["EDF keeps 16 bits, and whole seconds: each channel's last value fills its end."]
    if any(np.isnan(channel.samples).any() for channel in recording.channels):
        notes.append("EDF has no gaps: missing samples were interpolated.")

    def signal(channel: Channel, rate: Fraction) -> edfio.EdfSignal:
        known = np.flatnonzero(np.isfinite(channel.samples))
        data = np.interp(np.arange(int(records * record_s * rate)), known, channel.samples[known])
        # Whole numbers that fit are stored as they are.
        fits = (data == np.rint(data)).all() and np.ptp(data) <= 65535
        return edfio.EdfSignal(
            data,
            float(rate),
            label=_ascii(channel.name, 16),
            physical_dimension=_ascii(channel.unit, 8),
            physical_range=(data.min(), data.min() + 65535) if fits else None,
        )

    try:
        signals = [signal(c, rate) for c, rate in zip(recording.channels, rates, strict=True)]
        edf = edfio.Edf(signals, data_record_duration=record_s, annotations=())
    except ValueError as error:
        raise MyoloopError(f"EDF cannot hold this recording ({error}); use .csv") from None
    with files.replacing(path) as temporary:
        edf.write(temporary)
    return notes
