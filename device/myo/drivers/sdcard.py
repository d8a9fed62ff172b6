"""An SDHC or SDXC card in SPI mode, as a block device. Stock Pico firmware has no such driver."""

from time import ticks_diff, ticks_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import SPI, Pin

_GO_IDLE, _CHECK_VOLTAGE, _SEND_CSD, _READ, _WRITE = 0, 8, 9, 17, 24
_INITIALISE, _APPLICATION, _READ_OCR = 41, 55, 58
_CHECKSUMS = {_GO_IDLE: 0x95, _CHECK_VOLTAGE: 0x87}  # the card checks no others
_DATA_FOLLOWS, _BLOCK = 0xFE, 512
_PATIENCE_MS = 1000


class SdCard:
    def __init__(self, spi: "SPI", select: "Pin") -> None:
        """`spi` starts at 400 kHz."""
        self._spi, self._select = spi, select
        spi.write(b"\xff" * 10)
        select.value(0)  # the bus is its own
        if self._command(_GO_IDLE) != 1 or self._command(_CHECK_VOLTAGE, 0x1AA) != 1:
            raise OSError("no SD card answers")
        spi.read(4, 0xFF)
        start = ticks_ms()
        while self._command(_APPLICATION) > 1 or self._command(_INITIALISE, 1 << 30):
            self._be_patient(start)
        if self._command(_READ_OCR) or not spi.read(4, 0xFF)[0] & 0x40:
            raise OSError("the card is not SDHC or SDXC")
        spi.init(baudrate=10_000_000)
        csd = bytearray(16)
        self._read(_SEND_CSD, 0, csd)
        self._blocks = ((csd[7] & 0x3F) << 16 | csd[8] << 8 | csd[9]) * 1024 + 1024

    def _be_patient(self, start: int) -> None:
        if ticks_diff(ticks_ms(), start) > _PATIENCE_MS:
            raise OSError("the SD card has stalled")

    def _byte(self) -> int:
        return self._spi.read(1, 0xFF)[0]

    def _command(self, number: int, argument: int = 0) -> int:
        check = bytes((_CHECKSUMS.get(number, 1),))
        self._spi.write(bytes((0xFF, 0x40 | number)) + argument.to_bytes(4, "big") + check)
        for _ in range(9):
            reply = self._byte()
            if reply < 0x80:
                break
        return reply

    def _await(self, wanted: int) -> None:
        start = ticks_ms()
        while self._byte() != wanted:
            self._be_patient(start)

    def _read(self, command: int, argument: int, into: "bytearray | memoryview") -> None:
        if self._command(command, argument):
            raise OSError("the SD card refused a read")
        self._await(_DATA_FOLLOWS)
        self._spi.readinto(into, 0xFF)
        self._spi.read(2, 0xFF)

    def readblocks(self, first: int, data: bytearray) -> None:
        for n in range(len(data) // _BLOCK):
            self._read(_READ, first + n, memoryview(data)[n * _BLOCK : (n + 1) * _BLOCK])

    def writeblocks(self, first: int, data: bytearray) -> None:
        for n in range(len(data) // _BLOCK):
            if self._command(_WRITE, first + n):
                raise OSError("the SD card refused a write")
            self._spi.write(bytes((0xFF, _DATA_FOLLOWS)))
            self._spi.write(memoryview(data)[n * _BLOCK : (n + 1) * _BLOCK])
            if self._spi.read(3, 0xFF)[2] & 0x1F != 0x05:
                raise OSError("the SD card refused a write")
            self._await(0xFF)

    def ioctl(self, operation: int, _: int) -> int:
        return {4: self._blocks, 5: _BLOCK}.get(operation, 0)
