"""Looks inside the running tick. A script's events call these."""

import sys

import world


def load_ticks(pattern_us):
    """Makes the ticks take these times in turn, and notes the place of each snapshot."""
    controller = sys.modules["myo.controller"]
    core, count = controller.myocore, [0]

    class Loaded:
        fill = core.fill

        @staticmethod
        def tick(memory, frame):
            count[0] += 1
            world.now_us += pattern_us[count[0] % len(pattern_us)]
            core.tick(memory, frame)

        @staticmethod
        def snapshot(memory, ring):
            world.note("snapshot", count[0] % len(pattern_us))
            return core.snapshot(memory, ring)

    controller.myocore = Loaded


def references(holder, path=""):
    """Where each reference is that the device's objects hold, and what it points to."""
    if isinstance(holder, (list, tuple)):
        places = enumerate(holder)
    elif getattr(type(holder), "__module__", "").startswith("myo"):
        places = holder.__dict__.items()
    else:
        return
    for name, value in places:
        if not isinstance(value, (int, bool)):  # in MicroPython a bool is no int
            yield f"{path}.{name}", id(value)
            yield from references(value, f"{path}.{name}")


def watch_references(controller):
    """Notes each interrupt, with the references that it has moved."""
    plain = world.interrupt

    def watched(handler, argument):
        before = set(references(controller))
        plain(handler, argument)
        world.note("moved", [path for path, _ in set(references(controller)) - before])

    world.interrupt = watched
