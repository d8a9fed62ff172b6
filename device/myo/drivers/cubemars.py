"""A CubeMars AK motor in MIT mode, with no stiffness and no damping: torque alone."""

from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import Pin

    from myo.interfaces import Can

_ENABLE = b"\xff\xff\xff\xff\xff\xff\xff\xfc"
_DISABLE = b"\xff\xff\xff\xff\xff\xff\xff\xfd"
# Each field runs from its minimum to its maximum, so all zeros would be full negative torque.
_NO_TORQUE = b"\x80\x00\x80\x00\x00\x00\x08\x00"


class CubeMars:
    def __init__(
        self, bus: "Can", identifier: int, power: "Pin | None", motors: "dict[int, CubeMars]"
    ) -> None:
        """`motors` is shared by all on the bus, since any of them may pick up another's reply."""
        self._bus, self._identifier, self._power, self._motors = bus, identifier, power, motors
        self._command = bytearray(_NO_TORQUE)
        self._replied = False
        self.values = array("i", (0, 0))  # position and velocity, as counts from the middle
        motors[identifier] = self
        self._enabled = True  # it may still be, if the board was reset
        self.apply(False, 0)

    def apply(self, enabled: bool, command: int) -> None:
        if self._power:
            self._power.value(enabled)
        if enabled != self._enabled:
            self._send(_NO_TORQUE)  # some versions hold their last command through a disable
        if enabled and self._enabled:
            self._command[6], self._command[7] = command >> 8 & 0x0F, command & 0xFF
            self._send(self._command)
        else:
            # It answers only when spoken to, so it is told to stay off on every tick.
            self._send(_ENABLE if enabled else _DISABLE)
        self._enabled = enabled

    def _send(self, data: "bytes | bytearray") -> None:
        self._bus.send(self._identifier, data)
        self._collect()

    def _collect(self) -> None:
        data = self._bus.data
        for _ in range(4):
            if not self._bus.receive():
                return
            motor = self._motors.get(data[0])
            if motor:
                motor.values[0] = (data[1] << 8 | data[2]) - 32768
                motor.values[1] = (data[3] << 4 | data[4] >> 4) - 2048
                motor._replied = True

    def has_replied(self) -> bool:
        self._collect()
        replied, self._replied = self._replied, False
        return replied

    def refresh(self) -> bool:
        """Old feedback is the supervisor's to judge, as a silent drive."""
        return True
