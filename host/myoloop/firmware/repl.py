"""A board's raw REPL, through mpremote."""

import io
import time
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import Any

from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

from myoshared import codes
from myoshared.errors import MyoloopError

_ATTEMPTS = 3
_WATCHDOG_S = 3.5  # the longest that a profile may set, and a little more
_SELF_TEST_S = 300


class SerialRepl:
    def __init__(self, transport: Any) -> None:
        self._transport = transport

    def run(self, code: str) -> str:
        printed, error = self._transport.exec_raw(code, timeout=_SELF_TEST_S)
        if error:
            raise MyoloopError(f"on the board: {error.decode(errors='replace').splitlines()[-1]}")
        return str(printed.decode(errors="replace"))

    def write(self, path: str, data: bytes) -> None:
        self._transport.fs_writefile(path, data)

    def reset(self) -> None:
        self._transport.exec_raw_no_follow(
            "import machine, time; time.sleep_ms(100); machine.reset()"
        )


def _stop_program(port: str) -> Any:
    """A controller that has been armed has a watchdog, and resets soon after it is stopped. The
    next attempt then finds it disarmed, with none.
    """
    transport = SerialTransport(port, wait=1)
    try:
        transport.serial.write(codes.SAY_EXIT)
        time.sleep(_WATCHDOG_S)
        transport.enter_raw_repl()
    except BaseException:
        with suppress(OSError):
            transport.close()
        raise
    return transport


@contextmanager
def connect(port: str) -> Iterator[SerialRepl]:
    problem: Exception | None = None
    for _ in range(_ATTEMPTS):
        try:
            with redirect_stdout(io.StringIO()):  # mpremote prints whatever it did not expect
                transport = _stop_program(port)
            break
        except (TransportError, OSError) as error:
            problem = error
    else:
        raise MyoloopError(f"cannot reach MicroPython's REPL on {port}: {problem}")
    try:
        yield SerialRepl(transport)
    except (TransportError, OSError) as error:
        raise MyoloopError(
            f"the install was cut short ({error}); the board keeps the version that it had"
        ) from None
    finally:
        with suppress(OSError):
            transport.close()
