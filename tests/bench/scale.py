"""Time, peak memory and report size of `myoloop analyze` on hours of 8 channels at 1 kHz.

    python tests/bench/scale.py [--hours 1 10] [--formats csv edf wav npy h5 myolog]

Ten hours need about 30 GB of free disk, in the temporary folder.
"""

import argparse
import json
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

CHANNELS, RATE_HZ, LOOP_S = 8, 1000, 120
NAMES = [f"emg{n}" for n in range(1, CHANNELS + 1)]


def loop():
    """Two minutes of counts, with a contraction every 4 s. A recording repeats them."""
    import numpy as np

    from myoloop.simulation.muscle import Muscle

    effort = np.tile(np.repeat([0, 0.6], 200), LOOP_S // 4)
    slowing = 0.2 * np.sin(np.linspace(0, np.pi, len(effort)))
    emg = [Muscle(RATE_HZ, seed).run(effort, slowing)[0] for seed in range(CHANNELS)]
    noise = np.random.default_rng(0).normal(0, 3, (LOOP_S * RATE_HZ, CHANNELS))
    return np.rint(np.column_stack(emg) + noise).astype(np.int16)


def write_csv(path, counts, repeats):
    rows = [",".join(f"{value:.3f}" for value in row) for row in (counts / 1000).tolist()]
    with path.open("w") as file:
        print("time_s", *(f"{name} (mV)" for name in NAMES), sep=",", file=file)
        for start in range(0, repeats * len(rows), len(rows)):
            file.write("".join(f"{n / RATE_HZ:.3f},{row}\n" for n, row in enumerate(rows, start)))


def write_edf(path, counts, repeats):
    import edfio

    signals = [
        edfio.EdfSignal(column.astype(float), RATE_HZ, label=name, physical_range=(-32768, 32767))
        for name, column in zip(NAMES, counts.T, strict=True)
    ]
    data, header_bytes = edfio.Edf(signals).to_bytes(), 256 * (1 + CHANNELS)
    with path.open("wb") as file:
        file.write(data[:236] + b"%-8d" % (repeats * LOOP_S) + data[244:header_bytes])
        file.writelines([data[header_bytes:]] * repeats)


def write_wav(path, counts, repeats):
    import soundfile

    with soundfile.SoundFile(path, "w", RATE_HZ, CHANNELS, "PCM_16") as file:
        for _ in range(repeats):
            file.write(counts)


def write_npy(path, counts, repeats):
    import numpy as np

    array = np.lib.format.open_memmap(path, "w+", float, (repeats * len(counts), CHANNELS))
    array.reshape(repeats, *counts.shape)[:] = counts


def write_h5(path, counts, repeats):
    import h5py
    import numpy as np

    with h5py.File(path, "w") as file:
        device = file.create_group("device")
        device.attrs.update({"sampling rate": RATE_HZ, "resolution": [16] * CHANNELS})
        for number, column in enumerate((counts.T.astype(int) + 32768).astype(np.uint16), 1):
            device[f"raw/channel_{number}"] = np.tile(column, repeats)[:, None]


def write_myolog(path, counts, repeats):
    import numpy as np

    from myoloop import Profile
    from myoloop.core.binding import Core
    from myoloop.link import log
    from myoloop.profile.packing import pack
    from myoshared import codes

    profile = Profile(emg=[{"name": name, "scale": 1, "rest": 3, "strong": 200} for name in NAMES])
    core, ticks = Core(pack(profile)), counts.reshape(LOOP_S * 100, -1)
    frame = np.zeros(core.frame_words, np.int32)
    with path.open("wb") as file:
        file.write(2 * log.header(profile, simulated=True))
        for tick in range(repeats * len(ticks)):
            if tick % 500 == 0:
                file.write(core.snapshot())
            frame[codes.FRAME_SAMPLES :][: ticks.shape[1]] = ticks[tick % len(ticks)]
            core.tick(frame)
            file.write(frame)


WRITERS = {
    "csv": write_csv,
    "edf": write_edf,
    "wav": write_wav,
    "npy": write_npy,
    "h5": write_h5,
    "myolog": write_myolog,
}


def write(kind, path, repeats):
    WRITERS[kind](path, loop(), repeats)


def measure(kind, hours):
    with tempfile.TemporaryDirectory() as folder:
        path, out = Path(folder) / f"long.{kind}", Path(folder) / "out"
        repeats = round(hours * 3600 / LOOP_S)
        # A child's peak memory starts from its parent's, so this process stays small.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            pool.submit(write, kind, path, repeats).result()
        command = [sys.executable, "-m", "myoloop", "analyze", path, "--out", out]
        start = time.perf_counter()
        child = subprocess.Popen(
            command + ["--rate", "1000"] * (kind == "npy"), stdout=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        if status:
            sys.exit(f"analyze failed on {hours:g} h of {kind}")
        with (out / "summary.json").open() as file:
            found = [int(line.split()[1].strip(",")) for line in file if '"contractions"' in line]
        if found != [repeats * LOOP_S // 4] * CHANNELS:
            sys.exit(f"analyze found {found} contractions in {hours:g} h of {kind}")
        return {
            "format": kind,
            "hours": hours,
            "file_mb": round(path.stat().st_size / 1e6),
            "seconds": round(seconds, 1),
            "cpu_s": round(usage.ru_utime + usage.ru_stime, 1),
            "peak_mb": round(usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6),
            "report_mb": round((out / "report.html").stat().st_size / 1e6, 1),
            "timeline_mb": round((out / "timeline.csv").stat().st_size / 1e6),
        }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--hours", type=float, nargs="+", default=[1])
    parser.add_argument("--formats", nargs="+", choices=list(WRITERS), default=list(WRITERS))
    options = parser.parse_args()
    for kind in options.formats:
        for hours in options.hours:
            print(json.dumps(measure(kind, hours)), flush=True)
