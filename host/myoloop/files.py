"""Reading text whatever its encoding, and writing files all or nothing."""

import codecs
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from myoshared.errors import MyoloopError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def decode(data: bytes) -> str:
    """Text with \\n line ends, from UTF-8, UTF-16, UTF-32 or a legacy code page."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    head = data[:2000]
    if encoding == "utf-8" and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode(_code_page(data) if encoding == "utf-8" else encoding, "replace")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _code_page(data: bytes) -> str:
    """Only names depend on the answer. Western text has few accents in a row; other scripts do."""
    if not any(min(data[i : i + 3]) >= 0x80 for i in range(min(len(data), 4000) - 2)):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(data[:4000]).best()
    return best.encoding if best else "cp1252"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path that takes the place of `path` once it is written whole."""
    temporary = path.with_name(f".{secrets.token_hex(4)}.{path.name}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield temporary
        with temporary.open("r+b") as file:
            os.fsync(file.fileno())
        temporary.replace(path)
    except OSError as error:
        raise MyoloopError(f"cannot write {path}: {error.strerror or error}") from error
    finally:
        if temporary.exists():
            temporary.unlink()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8", newline="")


def require_new(path: Path) -> None:
    if path.exists():
        raise MyoloopError(f"{path} exists, and a recording is never overwritten")


def create(path: Path) -> BinaryIO:
    """Open a new file for a log, which is whole up to wherever it is cut."""
    path.parent.mkdir(parents=True, exist_ok=True)
    return path.open("xb")


def read_bytes(path: Path, limit: int) -> bytes:
    """The whole file, which may be neither empty nor over `limit` bytes."""
    check_size(path, limit)
    try:
        return path.read_bytes()
    except OSError as error:
        raise MyoloopError(f"cannot read {path}: {error.strerror}") from error


def check_size(path: Path, limit: int) -> None:
    if not path.is_file():
        raise MyoloopError(f"{path} {'is not a file' if path.exists() else 'does not exist'}")
    size = path.stat().st_size
    if size == 0:
        raise MyoloopError(f"{path} is empty")
    if size > limit:
        raise MyoloopError(f"{path} is {size / 1e6:,.0f} MB; the limit is {limit / 1e6:,.0f} MB")
