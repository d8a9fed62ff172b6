"""Runs a newly copied version before it is made the one that boots. It touches no pin."""

import gc
import json
from array import array
from binascii import crc32
from time import ticks_diff, ticks_us

import myocore

from myo.app import read
from myoshared import stimulus


def run(folder: str, plan_json: str) -> None:
    """Print the damaged files, the known answer, the core's worst time and the free memory."""
    plan = json.loads(plan_json)
    damaged = [name for name, crc in plan["files"] if crc32(read(folder + "/" + name)) != crc]
    packed = read(folder + "/profile.bin")
    memory = bytearray(myocore.size(packed))
    shape = myocore.start(memory, packed)
    frame, ring = array("i", bytes(4 * shape[4])), array("i", bytes(4 * (shape[5] + 3)))
    worst = [0]

    def tick() -> None:
        ring[0], start = 0, ticks_us()
        myocore.tick(memory, frame)
        myocore.snapshot(memory, ring)
        worst[0] = max(worst[0], ticks_diff(ticks_us(), start))

    answer = stimulus.answer(plan, frame, tick)
    gc.collect()
    print(json.dumps([damaged, answer, worst[0], gc.mem_free()]))
