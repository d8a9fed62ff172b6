"""A simulated session behind a serial port."""

import os
import select
import sys
import threading
import time
from collections.abc import Callable

from myoloop.link import cue
from myoloop.simulation.session import Session
from myoshared import codes
from myoshared.errors import MyoloopError


def serve(
    session: Session,
    seconds: float | None,
    announce: Callable[[str], object],
    *,
    fast: bool = False,
    stop: threading.Event | None = None,
) -> None:
    """Answer as a board does. Like one, it runs in real time whether or not anybody listens.

    A `fast` one runs as quickly as its frames are read, and so loses none and waits for a listener.
    """
    if sys.platform == "win32":
        raise MyoloopError("--serve needs a pseudo-terminal, which Windows lacks; use WSL")
    import tty

    ours, theirs = os.openpty()
    try:
        tty.setraw(theirs)
        os.set_blocking(ours, False)
        announce(os.ttyname(theirs))
        port, start, ticks = _Port(ours, session), time.monotonic(), 0
        while seconds is None or ticks * session.profile.sampling.tick_s < seconds:
            if stop and stop.is_set():
                break
            port.listen()
            if fast and (port.unsent or not port.has_listener):
                select.select([ours], [ours] if port.unsent else [], [], 0.1)
            else:
                session.step()
                ticks += 1
            port.speak()
            if not fast:
                due = start + ticks * session.profile.sampling.tick_s
                time.sleep(max(0, due - time.monotonic()))
    finally:
        os.close(ours)
        os.close(theirs)


class _Port:
    def __init__(self, descriptor: int, session: Session) -> None:
        self._descriptor, self._session = descriptor, session
        self._cues = cue.Listener(len(session.profile.emg))
        self.unsent, self.has_listener = bytearray(), False

    def listen(self) -> None:
        session = self._session
        try:
            heard = os.read(self._descriptor, 4096)
        except BlockingIOError:
            return
        self._cues.feed(heard)
        session.cue = self._cues.efforts
        for said in (bytes([byte]) for byte in heard):
            if said == codes.SAY_START:
                self.unsent[:], self.has_listener = session.header, True
                session.outlet.open()
            elif said in (codes.SAY_QUIET, codes.SAY_EXIT):
                self.has_listener = False
                session.outlet.close()
            if said in (codes.SAY_DISARM, codes.SAY_EXIT):
                session.disarm_asked = True

    def speak(self) -> None:
        outlet, unsent = self._session.outlet, self.unsent
        while unsent or outlet.waiting():
            if not unsent:
                outlet.drain(lambda words: unsent.extend(words.tobytes()), 1024)
            try:
                del unsent[: os.write(self._descriptor, unsent)]
            except BlockingIOError:
                return
