"""Chips on the SPI and I2C buses, byte by byte, and motors on CAN."""

import struct

import world


class Motors:
    """CubeMars motors that hold their last command through a disable."""

    def __init__(self, identifiers):
        self.state = {identifier: [True, 0.5] for identifier in identifiers}  # as after a crash
        self.connected = True

    def hear(self, identifier, data):
        if not self.connected:
            return None
        state = self.state[identifier]
        if data[:7] == b"\xff" * 7:
            state[0] = {0xFC: True, 0xFD: False}[data[7]]
        else:
            fields = int.from_bytes(data, "big")
            assert fields >> 12 & 0xFFFFFF == 0, "stiffness and damping must be 0"
            state[1] = (fields & 0xFFF) / 2047.5 - 1
        position, velocity = 32768 + 1000 * identifier, 2048 + identifier
        return struct.pack(">BH", identifier, position) + (velocity << 12).to_bytes(3, "big")


class SpiChip:
    """Answers through a generator, which starts afresh each time that the chip is selected."""

    phase, most_hz = 0, 10_000_000

    def __init__(self, wiring):
        self.talk = None
        world.buses["spi", wiring["spi"]] = self
        world.watch(wiring["cs"], self.select)

    def select(self, level):
        self.talk = None if level else self.converse()
        self.next = next(self.talk) if self.talk else 255

    def exchange(self, byte):
        if not self.talk:
            return 255
        reply, self.next = self.next, self.talk.send(byte)
        return reply


class Mcp2515(SpiChip):
    def __init__(self, wiring):
        super().__init__(wiring)
        self.crystal_mhz, self.memory = wiring["crystal_mhz"], bytearray(128)

    def converse(self):
        memory, command = self.memory, (yield 255)
        if command == 0xC0:
            memory[:] = bytes(128)
            memory[0x0F] = 0x80
        elif command == 0x05:
            at, mask, value = (yield 0), (yield 0), (yield 0)
            memory[at] = memory[at] & ~mask | value & mask
        elif command == 0x81:
            self.transmit()
        elif command == 0xA0:
            yield memory[0x2C] & 3 | (memory[0x30] & 8) >> 1
        elif command in (0x02, 0x40):
            at = (yield 0) if command == 0x02 else 0x31
            while True:
                memory[at] = yield 0
                at += 1
        elif command in (0x03, 0x90, 0x94):
            memory[0x0E] = memory[0x0F] & 0xE0
            memory[0x2C] &= ~{0x03: 0, 0x90: 1, 0x94: 2}[command]
            at = (yield 0) if command == 0x03 else {0x90: 0x61, 0x94: 0x71}[command]
            while True:
                yield memory[at]
                at += 1
        while True:
            yield 255

    def transmit(self):
        memory = self.memory
        cnf3, cnf2, cnf1 = memory[0x28:0x2B]
        quanta = 4 + (cnf2 & 7) + (cnf2 >> 3 & 7) + (cnf3 & 7)
        assert memory[0x0F] >> 5 == 0, "it must be in normal mode"
        assert (cnf2 >> 7, 2 * ((cnf1 & 63) + 1) * quanta) == (1, self.crystal_mhz), "not 1 Mbit/s"
        identifier = memory[0x31] << 3 | memory[0x32] >> 5
        reply = world.buses["can"].hear(identifier, bytes(memory[0x36 : 0x36 + memory[0x35]]))
        memory[0x30] = 8 * (reply is None)
        for flag, at, open_to in (1, 0x61, memory[0x60] >> 5 == 3), (2, 0x71, memory[0x60] & 4):
            if reply and open_to and not memory[0x2C] & flag:
                memory[at : at + 11] = bytes((0, 0, 0, 0, 6)) + reply
                memory[0x2C] |= flag
                return


