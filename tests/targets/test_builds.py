import shutil

import pytest

from myoflash import native, tools
from myoloop import Profile
from myoloop.profile.packing import pack

STRICT = [
    "-std=c99",
    "-pedantic",
    "-Wall",
    "-Wextra",
    "-Wconversion",
    "-Wshadow",
    "-Wvla",
    "-Werror",
]


@pytest.mark.parametrize(
    "compiler",
    [
        ["cc"],
        ["clang"],
        ["clang", "--target=x86_64-pc-windows-msvc", "-fms-compatibility"],
        ["clang", "--target=i686-pc-windows-msvc", "-fms-compatibility"],
        ["arm-none-eabi-gcc", *native.CORTEX_M0],
    ],
    ids=" ".join,
)
def test_the_core_compiles_with_no_warning(compiler, tmp_path):
    flags = [*compiler[1:], *STRICT, "-O2", "-ffreestanding", f"-I{tools.ROOT}/csrc/include", "-c"]
    assert tools.run(tools.find(compiler[0]), *flags, *tools.core_sources(), cwd=tmp_path) == ""


@pytest.mark.parametrize("level", ["-O2", "-Os"])
def test_the_core_needs_no_library_and_has_no_writable_data(level, tmp_path):
    flags = [*native.CORE_FLAGS, *native.CORTEX_M0, level, "-nostdlib", "-r", "-o", "core.o"]
    tools.run(tools.find("arm-none-eabi-gcc"), *flags, *tools.core_sources(), cwd=tmp_path)
    symbols = tools.run(tools.find("arm-none-eabi-nm"), "core.o", cwd=tmp_path).splitlines()
    assert {line.split()[-2].upper() for line in symbols} == {"T", "R"}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("myocore.start(bytearray(100), packed)", "too small"),
        (
            "myocore.process(bytearray(len(memory)), frames, 10, records, records, records)",
            "start()",
        ),
        ("myocore.process(memory, frames, 11, records, records, records)", "too small"),
        ("myocore.process(memory, frames, -1, records, records, records)", "out of range"),
        ("myocore.process(memory, frames, 10, records, bytearray(8), records)", "too small"),
        (
            "myocore.process(memory, memoryview(bytearray(44))[1:], 10, records, records, records)",
            "not aligned",
        ),
    ],
)
def test_the_native_module_refuses_a_bad_buffer(call, message, tmp_path):
    shutil.copy(native.module("x64"), tmp_path)
    script = f"""
import myocore
packed = {pack(Profile())!r}
memory, frames, records = bytearray(myocore.size(packed)), bytearray(40), bytearray(400)
myocore.start(memory, packed)
try:
    {call}
except ValueError as error:
    print(error)
"""
    (tmp_path / "script.py").write_text(script)
    assert message in tools.run(tools.find("micropython"), "script.py", cwd=tmp_path)
