"""Telemetry to the host, and the few things that the host may say."""

import select
import sys

import myocore

from myoshared import codes
from myoshared.outlet import Outlet

TYPE_CHECKING = False
if TYPE_CHECKING:
    from myo.controller import Controller


class Console:
    def __init__(self, header: bytes, words: int, controller: "Controller") -> None:
        self._header, self._controller = header, controller
        self._cut_short = False
        self._outlet = Outlet(words, myocore)
        controller.outlets.append(self._outlet)
        self._readable, self._writable = select.poll(), select.poll()
        self._readable.register(sys.stdin, select.POLLIN)
        self._writable.register(sys.stdout, select.POLLOUT)

    def serve(self) -> bool:
        """False once the host asks for the REPL."""
        for _ in range(64):
            if not self._readable.poll(0):
                break
            said = sys.stdin.buffer.read(1)
            if said == codes.SAY_EXIT:
                return False
            if said == codes.SAY_DISARM:
                self._controller.disarms += 1
            elif said == codes.SAY_QUIET:
                self._outlet.close()
            elif said == codes.SAY_START:
                self._outlet.close()
                sys.stdout.buffer.write(self._header)
                self._outlet.open()
        # A host that stops reading holds up one write. After that the port is not writable.
        if self._outlet.waiting() and self._writable.poll(0):
            self._outlet.drain(self._write, 256)
            if self._cut_short:
                self._outlet.open()  # what follows a torn frame could not be replayed
        return True

    def _write(self, words: memoryview) -> None:
        self._cut_short = sys.stdout.buffer.write(words) != 4 * len(words)