class Ads1299(SpiChip):
    """Its clock is 0.5% fast, as its own oscillator may be."""

    phase, most_hz = 1, 4_000_000

    def __init__(self, wiring):
        self.memory, self.continuous, self.started = bytearray(24), True, False
        self.ready, self.owed, self.loose, self.stuck, self.frame = wiring["drdy"], 0, 0, False, []
        super().__init__(wiring)
        world.every_ms.append(self.step)

    def converse(self):
        self.memory[0] = 0x3E
        while True:
            command = yield 0
            if command in (0x06, 0x10, 0x11):
                self.continuous = command != 0x11
            self.started |= command == 0x08
            if command >> 5 in (1, 2) and not self.continuous:
                first = command & 31
                for at in range(first, first + (yield 0) + 1):
                    value = yield self.memory[at]
                    if command >> 5 == 2:
                        self.memory[at] = value

    def exchange(self, byte):
        return self.frame.pop(0) if self.frame else super().exchange(byte)

    def step(self):
        memory, handler = self.memory, world.buses.get(("irq", self.ready))
        self.owed += (
            1.005
            * (16 >> (memory[1] & 7) or 0.5)
            * self.started
            * self.continuous
            * (not self.stuck)
        )
        while self.owed >= 1:
            self.owed -= 1
            loose = self.loose & memory[0x0F] if memory[0x17] & 2 else 0
            self.frame = list((0xC00000 | loose << 12).to_bytes(3, "big"))
            for n, setting in enumerate(memory[5:13]):
                gain = (1, 2, 4, 6, 8, 12, 24)[setting >> 4 & 7] * (setting & 0x87 == 0)
                count = int(world.signal(n) * gain * 8000) * (memory[3] >> 7)
                self.frame += list((count & 0xFFFFFF).to_bytes(3, "big"))
            if handler and world.interrupts_enabled:
                world.interrupt(handler, None)


class Mpu6050:
    """It is held still at 30 degrees."""

    def __init__(self, wiring):
        self.memory = bytearray(128)
        self.memory[0x6B], self.memory[0x75] = 0x40, 0x68
        world.buses["i2c", wiring["i2c"], wiring["address"]] = self

    def registers(self):
        if not self.memory[0x6B] & 0x40:
            g, noise = 16384 >> (self.memory[0x1C] >> 3), world.now_us // 10_000 % 3 - 1
            self.memory[0x3B:0x49] = struct.pack(">7h", 0, g // 2, g * 866 // 1000, 0, noise, 0, 0)
        return self.memory


class SdCard(SpiChip):
    """It is also a block device, so that a test can format it and read it back."""

    def __init__(self, wiring):
        self.blocks, self.stall_ms, self.ready, self.pulled = {}, 0, 0, False
        super().__init__(wiring)

    def converse(self):
        while True:
            command = yield 255
            if command >> 6 != 1 or self.pulled:
                continue
            rest = []
            for _ in range(5):
                rest.append((yield 255))
            number, argument = command & 63, int.from_bytes(bytes(rest[:4]), "big")
            self.ready += number == 41
            for byte in b"\xff" + self.answer(number, argument, rest[4]):  # noqa: UP028
                yield byte
            if number == 24:
                yield from self.take_block(argument)

    def answer(self, number, argument, check):
        idle = bytes([self.ready < 3])
        if {0: 0x95, 8: 0x87}.get(number, check) != check:
            return b"\x09"
        if number == 17:
            return b"\x00\xff\xfe" + self.blocks.get(argument, bytes(512)) + b"\0\0"
        csd = b"\x00\xfe\x40" + bytes(8) + b"\x3f" + bytes(8)
        return {8: idle + b"\0\0\x01\xaa", 58: idle + b"\xc0\xff\x80\0", 9: csd}.get(number, idle)

    def take_block(self, number):
        while (yield 255) != 0xFE:
            pass
        data = bytearray(514)
        for index in range(514):
            data[index] = yield 255
        self.blocks[number] = bytes(data[:512])
        yield 0xE5
        while self.stall_ms:
            self.stall_ms -= 1
            world.advance(1)
            yield 0

    def readblocks(self, first, data):
        for n in range(len(data) // 512):
            data[512 * n : 512 * n + 512] = self.blocks.get(first + n, bytes(512))

    def writeblocks(self, first, data):
        for n in range(len(data) // 512):
            self.blocks[first + n] = bytes(data[512 * n : 512 * n + 512])

    def ioctl(self, operation, _):
        return {4: 65536, 5: 512}.get(operation, 0)
