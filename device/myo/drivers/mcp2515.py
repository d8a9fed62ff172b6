"""Microchip's MCP2515 CAN controller, at 1 Mbit/s with standard identifiers."""

from time import sleep_ms, ticks_diff, ticks_us

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import SPI, Pin

_RESET, _READ, _WRITE = 0xC0, 0x03, 0x02
_CANSTAT, _CANCTRL, _CNF3, _RXB0CTRL, _RXB1CTRL = 0x0E, 0x0F, 0x28, 0x60, 0x70
_LOAD_TX0, _READ_RX0, _READ_RX1 = 0x40, 0x90, 0x94
_STATUS, _SEND_TX0, _ABORT_TX0 = b"\xa0\x00", b"\x81", b"\x05\x30\x08\x00"
_TX0_PENDING = 0x04
# CNF3, CNF2 and CNF1 for 8 and for 10 time quanta a bit.
_TIMING = {16: (0x02, 0x90, 0x00), 20: (0x02, 0x99, 0x00)}
_PATIENCE_US = 300  # a frame takes 130


class Mcp2515:
    def __init__(self, spi: "SPI", select: "Pin", crystal_mhz: int) -> None:
        self._spi, self._select = spi, select
        self._out, self._in, self._pair = bytearray(14), bytearray(14), bytearray(2)
        self._ask = bytearray(14)
        self.data = bytearray(8)
        self._write(bytes((_RESET,)))
        sleep_ms(5)
        self._expect_mode(0x80)
        self._write(bytes((_WRITE, _CNF3) + _TIMING[crystal_mhz]))
        self._write(bytes((_WRITE, _RXB0CTRL, 0x64)))  # take any frame, and spill into RXB1
        self._write(bytes((_WRITE, _RXB1CTRL, 0x60)))
        self._write(bytes((_WRITE, _CANCTRL, 0x00)))
        sleep_ms(5)
        self._expect_mode(0x00)

    def _write(self, data: "bytes | bytearray") -> None:
        self._select.value(0)
        self._spi.write(data)
        self._select.value(1)

    def _exchange(self, data: "bytes | bytearray", answer: bytearray) -> bytearray:
        self._select.value(0)
        self._spi.write_readinto(data, answer)
        self._select.value(1)
        return answer

    def _expect_mode(self, mode: int) -> None:
        if self._exchange(bytes((_READ, _CANSTAT, 0)), bytearray(3))[2] & 0xE0 != mode:
            raise OSError("no MCP2515 answers on its SPI bus")

    def send(self, identifier: int, data: "bytes | bytearray") -> None:
        """One buffer keeps frames in order. A frame that nobody takes gives way to the next."""
        start = ticks_us()
        while self._exchange(_STATUS, self._pair)[1] & _TX0_PENDING:
            if ticks_diff(ticks_us(), start) > _PATIENCE_US:
                self._write(_ABORT_TX0)
                break
        out = self._out
        out[0], out[1], out[2] = _LOAD_TX0, identifier >> 3, identifier << 5 & 0xE0
        out[5] = 8
        for index in range(8):
            out[6 + index] = data[index]
        self._write(out)
        self._write(_SEND_TX0)

    def receive(self) -> bool:
        full = self._exchange(_STATUS, self._pair)[1] & 3
        if not full:
            return False
        self._ask[0] = _READ_RX0 if full & 1 else _READ_RX1
        frame = self._exchange(self._ask, self._in)
        for index in range(8):
            self.data[index] = frame[6 + index] if frame[5] & 0x0F >= 6 else 0
        return True
