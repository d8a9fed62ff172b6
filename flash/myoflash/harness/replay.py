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


def replay(source: "BufferedReader", event_file: "BufferedReader") -> None:
    packed, table = load("profile.bin"), load("cuts.bin")
    cuts = struct.unpack("<" + "i" * (len(table) // 4), table)
    memory = bytearray(myocore.size(packed))
    inputs, tick_samples, emg_count, record_words, _, _ = myocore.start(memory, packed)
    most_ticks = max(cuts) // tick_samples + 1
    frames = memoryview(bytearray(4 * inputs * max(cuts)))
    events = memoryview(bytearray(12 * most_ticks))
    pending = 0
    records = memoryview(bytearray(4 * record_words * most_ticks))
    clean = memoryview(bytearray(2 * emg_count * tick_samples * most_ticks))

    with open("records.bin", "wb") as record_file, open("clean.bin", "wb") as clean_file:
        while True:
            for cut in cuts:
                count = source.readinto(frames[: 4 * inputs * cut]) // (4 * inputs)
                ticks, pending = divmod(pending + count, tick_samples)
                event_file.readinto(events[: 12 * ticks])
                micropython.heap_lock()
                myocore.process(memory, frames, count, events, records, clean)
                micropython.heap_unlock()
                record_file.write(records[: 4 * record_words * ticks])
                clean_file.write(clean[: 2 * emg_count * tick_samples * ticks])
                if count < cut:
                    return


with open("frames.bin", "rb") as frames_in, open("events.bin", "rb") as events_in:
    replay(frames_in, events_in)
