"""A filter and a spectrum, by the core and by what people would otherwise use."""

import shutil
import sys
import tarfile

import counting
import mpy_cross
import numpy as np
from counting import BLOCK, HERE, TICK
from scipy import signal

from myoflash import qemu, tools
from myoloop import Profile
from myoloop.profile import design
from myoloop.profile.packing import pack

CMSIS = "cmsisdsp==1.10.3 --hash=sha256:"
CMSIS += "307d32298faa7c58db912851027fce35f886fec7eb1a27c4b309ce1a97f47519"
PROFILE = Profile(band={"low_order": 2, "high_order": 2})  # two sections: 20 to 450 Hz
SOS = design.band(PROFILE)
NOISE = np.random.default_rng(0).integers(-16384, 16384, 64 * BLOCK)
_SOURCES = """
    biquad_cascade_df1_q31 biquad_cascade_df1_init_q31 common_tables const_structs bitreversal2
    rfft_q15 rfft_init_q15 cfft_q15 cfft_radix4_q15 cmplx_mag_squared_q15 shift_q15 bitreversal
    rfft_q31 rfft_init_q31 cfft_q31 cfft_radix4_q31 cmplx_mag_squared_q31 shift_q31
    rfft_fast_f32 rfft_fast_init_f32 cfft_f32 cfft_init_f32 cfft_radix8_f32 cmplx_mag_squared_f32
"""


def _download(folder):
    (folder / "requirements.txt").write_text(CMSIS)
    options = ["--no-deps", "--no-binary", "cmsisdsp", "--require-hashes", "-r", "requirements.txt"]
    tools.run(sys.executable, "-m", "pip", "download", *options, cwd=folder)
    with tarfile.open(next(folder.glob("*.tar.gz"))) as archive:
        archive.extractall(folder, filter="data")


def _cmsis(target, level):
    root = next(tools.cached("cmsis", [CMSIS], _download).glob("*/Include")).parent
    machine, includes = (
        qemu.MACHINES[target],
        [HERE, tools.HARNESS, root / "Include", root / "PrivateInclude"],
    )
    command = [tools.find("arm-none-eabi-gcc"), level, "-ffast-math", "-DARM_MATH_LOOPUNROLL", "-w"]
    command += [*machine.cpu_flags, *machine.link_flags, *(f"-I{path}" for path in includes)]
    command += ["-ffunction-sections", "-fdata-sections", "-Wl,--gc-sections", "-nostartfiles"]
    command += [f"-T{tools.HARNESS / 'cortex_m.ld'}", HERE / "peer.c", tools.HARNESS / "cortex_m.c"]
    command += [
        *(next(root.glob(f"Source/*/arm_{name}.c")) for name in _SOURCES.split()),
        "-lm",
        "-o",
        "peer.elf",
    ]
    key = [*map(str, command), *(HERE / name for name in ("peer.c", "job.h", "cmsis_compiler.h"))]
    return tools.cached("peer", key, lambda to: tools.run(*command, cwd=to)) / "peer.elf"


def _best_of_cmsis(target, part, times, files):
    builds = (_cmsis(target, level) for level in ("-O2", "-O3"))
    return min(counting.each_time(target, build, part, times, files) for build in builds)


def _filter_row(instructions, counts):
    error = np.abs(counts - signal.sosfilt(SOS, NOISE[: len(counts)])).max()
    return {"instructions": round(instructions, 1), "error_counts": float(f"{error:.2g}")}


