import world
from machine import Pin  # noqa: F401

_ADC_PINS = ("X11", "X12", "X21")


class ADC:
    def __init__(self, pin):
        self.channel = _ADC_PINS.index(pin.name)

    def read(self):
        with world.outside:
            return min(4095, int(2048.5 + 2048 * world.signal(self.channel)))


class Timer(world.Periodic):
    PWM = 0

    def __init__(self, number, freq, callback=None):
        super().__init__(freq, callback)

    def period(self):
        return 84_000_000 // self.hz - 1

    def channel(self, number, mode, pin, pulse_width):
        self.pulse_width(pulse_width)
        return self

    def pulse_width(self, width):
        with world.outside:
            world.pins["duty"] = width / (self.period() + 1)


class CAN:
    NORMAL = MASK16 = 0

    def __init__(self, number, mode, baudrate, auto_restart):
        assert baudrate == 1_000_000
        self.motors, self.received, self.filtered, self.pending = world.buses["can"], [], False, 0

    def setfilter(self, bank, mode, fifo, masks):
        self.filtered = masks == (0, 0, 0, 0)

    def info(self, answer):
        answer[5] = self.pending
        return answer

    def send(self, data, identifier):
        with world.outside:
            assert self.pending < 3
            reply = self.motors.hear(identifier, bytes(data))
            if reply is None:
                self.pending += 1
            elif self.filtered and len(self.received) < 3:
                self.received.append(reply)

    def any(self, fifo):
        return len(self.received) > 0

    def recv(self, fifo, answer):
        with world.outside:
            answer[4][:6] = self.received.pop(0)
