"""A simulated session behind a serial port, in real time."""

import os
import sys
import time
from collections.abc import Callable

from myoloop.simulation.session import Session
from myoshared import codes
from myoshared.errors import MyoloopError


def serve(session: Session, seconds: float | None, announce: Callable[[str], object]) -> None:
    """Answer as a board does. Like one, it runs whether or not anybody listens."""
    if sys.platform == "win32":
        raise MyoloopError("--serve needs a pseudo-terminal, which Windows lacks; use WSL")
    import tty

    ours, theirs = os.openpty()
    try:
        tty.setraw(theirs)
        os.set_blocking(ours, False)
        announce(os.ttyname(theirs))
        unsent, start, ticks = bytearray(), time.monotonic(), 0
        while seconds is None or ticks * session.profile.sampling.tick_s < seconds:
            _listen(ours, session, unsent)
            session.step()
            ticks += 1
            _speak(ours, session, unsent)
            time.sleep(max(0, start + ticks * session.profile.sampling.tick_s - time.monotonic()))
    finally:
        os.close(ours)
        os.close(theirs)


def _listen(port: int, session: Session, unsent: bytearray) -> None:
    try:
        heard = os.read(port, 256)
    except BlockingIOError:
        return
    for said in (bytes([byte]) for byte in heard):
        if said == codes.SAY_START:
            unsent[:] = session.header
            session.outlet.open()
        elif said in (codes.SAY_QUIET, codes.SAY_EXIT):
            session.outlet.close()
        if said in (codes.SAY_DISARM, codes.SAY_EXIT):
            session.disarm_asked = True


def _speak(port: int, session: Session, unsent: bytearray) -> None:
    while unsent or session.outlet.waiting():
        if not unsent:
            session.outlet.drain(lambda words: unsent.extend(words.tobytes()), 1024)
        try:
            del unsent[: os.write(port, unsent)]
        except BlockingIOError:
            return
