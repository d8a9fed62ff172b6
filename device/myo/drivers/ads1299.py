"""TI's ADS1299: eight 24-bit channels on SPI mode 1, each read when its data-ready line falls."""

from time import sleep_ms

from machine import Pin

from myo.drivers.ring import Ring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from machine import SPI

    from myo.interfaces import Settings

_RESET, _START, _RDATAC, _SDATAC, _READ, _WRITE = 0x06, 0x08, 0x10, 0x11, 0x20, 0x40
_ID, _CONFIG1, _CONFIG3, _CH1SET, _BIAS_SENSP, _CONFIG4 = 0x00, 0x01, 0x03, 0x05, 0x0D, 0x17
_RATES = {500: 5, 1000: 4, 2000: 3, 4000: 2}
_GAINS = (1, 2, 4, 6, 8, 12, 24)
_FRAME_BYTES, _SLOT_BYTES = 27, 32


class Ads1299(Ring):
    def __init__(
        self, spi: "SPI", chip: "Settings", channels: "list[tuple[int, int]]", settings: "Settings"
    ) -> None:
        """`channels` pairs a channel of the chip, from 1, with its input."""
        super().__init__((3, _SLOT_BYTES, 1, 1, 0), [(3 * n, at) for n, at in channels], settings)
        self.data = bytearray(self.size)
        view = memoryview(self.data)
        self._slots = [view[at : at + _FRAME_BYTES] for at in range(0, self.size, _SLOT_BYTES)]
        self._watched = [(1 << (n - 1), 1 << at) for n, at in channels if at < settings["emg"]]
        self._spi, self._garbled, self._loose = spi, False, 0
        self._select = Pin(chip["cs"], Pin.OUT, value=0)  # the bus is its own
        self._configure([n for n, _ in channels], chip["gain"], settings["rate_hz"])
        self._ready = Pin(chip["drdy"], Pin.IN, Pin.PULL_UP)
        self._ready.irq(self._on_ready, Pin.IRQ_FALLING, hard=True)

    def _command(self, *data: int) -> None:
        self._spi.write(bytes(data))
        sleep_ms(1)

    def _configure(self, used: "list[int]", gain: int, rate_hz: int) -> None:
        sleep_ms(150)  # its power-on reset
        self._command(_RESET)
        self._command(_SDATAC)
        self._spi.write(bytes((_READ | _ID, 0)))
        if self._spi.read(1)[0] & 0x1F != 0x1E:
            raise OSError("no ADS1299 answers on its SPI bus")
        emg = sum(bit for bit, _ in self._watched)
        inputs = [_GAINS.index(gain) << 4 if n in used else 0x81 for n in range(1, 9)]
        self._command(_WRITE | _CONFIG1, 0, 0x90 | _RATES[rate_hz])
        self._command(_WRITE | _CONFIG3, 0, 0xEC)  # its own reference, and the bias drive
        self._command(_WRITE | _CH1SET, 7, *inputs)
        self._command(_WRITE | _BIAS_SENSP, 3, emg, emg, emg, emg)  # bias, then lead-off; P and N
        self._command(_WRITE | _CONFIG4, 0, 0x02)  # the lead-off comparators
        sleep_ms(150)  # the reference settles
        self._command(_START)
        self._command(_RDATAC)

    def _on_ready(self, _: object) -> None:
        slot = self._slots[self.written // _SLOT_BYTES]
        self._spi.readinto(slot)
        # The status is 1100, eight P bits, eight N bits, and four pins.
        if slot[0] >> 4 != 0xC:
            self._garbled = True
        self._loose = ((slot[0] | slot[1]) << 4 | (slot[1] | slot[2]) >> 4) & 0xFF
        self.written = (self.written + _SLOT_BYTES) % self.size

    def take(self, frame: "array[int]") -> bool:
        self.lead_off = 0
        for chip_bit, input_bit in self._watched:
            if self._loose & chip_bit:
                self.lead_off |= input_bit
        garbled, self._garbled = self._garbled, False
        return Ring.take(self, frame) and not garbled

    def stop(self) -> None:
        self._ready.irq(None)
        self._select.value(1)
