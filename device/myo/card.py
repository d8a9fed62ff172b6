"""Logs to a new file on an SD card. A card that is missing, full or pulled only ends the log."""

import os
from time import ticks_diff, ticks_ms

import myocore
import vfs
from machine import Pin

from myo.drivers.sdcard import SdCard
from myoshared.outlet import Outlet

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from myo.controller import Controller
    from myo.interfaces import Settings

_MOUNT = "/myolog"
_FLUSH_MS = 1000  # the most that a loss of power takes from the log, beyond the ring


class Card:
    def __init__(
        self, board: "Any", settings: "Settings", header: bytes, controller: "Controller"
    ) -> None:
        self._outlet = Outlet(settings["card_words"], myocore)
        self._flushed = ticks_ms()
        self._file: Any = None
        wiring = settings["board"]["sd"]
        try:
            card = SdCard(board.spi(wiring, 400_000, 0), Pin(wiring["cs"], Pin.OUT, value=1))
            vfs.mount(vfs.VfsFat(card), _MOUNT)  # type: ignore[arg-type]
            names = [name.lower() for name in os.listdir(_MOUNT)]
            taken = [int(n[3:8]) for n in names if n.startswith("run") and n[3:8].isdigit()]
            self._file = open(f"{_MOUNT}/run{max(taken, default=0) + 1:05}.myolog", "xb")
            self._file.write(header + header)  # a log with no header cannot be read
        except OSError as error:
            print("no log on the card:", error)
            return
        self._outlet.open()
        controller.outlets.append(self._outlet)

    def serve(self) -> None:
        if not self._file:
            return
        try:
            if self._outlet.waiting() >= 512:
                self._outlet.drain(self._file.write, 1024)
            if ticks_diff(ticks_ms(), self._flushed) > _FLUSH_MS:
                self._file.flush()
                self._flushed = ticks_ms()
        except OSError:
            self._outlet.close()
            self._file = None

    def close(self) -> None:
        """Call it after the tick has stopped."""
        try:
            while self._file and self._outlet.waiting():
                self._outlet.drain(self._file.write, 1024)
            if self._file:
                self._file.close()
            vfs.umount(_MOUNT)
        except OSError:
            pass
