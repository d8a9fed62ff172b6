"""The RP2's ADC, by its registers, and the DMA channel that empties it."""

import machine
import uctypes
import world


class DMA:
    running = None

    def pack_ctrl(self, **fields):
        return fields

    def config(self, *, read, write, count, ctrl, trigger):
        assert (ctrl["size"], ctrl["inc_read"], ctrl["ring_sel"], trigger) == (1, False, True, True)
        self.source, self.request, self.count = read, ctrl["treq_sel"], count
        self.write, self.mask = uctypes.addressof(write), (1 << ctrl["ring_size"]) - 1
        self.start, self.memory = self.write, write
        DMA.running = self

    def transfer(self, value):
        at = self.write - self.start  # an address outside the buffer raises IndexError
        assert at >= 0
        self.memory[at], self.memory[at + 1] = value & 255, value >> 8
        self.write = self.write & ~self.mask | (self.write + 2) & self.mask

    def active(self, value=None):
        return DMA.running is self

    def close(self):
        DMA.running = None


class Converter:
    def __init__(self, base, request):
        self.base, self.request = base, request
        self.cs = self.fcs = self.div = self.cycles = 0
        self.stuck = False
        machine.mem32.blocks[base] = self
        world.every_ms.append(self.step)

    def read(self, offset):
        return {0x00: self.cs | 1 << 8, 0x08: self.fcs}[offset]

    def write(self, offset, value):
        if offset == 0x08:
            self.fcs = value & ~(1 << 11) | self.fcs & ~value & 1 << 11  # a 1 clears the overflow
        elif offset == 0x10:
            self.div = value
        else:
            self.cs = value

    def convert(self):
        channel, dma = self.cs >> 12 & 7, DMA.running
        if dma and (dma.source, dma.request, self.fcs & 9) == (self.base + 0x0C, self.request, 9):
            dma.transfer(min(4095, int(2048.5 + 2048 * world.signal(channel))))
        self.skip()

    def skip(self):
        channel = self.cs >> 12 & 7
        following = [n % 5 for n in range(channel + 1, channel + 6) if self.cs >> 16 + n % 5 & 1]
        self.cs = self.cs & ~0x7000 | following[0] << 12

    def overflow(self):
        """A conversion is lost, which shifts the order of all that follow."""
        self.fcs |= 1 << 11
        self.skip()

    def step(self):
        if self.cs & 9 == 9 and not self.stuck:
            self.cycles += 48_000 * 256
            while self.cycles >= self.div + 256:
                self.cycles -= self.div + 256
                self.convert()
