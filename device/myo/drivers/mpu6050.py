"""InvenSense's MPU-6050, at +-4 g (8,192 counts a g) and +-500 deg/s (65.5 counts a deg/s)."""

from array import array
from time import sleep_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import I2C

_CONFIG, _ACCEL, _POWER, _WHO_AM_I = 0x1A, 0x3B, 0x6B, 0x75
_MAX_REPEATS = 5  # a live sensor is noisy; one that has browned out sleeps and repeats itself


class Mpu6050:
    def __init__(self, i2c: "I2C", address: int) -> None:
        self._i2c, self._address = i2c, address
        self._data, self._repeats = bytearray(14), 0
        # Three of acceleration, the temperature, and three of the gyro.
        self.values = array("i", [0] * 7)
        try:
            found = i2c.readfrom_mem(address, _WHO_AM_I, 1)[0] == 0x68
        except OSError:
            found = False
        if not found:
            raise OSError("no MPU-6050 answers on its I2C bus")
        i2c.writeto_mem(address, _POWER, b"\x01")  # awake, on the gyro's clock
        i2c.writeto_mem(address, _CONFIG, b"\x03\x08\x08")  # a 44 Hz low-pass, then the ranges
        sleep_ms(50)

    def refresh(self) -> bool:
        data = self._data
        try:
            self._i2c.readfrom_mem_into(self._address, _ACCEL, data)
        except OSError:
            return False
        self._repeats = min(self._repeats + 1, _MAX_REPEATS)
        for index in range(7):
            value = ((data[2 * index] << 8 | data[2 * index + 1]) ^ 0x8000) - 0x8000
            if value != self.values[index]:
                self.values[index], self._repeats = value, 0
        return self._repeats < _MAX_REPEATS
