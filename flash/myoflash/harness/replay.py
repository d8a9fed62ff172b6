"""What replay.c does, under MicroPython, with the heap locked around each call to the core."""

import struct

import micropython
import myocore

TYPE_CHECKING = False
if TYPE_CHECKING:
    from io import BufferedReader


def load(name: str) -> bytes:
    buffer = bytearray(32768)
    with open(name, "rb") as file:
        return bytes(memoryview(buffer)[: file.readinto(buffer)])


def replay(source: "BufferedReader") -> None:
    packed, table = load("profile.bin"), load("cuts.bin")
    cuts = struct.unpack("<" + "i" * (len(table) // 4), table)
    memory = bytearray(myocore.size(packed))
    inputs, tick_samples, emg_count, record_words = myocore.start(memory, packed)
    most_ticks = max(cuts) // tick_samples + 1
    frames = memoryview(bytearray(4 * inputs * max(cuts)))
    records = memoryview(bytearray(4 * record_words * most_ticks))
    clean = memoryview(bytearray(2 * emg_count * tick_samples * most_ticks))

    with open("records.bin", "wb") as record_file, open("clean.bin", "wb") as clean_file:
        while True:
            for cut in cuts:
                count = source.readinto(frames[: 4 * inputs * cut]) // (4 * inputs)
                micropython.heap_lock()
                ticks = myocore.process(memory, frames, count, records, clean)
                micropython.heap_unlock()
                record_file.write(records[: 4 * record_words * ticks])
                clean_file.write(clean[: 2 * emg_count * tick_samples * ticks])
                if count < cut:
                    return


with open("frames.bin", "rb") as frame_file:
    replay(frame_file)
