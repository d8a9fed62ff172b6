"""Builds the core as the MicroPython module `myocore`."""

import platform
import shutil
import sys
from pathlib import Path

from myoflash import kit, tools

_PREBUILT = "prebuilt"
CORTEX_M0 = ["-mthumb", "-mcpu=cortex-m0"]
CORTEX_M4 = ["-mthumb", "-mcpu=cortex-m4", "-mfpu=fpv4-sp-d16", "-mfloat-abi=hard"]
# These keep the compiler from calling a run-time library that the module cannot link.
CORE_FLAGS = [
    "-std=c99",
    "-ffreestanding",
    "-fno-jump-tables",
    "-fno-tree-loop-distribute-patterns",
    f"-I{tools.ROOT / 'csrc/include'}",
]
# Most of the time goes in these. The rest is built for size, and on the M0, whose code is the
# largest, so are the next busiest.
_HOT = {"bank", "classifier", "crc", "fixed", "iir", "sdft", "spectrum", "tracking"}
_WARM = {"amplitude", "channel", "mains", "spectral"}
ARCHITECTURES = {
    "x64": ("cc", "DOUBLE", ["-fno-stack-protector", "-fcf-protection=none"]),
    "armv6m": ("arm-none-eabi-gcc", "NONE", CORTEX_M0),
    "armv7emsp": ("arm-none-eabi-gcc", "FLOAT", CORTEX_M4),
}


def compile_all(compiler: str, flags: list[str], sources: list[Path], folder: Path) -> list[str]:
    """Returns the objects that it leaves in `folder`, in the order of the sources."""
    hot = _HOT if CORTEX_M0[-1] in flags else _HOT | _WARM
    for level, is_hot in ("-O2", True), ("-Os", False):
        chosen = [source for source in sources if (source.stem in hot) == is_hot]
        tools.run(compiler, *CORE_FLAGS, level, *flags, "-c", *chosen, cwd=folder)
    return [f"{source.stem}.o" for source in sources]


def module(architecture: str) -> Path:
    """The path of myocore.mpy for one of ARCHITECTURES."""
    if architecture == "x64" and (sys.platform, platform.machine()) != ("linux", "x86_64"):
        raise tools.MissingToolError(
            "the micropython target needs x86-64 Linux; "
            "micropython-m0 runs MicroPython in QEMU on any computer"
        )
    if (prebuilt := tools.ROOT / _PREBUILT / architecture / "myocore.mpy").is_file():
        return prebuilt
    compiler = tools.find(ARCHITECTURES[architecture][0])
    key: list[str | Path] = [
        tools.ROOT / "csrc",
        tools.ROOT / "device/native",
        Path(__file__),
        compiler,
    ]
    folder = tools.cached(f"module-{architecture}", key, lambda to: _build(architecture, to))
    return folder / "myocore.mpy"


def prebuild(package: Path) -> None:
    """Put the boards' modules in a copy of this package, where `module` will find them."""
    for architecture in ("armv6m", "armv7emsp"):
        built, folder = module(architecture), package / _PREBUILT / architecture
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copy(built, folder)


def _build(architecture: str, folder: Path) -> None:
    compiler, floats, flags = ARCHITECTURES[architecture]
    binding, root = tools.ROOT / "device/native/myocore.c", kit.path()
    sources = [binding, binding.with_name("gather.c"), *tools.core_sources()]
    linker = [sys.executable, str(root / "tools/mpy_ld.py"), "--arch", architecture]
    tools.run(*linker, "--preprocess", "-o", "config.h", binding, cwd=folder)
    defines = ["NDEBUG", "NO_QSTR", "MICROPY_ENABLE_DYNRUNTIME", "MP_CONFIGFILE=<config.h>"]
    defines.append(f"MICROPY_FLOAT_IMPL=MICROPY_FLOAT_IMPL_{floats}")
    flags = [*flags, *(f"-D{define}" for define in defines)]
    flags += ["-fpic", "-fno-common", "-U_FORTIFY_SOURCE", "-I.", f"-I{root}"]
    # The binding goes first: on armv6m its entry point must be within 2 KB of the start.
    objects = compile_all(tools.find(compiler), flags, sources, folder)
    tools.run(*linker, "--qstrs", "config.h", "-o", "myocore.mpy", *objects, cwd=folder)
