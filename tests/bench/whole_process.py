"""`myoloop analyze` against NeuroKit2's `emg_process` on one recording, each as a whole process.

    python tests/bench/whole_process.py [PYTHON]

PYTHON has neurokit2 and h5py. The default is $NEUROKIT_PYTHON, or else this one.
"""

import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

RECORDING = Path(__file__).resolve().parents[3] / "shared/recordings/fatigue/emg_fatigue.h5"
PEER = """
import sys, h5py, neurokit2
with h5py.File(sys.argv[1]) as file:
    (device,) = file.values()
    samples, rate = device["raw/channel_2"][:, 0].astype(float), int(device.attrs["sampling rate"])
neurokit2.emg_process(samples, sampling_rate=rate)
"""


def timed(*command):
    """Seconds on the clock, and of processor time."""

    def cpu_s():
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    start, used = time.perf_counter(), cpu_s()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start, cpu_s() - used


def measure(python=None, repeats=5):
    """Medians of runs that take turns. `missing` says what kept a figure from being measured."""
    python = python or os.environ.get("NEUROKIT_PYTHON") or sys.executable
    myoloop = sys.executable, "-m", "myoloop"
    probe = subprocess.run([python, "-c", "import h5py, neurokit2"], capture_output=True)
    figures = {}
    with tempfile.TemporaryDirectory() as out:
        commands = {"help": (*myoloop, "--help")}
        if not RECORDING.is_file():
            figures["missing"] = f"the public recording is not at {RECORDING}"
        else:
            commands["analyze"] = (*myoloop, "analyze", RECORDING, "--out", out)
            if probe.returncode:
                figures["missing"] = f"{python} cannot import neurokit2 and h5py; name one that can"
            else:
                commands["neurokit2"] = (python, "-c", PEER, RECORDING)
        rounds = [{name: timed(*c) for name, c in commands.items()} for _ in range(repeats)]
    for name in commands:
        for index, kind in enumerate(("s", "cpu_s")):
            figures[f"{name}_{kind}"] = round(statistics.median(r[name][index] for r in rounds), 2)
    if "neurokit2" in commands:
        figures["speedup"] = round(figures["neurokit2_s"] / figures["analyze_s"], 1)
        figures["cpu_speedup"] = round(figures["neurokit2_cpu_s"] / figures["analyze_cpu_s"], 1)
    return figures


if __name__ == "__main__":
    print(json.dumps(measure(*sys.argv[1:2]), indent=2))
