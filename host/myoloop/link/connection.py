"""The serial line to a running board."""

import re
import time
from collections.abc import Iterator
from contextlib import suppress
from types import TracebackType
from typing import Self

import serial
from serial.tools import list_ports

from myoloop.link import frames, log
from myoshared import codes
from myoshared.errors import MyoloopError

_VENDORS = {0x2E8A, 0xF055}  # Raspberry Pi, and MicroPython
PATIENCE_S = 15.0  # a board may be busy starting its card
_ASK_EVERY_S = 2.0


def find_port(port: str | None) -> str:
    if port not in (None, "auto"):
        return str(port)
    found = [info.device for info in list_ports.comports() if info.vid in _VENDORS]
    if len(found) != 1:
        raise MyoloopError(
            f"found several boards ({', '.join(found)}); choose one with --port"
            if found
            else "found no board with MicroPython on USB; plug one in, or give --port"
        )
    return found[0]


def ticks_apart(before: int | None, tick: int) -> int:
    """The count wraps, and a step back is a board that started again."""
    step = 1 if before is None else (tick - before) % 2**32
    return step if 0 < step < 2**31 else 1


class Connection:
    """Frames from a board, through unplugging and resets."""

    def __init__(self, port: str, *, restarting: bool = False) -> None:
        """The port of a board that is `restarting` may not be there yet."""
        self.port, self._restarting = port, restarting
        self.lost = self.reconnections = 0
        self._decoder = frames.Decoder()
        self._line: serial.Serial | None = None
        self._header: frames.Frame | None = None
        self._tick: int | None = None
        self._streaming, self._text = False, b""
        self._heard = -_ASK_EVERY_S

    def __enter__(self) -> Self:
        try:
            self._open()
        except (OSError, ValueError) as error:
            if not self._restarting:
                raise MyoloopError(f"cannot open {self.port}: {error}") from None
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.say(codes.SAY_QUIET)
        self._close()

    def _open(self) -> None:
        self._line = serial.Serial(self.port, 115200, timeout=0.05, write_timeout=1, exclusive=True)

    def _close(self) -> None:
        if self._line:
            with suppress(OSError):
                self._line.close()
        self._line, self._streaming = None, False

    def say(self, message: bytes) -> None:
        if line := self._line:  # another thread may be closing it
            with suppress(OSError):
                line.write(message)

    @property
    def is_streaming(self) -> bool:
        return self._streaming

    def header(self) -> tuple[log.Header, Iterator[frames.Frame | None]]:
        """Wait for the board. The frames start with its header, and None is 50 ms of silence."""
        stream, deadline = self._frames(), time.monotonic() + PATIENCE_S
        while (first := next(stream)) is None:
            if time.monotonic() > deadline:
                raise MyoloopError(f"no myoloop controller answers on {self.port}; flash one first")

        def whole() -> Iterator[frames.Frame | None]:
            yield first
            yield from stream

        return log.parse_header(first), whole()

    def _frames(self) -> Iterator[frames.Frame | None]:
        while True:
            found = [frame for frame in self._decoder.feed(self._read()) if self._accept(frame)]
            yield from found
            if not found:
                yield None

    def _read(self) -> bytes:
        try:
            if self._line is None:
                time.sleep(0.05)
                self._open()
            assert self._line
            if time.monotonic() - self._heard > _ASK_EVERY_S:  # a board that resets falls silent
                self._heard, self._streaming = time.monotonic(), False
                self._line.write(codes.SAY_START)
            data = self._line.read(max(1, self._line.in_waiting))
        except OSError:
            self._close()
            return b""
        if not self._streaming:
            self._text = self._text[-500:] + data
            if said := re.search(codes.COMPLAINT.encode() + rb"([ -~]+)\r?\n", self._text):
                raise MyoloopError(
                    f"the board has stopped, with its drives off: {said[1].decode()}"
                )
        return data

    def _accept(self, frame: frames.Frame) -> bool:
        """What comes before a header is left over from an earlier listener."""
        if frame.kind == codes.FRAME_HEADER:
            if self._header and frame != self._header:
                raise MyoloopError("the board came back with another profile")
            self.reconnections += self._tick is not None
            self._header, self._streaming = frame, True
        elif frame.kind == codes.FRAME_TICK and self._streaming:
            self.lost += ticks_apart(self._tick, frame.tick) - 1
            self._tick = frame.tick
        if self._streaming:
            self._heard = time.monotonic()
        return self._streaming
