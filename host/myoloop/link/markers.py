"""Notes on moments of a recording, in a CSV file beside it."""

import csv
import io
import math
from dataclasses import dataclass
from pathlib import Path

from myoloop import files
from myoshared.errors import MyoloopError

MAX_LENGTH = 200
_MAX_BYTES = 10_000_000
_HEADINGS = ["time_s", "marker"]
_GUARDED = ("=", "+", "-", "@", "'")  # a spreadsheet would run the first four


@dataclass(frozen=True)
class Marker:
    time_s: float
    text: str


def beside(recording: Path) -> Path:
    return recording.with_suffix(".markers.csv")


def tidy(text: str) -> str:
    """One short line."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())[:MAX_LENGTH]


def append(recording: Path, marker: Marker) -> None:
    """Like a log, the file is whole up to wherever it is cut."""
    with beside(recording).open("a", encoding="utf-8", newline="") as file:
        writer, text = csv.writer(file, lineterminator="\n"), tidy(marker.text)
        if file.tell() == 0:
            writer.writerow(_HEADINGS)
        writer.writerow([f"{marker.time_s:.3f}", "'" * text.startswith(_GUARDED) + text])


def read(recording: Path) -> list[Marker]:
    path = beside(recording)
    if not path.exists():
        return []
    rows = csv.reader(io.StringIO(files.decode(files.read_bytes(path, _MAX_BYTES))))
    try:
        if next(rows) == _HEADINGS:
            found = [Marker(float(at), text.removeprefix("'")) for at, text in filter(None, rows)]
            if all(math.isfinite(marker.time_s) for marker in found):
                return sorted(found, key=lambda marker: marker.time_s)
    except (ValueError, csv.Error, StopIteration):
        pass
    raise MyoloopError(f"{path} must have the columns time_s and marker; mend it, or move it away")
