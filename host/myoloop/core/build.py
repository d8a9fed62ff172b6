"""The cffi build. The declarations come from the core's own headers."""

import re
import sys
from pathlib import Path

from cffi import FFI

INCLUDE = Path("csrc/include")  # setuptools wants paths from the project's root


def _declarations(header: str, seen: set[str]) -> str:
    """A header after those that it includes, with no directives but its numeric constants."""
    if header in seen:
        return ""
    seen.add(header)
    text = (INCLUDE / header).read_text(encoding="utf-8")
    included = [_declarations(name, seen) for name in re.findall(r'#include "(.+)"', text)]
    return "".join(included) + re.sub(r"(?m)^#(?!define \w+ \d+$).*$", "", text)


def _builder() -> FFI:
    headers = sorted(f"myo/{path.name}" for path in INCLUDE.glob("myo/*.h"))
    seen: set[str] = set()
    builder = FFI()
    builder.cdef("".join(_declarations(header, seen) for header in headers))
    builder.set_source(
        "myoloop.core._native",
        "".join(f'#include "{header}"\n' for header in headers),
        sources=sorted(path.as_posix() for path in Path("csrc").glob("*/*.c")),
        depends=sorted(path.as_posix() for path in Path("csrc").rglob("*.h")),
        include_dirs=[str(INCLUDE)],
        extra_compile_args=[] if sys.platform == "win32" else ["-O2", "-fvisibility=hidden"],
    )
    return builder


ffi = _builder()
