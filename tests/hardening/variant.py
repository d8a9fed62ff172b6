"""Runs tests against another build of the core, in a child process."""

import importlib.util
import os
import sys
import sysconfig
from pathlib import Path

import pytest

from myoflash import tools

NAME = "myoloop.core._native"


def compile_all(folder, *flags):
    """Leaves an object for each source of the core in `folder`, and one for the binding."""
    script = "import runpy; ffi = runpy.run_path('host/myoloop/core/build.py')['ffi']\n"
    script += f"ffi.emit_c_code({str(folder / 'binding.c')!r})"
    tools.run(sys.executable, "-c", script, cwd=tools.ROOT)
    compile_some(folder, [folder / "binding.c"], f"-I{sysconfig.get_path('include')}")
    compile_some(folder, tools.core_sources(), *flags)


def compile_some(folder, sources, *flags):
    tools.run(
        tools.find("cc"),
        "-fPIC",
        f"-I{tools.ROOT}/csrc/include",
        *flags,
        "-c",
        *sources,
        cwd=folder,
    )


def run_tests(folder, arguments, *link_flags):
    """Whether they pass."""
    tools.run(
        tools.find("cc"), "-shared", *link_flags, *folder.glob("*.o"), "-o", "core.so", cwd=folder
    )
    assert NAME not in sys.modules
    sys.stdout.flush()
    if child := os.fork():
        return os.waitpid(child, 0)[1] == 0
    os.chdir(tools.ROOT)
    spec = importlib.util.spec_from_file_location(NAME, Path(folder) / "core.so")
    sys.modules[NAME] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[NAME])
    sys.exit(pytest.main(["-p", "no:cacheprovider", *arguments]))  # exiting writes gcov's counts
