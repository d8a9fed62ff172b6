import world
from utime import ticks_diff  # noqa: F401


def ticks_us():
    world.now_us += 2  # so that a loop which waits on the clock ends
    return world.now_us


def ticks_ms():
    return world.now_us // 1000


def sleep_ms(ms):
    world.advance(ms)


def sleep(seconds):
    world.advance(1000 * seconds)
