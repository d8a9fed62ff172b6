"""Runs frames through the core on a target other than the host's own binding."""

import shutil
import struct
import tempfile
from collections.abc import Sequence
from pathlib import Path

from myoflash import native, qemu, tools

TARGETS = ("micropython", *qemu.MACHINES, *(f"micropython-{name}" for name in qemu.MACHINES))
MAX_CUT = 128  # frames; the harness has room for no more
MAX_CUTS = 64


def command(target: str, folder: Path) -> list[str]:
    """Build what the target needs, and put what it imports in `folder`."""
    if target in qemu.MACHINES:
        return qemu.command(qemu.MACHINES[target], qemu.bare_metal(qemu.MACHINES[target]))
    if target == "micropython":
        architecture, start = "x64", [tools.find("micropython", "cc"), "replay.py"]
    else:
        machine = qemu.MACHINES[target.removeprefix("micropython-")]
        architecture, start = machine.architecture, qemu.command(machine, qemu.micropython(machine))
    shutil.copy(native.module(architecture), folder)
    shutil.copy(tools.HARNESS / "replay.py", folder)
    return start


def write_job(
    folder: Path, packed: bytes, frames: bytes, events: bytes, cuts: Sequence[int]
) -> None:
    """The harness takes blocks of the lengths in `cuts`, over and over."""
    if not (0 < max(cuts) <= MAX_CUT and min(cuts) >= 0 and len(cuts) <= MAX_CUTS):
        raise ValueError(f"up to {MAX_CUTS} cuts of up to {MAX_CUT} frames, not {cuts}")
    (folder / "profile.bin").write_bytes(packed)
    (folder / "frames.bin").write_bytes(frames)
    (folder / "events.bin").write_bytes(events)
    (folder / "cuts.bin").write_bytes(struct.pack(f"<{len(cuts)}i", *cuts))


def read_results(folder: Path) -> tuple[bytes, bytes]:
    """The records and the clean signal."""
    return (folder / "records.bin").read_bytes(), (folder / "clean.bin").read_bytes()


def replay(
    target: str, packed: bytes, frames: bytes, events: bytes, cuts: Sequence[int]
) -> tuple[bytes, bytes]:
    with tempfile.TemporaryDirectory(prefix="myoloop-") as name:
        folder = Path(name)
        write_job(folder, packed, frames, events, cuts)
        tools.run(*command(target, folder), cwd=folder)
        return read_results(folder)
