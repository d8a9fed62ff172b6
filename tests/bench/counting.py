"""Counts the instructions of a program in QEMU."""

import re
import tempfile
from pathlib import Path

import numpy as np

from myoflash import qemu, tools

HERE = Path(__file__).resolve().parent
BLOCK, TICK = 32, 10  # as in job.h


def _plugin():
    version = tools.run(tools.find("qemu-system-arm", "cc"), "--version")
    api = f"-DPLUGIN_VERSION={1 if int(re.search(r'version (.+?)[.]', version)[1]) < 9 else 2}"
    command = [tools.find("cc"), "-shared", "-fPIC", "-O2", api, HERE / "count.c", "-o", "count.so"]
    folder = tools.cached("count", [HERE / "count.c", api], lambda to: tools.run(*command, cwd=to))
    return folder / "count.so"


def run(target, program, files):
    """The instructions, and the content of output.bin."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, content in files.items():
            (folder / file).write_bytes(bytes(content))
        command = qemu.command(qemu.MACHINES[target], program)
        printed = tools.run(*command, "-plugin", _plugin(), cwd=folder)
        return int(re.search(r"instructions (\d+)", printed)[1]), (
            folder / "output.bin"
        ).read_bytes()


def each_time(target, program, part, times, files):
    """The instructions for one more time, between a shorter and a longer run, and its output."""
    (fewer, _), (more, output) = (
        run(target, program, files | {"job.bin": np.array([part, count], "<i4").tobytes()})
        for count in times
    )
    return (more - fewer) / (times[1] - times[0]), output


def product(target):
    return qemu.bare_metal(qemu.MACHINES[target], HERE / "product.c")
