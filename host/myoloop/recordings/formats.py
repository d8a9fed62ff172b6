"""Recognises a file by its content and hands it to its reader."""

import zlib
from dataclasses import replace
from os import PathLike
from pathlib import Path

from myoloop import files
from myoloop.recordings import biometrics, delimited, opensignals, wav
from myoloop.recordings.recording import Recording, with_unique_names
from myoshared import codes
from myoshared.errors import MyoloopError

MAX_BYTES = 500_000_000
_LOG_SYNC = codes.FRAME_SYNC.to_bytes(4, "little")


def read(path: str | PathLike[str], rate_hz: float | None = None) -> Recording:
    """Read a recording. `rate_hz` supplies a missing sample rate, or corrects a wrong one."""
    path = Path(path)
    data = files.read_bytes(path, MAX_BYTES)
    try:
        recording = _parse(data)
    except MyoloopError as error:
        raise MyoloopError(f"{path}: {error}") from None
    if not any(len(channel.samples) for channel in recording.channels):
        raise MyoloopError(f"{path} holds no samples of a signal")
    recording = replace(recording, path=path, channels=with_unique_names(recording.channels))
    return recording if rate_hz is None else recording.at_rate(rate_hz)


def _parse(data: bytes) -> Recording:
    if data.startswith(b"\x1f\x8b"):
        data = _gunzip(data)
    if data.startswith((b"RIFF", b"RIFX", b"RF64")):
        return wav.read(data)
    if data.startswith(b"\x89HDF"):
        return opensignals.read_hdf5(data)
    if (
        data.startswith(_LOG_SYNC) or data.count(_LOG_SYNC, 0, 200_000) > 5
    ):  # its start may be damaged
        from myoloop.recordings import myolog

        return myolog.read(data)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise MyoloopError("this is a workbook or an archive; save the sheet as CSV")
    text = files.decode(data)
    if "\0" in text.rstrip("\0"):
        raise MyoloopError("the format is unknown; use delimited text, WAV, OpenSignals, a log")
    text = text.rstrip("\0\x1a")
    if "OpenSignals Text File Format" in text[:300]:
        return opensignals.read_text(text)
    return biometrics.read(text) if biometrics.is_datalog(text) else delimited.read(text)


def _gunzip(data: bytes) -> bytes:
    whole = bytearray()
    while data.startswith(b"\x1f\x8b"):
        member = zlib.decompressobj(wbits=31)
        try:
            whole += member.decompress(data, MAX_BYTES + 1 - len(whole))
        except zlib.error as error:
            raise MyoloopError(f"the gzip data is damaged ({error})") from None
        if len(whole) > MAX_BYTES:
            raise MyoloopError(f"it unpacks to more than the limit of {MAX_BYTES / 1e6:.0f} MB")
        if not member.eof:
            raise MyoloopError("the gzip data is truncated")
        data = member.unused_data
    return bytes(whole)
