"""Two filter sections as a MicroPython user would write them: in floats, and in viper."""

from array import array

import micropython

BLOCK = 32


def load(name, kind, count):
    values = array(kind, [0] * count)
    open(name, "rb").readinto(values)
    return values


def plain(sections, states, samples, start):
    for (b0, b1, b2, a1, a2), state in zip(sections, states):  # noqa: B905
        first, second = state
        for n in range(start, start + BLOCK):
            x = samples[n]
            y = b0 * x + first
            first, second = b1 * x - a1 * y + second, b2 * x - a2 * y
            samples[n] = y
        state[:] = [first, second]


@micropython.viper
def viper(c: ptr32, state: ptr32, samples: ptr32, start: int):  # noqa: F821
    """It has no 64-bit product, so the coefficients are Q14."""
    x1 = state[0]
    x2 = state[1]
    y1 = state[2]
    y2 = state[3]
    for n in range(start, start + 32):
        x = samples[n]
        y = (c[0] * x + c[1] * x1 + c[2] * x2 - c[3] * y1 - c[4] * y2 + 8192) >> 14
        x2 = x1
        x1 = x
        y2 = y1
        y1 = y
        samples[n] = y
    state[0] = x1
    state[1] = x2
    state[2] = y1
    state[3] = y2


def main():
    (in_viper, times), counts = load("job.bin", "i", 2), load("input.bin", "i", 8 * BLOCK)
    numbers = list(load("coefficients.bin", "f", 10))
    sections, floats = [numbers[:5], numbers[5:]], array("f", list(counts))
    fixed = [(array("i", [round(v * 16384) for v in s]), array("i", [0] * 4)) for s in sections]
    states = [[0.0, 0.0], [0.0, 0.0]]
    for start in range(0, times * BLOCK, BLOCK):
        if in_viper:
            for coefficients, state in fixed:
                viper(coefficients, state, counts, start)
        else:
            plain(sections, states, floats, start)
    open("output.bin", "wb").write(counts if in_viper else array("i", map(round, floats)))


main()