def filters(target, *, by_hand):
    """Instructions a sample, in blocks of 32."""
    files = {"profile.bin": pack(PROFILE), "input.bin": (NOISE << 11).astype("<i4").tobytes()}
    ours, output = counting.each_time(target, counting.product(target), 1, (32, 64), files)
    rows = {"myoloop": _filter_row(ours / BLOCK, np.frombuffer(output, "<i4", len(NOISE)) / 2**11)}

    coefficients = np.rint(SOS[:, [0, 1, 2, 4, 5]] * [1, 1, 1, -1, -1] * 2**30).astype("<i4")
    files = {
        "coefficients.bin": coefficients.tobytes(),
        "input.bin": (NOISE << 14).astype("<i4").tobytes(),
    }
    theirs, output = _best_of_cmsis(target, 1, (32, 64), files)
    rows["cmsis_q31"] = _filter_row(
        theirs / BLOCK, np.frombuffer(output, "<i4", len(NOISE)) / 2**14
    )
    return rows | {kind: _in_micropython(target, kind) for kind in ("viper", "plain") * by_hand}


def _in_micropython(target, kind):
    machine = qemu.MACHINES[target]
    compiler = shutil.which(mpy_cross.mpy_cross) or mpy_cross.mpy_cross
    command = [compiler, f"-march={machine.architecture}", "-o", "replay.mpy", HERE / "by_hand.py"]
    folder = tools.cached("by-hand", command, lambda to: tools.run(*command, cwd=to))
    files = {
        "replay.mpy": (folder / "replay.mpy").read_bytes(),
        "input.bin": NOISE[: 8 * BLOCK].astype("<i4").tobytes(),
        "coefficients.bin": SOS[:, [0, 1, 2, 4, 5]].astype("<f4").tobytes(),
    }
    part = ["plain", "viper"].index(kind)
    cost, output = counting.each_time(target, qemu.micropython(machine), part, (2, 8), files)
    return _filter_row(cost / BLOCK, np.frombuffer(output, "<i4"))


def spectra(target):
    """Instructions a tick of 10 samples, for 128 points. The error is the worst bin's, against the
    largest bin, for a strong contraction and for one 40 dB under it.
    """
    emg = signal.sosfilt(signal.butter(2, [30, 150], "bandpass", fs=1000, output="sos"), NOISE)
    loud = np.rint(emg[:640] * 20_000 / np.abs(emg).max())

    def ours(x):
        files = {"profile.bin": pack(PROFILE), "input.bin": x.astype("<i2").tobytes()}
        cost, output = counting.each_time(target, counting.product(target), 2, (32, 64), files)
        return cost, np.sqrt(np.frombuffer(output, "<u4", 64))

    def peer(part, kind, gain):
        def measure(x):
            files = {
                "input.bin": (x[2:] * gain).astype(kind).tobytes()
            }  # its last window ends with x
            cost, output = _best_of_cmsis(target, part, (20, (len(x) - 130) // TICK + 1), files)
            return cost, np.hypot(*np.frombuffer(output, kind, 128).reshape(-1, 2).T.astype(float))

        return measure

    ways = {
        "myoloop": ours,
        "cmsis_q15": peer(2, "<i2", 1),
        "cmsis_q31": peer(3, "<i4", 65536),
        "cmsis_f32": peer(4, "<f4", 1),
    }
    rows = {}
    for name, way in ways.items():
        costs, errors = [], []
        for x in loud, np.rint(loud / 100):
            (cost, sizes), wanted = way(x), np.abs(np.fft.rfft(x[-128:]))[1:64]
            scale = 2 ** np.round(np.log2(wanted.max() / sizes[1:].max()))
            costs.append(cost)
            errors.append(np.abs(scale * sizes[1:] - wanted).max() / wanted.max())
        rows[name] = {
            "instructions": round(max(costs)),
            "error_pct": float(f"{100 * max(errors):.2g}"),
        }
    return rows


def ratios(filter_rows, spectrum_rows):
    """The spectrum's peer is the quickest of those that are as accurate."""
    ours = spectrum_rows["myoloop"]
    peers = (row for name, row in spectrum_rows.items() if name != "myoloop")
    quickest = min(row["instructions"] for row in peers if row["error_pct"] <= ours["error_pct"])
    iir = filter_rows["myoloop"]["instructions"] / filter_rows["cmsis_q31"]["instructions"]
    return {"iir_ratio": round(iir, 3), "spectrum_ratio": round(ours["instructions"] / quickest, 3)}
