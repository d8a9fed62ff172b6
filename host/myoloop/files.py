"""Reading text whatever its encoding, and writing files all or nothing."""

import codecs
import os
import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from myoshared.errors import MyoloopError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
]


def decode(data: bytes) -> str:
    """Text with \\n line ends, from UTF-8, UTF-16, UTF-32 or a legacy code page."""
    encoding = wide_encoding(data) or code_page(data) or "utf-8"
    text = data.decode(encoding, "replace")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, if the start of a file shows either."""
    marked, head = next((name for mark, name in _MARKS if data.startswith(mark)), None), data[:2000]
    if marked or head.count(0) <= len(head) / 3:
        return marked
    return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"


def code_page(data: bytes) -> str | None:
    """None if the data is UTF-8, though perhaps cut at its end. Only names depend on the answer."""
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeDecodeError as error:
        sample = data[max(0, error.start - 1000) :][:4000]
    else:
        return None
    # Western text has few accents in a row; other scripts do.
    if not re.search(rb"[\x80-\xff]{3}", sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample).best()
    return best.encoding if best and not best.encoding.startswith("utf") else "cp1252"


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
