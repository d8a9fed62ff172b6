"""Installs a bundle beside the running version, tests it, and only then lets it boot."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any, Protocol

from myoloop.firmware import bundle as bundles
from myoloop.firmware import settings
from myoshared.errors import MyoloopError

_ABI = (6, 3)
_FIRST_RELEASE = (1, 26)  # the first with hard timers on a Pico
_ARCHITECTURES = {2: "x64", 4: "armv6m", 5: "armv7m", 6: "armv7em", 7: "armv7emsp", 8: "armv7emdp"}
_MARK = b"# myoloop"

_HELPERS = """
import json, os, sys
def _read(path):
    try:
        with open(path) as file:
            return file.read()
    except OSError:
        return None
def _remove(path):
    try:
        is_folder = os.stat(path)[0] & 0x4000
    except OSError:
        return
    for name in os.listdir(path) if is_folder else ():
        _remove(path + "/" + name)
    (os.rmdir if is_folder else os.remove)(path)
def _sync():
    if hasattr(os, "sync"):
        os.sync()
"""


class Repl(Protocol):
    def run(self, code: str) -> str:
        """Run Python on the board, and return what it printed."""

    def write(self, path: str, data: bytes) -> None: ...


@dataclass(frozen=True)
class Report:
    core_us: int
    """The core's worst tick, as measured on the board."""
    kept: list[str]
    """Files of the user's that were moved aside."""


def _ask(repl: Repl, expression: str) -> list[Any]:
    return list(json.loads(repl.run(f"print(json.dumps({expression}))")))


def check_board(repl: Repl, bundle: bundles.Bundle) -> None:
    release, mpy, machine = _ask(
        repl,
        "[sys.implementation.version[:2], getattr(sys.implementation, '_mpy', 0), "
        "getattr(sys.implementation, '_machine', '')]",
    )
    name, found = bundle.settings["board"]["name"], _ARCHITECTURES.get(mpy >> 10 & 15, "unknown")
    if tuple(release) < _FIRST_RELEASE or (mpy & 0xFF, mpy >> 8 & 3) != _ABI:
        raise MyoloopError(
            f"the board runs MicroPython {release[0]}.{release[1]} with native ABI "
            f"{mpy & 0xFF}.{mpy >> 8 & 3}; myoloop needs 1.26 or later, with ABI 6.3"
        )
    if found != bundle.architecture or settings.CHIPS[name].machine not in machine:
        raise MyoloopError(f"the profile is for a {name}, but the board is {machine} ({found})")


def install(repl: Repl, bundle: bundles.Bundle, progress: Callable[[str], object]) -> Report:
    repl.run(_HELPERS)
    check_board(repl, bundle)
    repl.run(bundle.launchers["main.py"].decode().replace('"__main__"', '"not now"'))
    number, running = _ask(repl, "([(0, 'myo1')] + installed())[-1]")
    folder = "myo0" if running == "myo1" else "myo1"

    repl.run(f"_remove('{folder}/ready'); _sync(); _remove('{folder}')")
    (free,) = _ask(repl, "[os.statvfs('.')[0] * os.statvfs('.')[4]]")
    (block,) = _ask(repl, "[os.statvfs('.')[0]]")
    needed = sum(len(data) + block for data in bundle.files.values()) + 8 * block
    if needed > free:
        raise MyoloopError(f"the board's flash has {free:,} bytes free, and this needs {needed:,}")
    paths = [PurePosixPath(folder, name) for name in bundle.files]
    for parent in sorted({parent for path in paths for parent in path.parents[:-1]}):
        repl.run(f"os.mkdir('{parent}')")
    for path, data in zip(paths, bundle.files.values(), strict=True):
        progress(f"copying {path.name}")
        repl.write(str(path), data)

    progress("running the self-test")
    core_us = _self_test(repl, bundle, folder)
    settings.require_time(bundle.profile, bundle.settings, core_us)
    kept = [name for item in bundle.launchers.items() for name in _put_launcher(repl, *item)]
    repl.run("_sync()")
    repl.write(f"{folder}/ready", bundles.ready_text(number + 1))
    repl.run("_sync()")
    return Report(core_us, kept)


def _self_test(repl: Repl, bundle: bundles.Bundle, folder: str) -> int:
    plan = bundles.test_plan(bundle)
    code = f"from myo import selftest; selftest.run('{folder}', {json.dumps(plan)!r})"
    printed = repl.run(f"sys.path.insert(0, '{folder}'); {code}")
    damaged, answer, core_us, free_bytes = json.loads(printed)
    if damaged:
        raise MyoloopError(f"{damaged[0]} was damaged on its way to the board; flash again")
    if answer != bundles.known_answer(bundle, plan):
        raise MyoloopError("the self-test failed: the board's results differ from the host's")
    settings.require_memory(bundle.settings, free_bytes)
    return int(core_us)


def _put_launcher(repl: Repl, name: str, data: bytes) -> list[str]:
    (present,) = _ask(repl, f"[_read('{name}')]")
    if present == data.decode():
        return []
    repl.write(f"{name}.new", data)
    kept = []
    if present is not None and not present.encode().startswith(_MARK):
        taken = _ask(repl, "os.listdir()")
        kept = [next(f"{name}.{n}" for n in range(1, 1000) if f"{name}.{n}" not in taken)]
        repl.run(f"os.rename('{name}', '{kept[0]}')")
    repl.run(f"os.rename('{name}.new', '{name}')")
    return kept
