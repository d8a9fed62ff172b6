"""The few operations of scipy.signal and scipy.ndimage that every analysis needs.

Importing those takes longer than a whole analysis. The tests hold each function here to SciPy's.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from myoloop import scratch
from myoloop.arrays import Floats


def response(sos: Floats, radians: Floats) -> NDArray[np.complex128]:
    """The gain of second-order sections at each frequency."""
    delay, gains = np.exp(-1j * radians), np.ones(len(radians), np.complex128)
    for b0, b1, b2, a0, a1, a2 in sos:
        gains *= (b0 + delay * (b1 + delay * b2)) / (a0 + delay * (a1 + delay * a2))
    return gains


def memory(sos: Floats) -> float:
    """The samples in which an impulse dies away to 1e-13. Infinite for an unstable filter."""
    a1, a2 = sos[:, 4], sos[:, 5]
    root = np.sqrt(a1**2 - 4 * a2 + 0j)
    radius = float(np.abs([a1 + root, a1 - root]).max() / 2)
    return 200 + 30 / -math.log(max(radius, 0.1)) if radius < 1 else math.inf


def _transfer(sos: Floats, least: float) -> NDArray[np.complex128]:
    """The gain at the bins of a real transform of at least that many points."""
    return response(sos, np.linspace(0, np.pi, 2 ** math.ceil(math.log2(least) - 1) + 1))


def impulse_response(sos: Floats) -> Floats:
    return np.fft.irfft(_transfer(sos, memory(sos)))


def filtered_spans(sos: Floats, samples: Floats, level: float = 0) -> Iterator[Floats]:
    """`sosfilt` of the samples less `level`, piece by piece, by overlap-save."""
    tail = math.ceil(memory(sos))
    gains = _transfer(sos, tail + min(len(samples), max(4096, 3 * tail)))
    size = 2 * len(gains) - 2
    for part in scratch.spans(len(samples)):
        first, count = max(0, part.start - tail), part.stop - part.start
        room = tail - (part.start - first), -count % (size - tail)
        padded = np.pad(samples[first : part.stop] - level, room)
        windows = sliding_window_view(padded, size)[:: size - tail]
        yield np.fft.irfft(np.fft.rfft(windows) * gains)[:, tail:].ravel()[:count]


def filtered(sos: Floats, samples: Floats, level: float = 0) -> Floats:
    """As though the input had always been at `level`."""
    result = np.full(len(samples), level * response(sos, np.zeros(1))[0].real)
    for part, piece in zip(
        scratch.spans(len(samples)), filtered_spans(sos, samples, level), strict=True
    ):
        result[part] += piece
    return result


def filtered_both_ways(sos: Floats, samples: Floats) -> Floats:
    """`sosfiltfilt`, which has no lag."""
    room = min(len(samples) - 1, 3 * (2 * len(sos) + 1))
    result = np.pad(samples, room, "reflect", reflect_type="odd")
    for _ in range(2):
        result = filtered(sos, result, result[0])[::-1]
    return result[room : len(result) - room]


def periodograms(samples: Floats, rate_hz: float, size: int, points: int | None = None) -> Floats:
    """(segments, bins): the power a Hz in Hann windows that overlap by half."""
    segments = sliding_window_view(samples, size)[:: size - size // 2]
    window = np.hanning(size + 1)[:-1]
    spectra = np.fft.rfft((segments - segments.mean(axis=1, keepdims=True)) * window, points)
    power: Floats = (spectra.real**2 + spectra.imag**2) / (rate_hz * window @ window)
    power[:, 1 : ((points or size) + 1) // 2] *= 2
    return power


def welch(
    samples: Floats, rate_hz: float, size: int, points: int | None = None
) -> tuple[Floats, Floats]:
    """The frequencies, and the mean of the periodograms."""
    size = min(size, len(samples))
    step = size - size // 2
    count, total = (len(samples) - size) // step + 1, np.zeros((points or size) // 2 + 1)
    for first in range(0, count, 1000):
        piece = samples[first * step : (first + 999) * step + size]
        total += periodograms(piece, rate_hz, size, points).sum(axis=0)
    return np.arange(len(total), dtype=np.float64) * (rate_hz / (points or size)), total / count


def _mirrored(values: Floats, size: int) -> Floats:
    return np.pad(values, (size // 2, (size - 1) // 2), "symmetric")


def moving_mean(values: Floats, size: int) -> Floats:
    """`uniform_filter1d`."""
    if size <= 1:
        return values
    level = values[0]
    sums = np.concatenate([[0], np.cumsum(_mirrored(values, size) - level)])
    return np.asarray(level + (sums[size:] - sums[:-size]) / size)


def moving_maximum(values: Floats, size: int) -> Floats:
    """`maximum_filter1d`."""
    result, covered = _mirrored(values, size), 1
    while step := min(covered, size - covered):
        result, covered = np.maximum(result[step:], result[:-step]), covered + step
    return result


def student_p(t: float, freedom: float) -> float:
    """The two-sided p-value of Student's t, as an integral of sin^(freedom - 1)."""
    ramp = np.linspace(0, np.pi / 2, 10_001)  # crowds the points at both ends
    top = math.atan2(math.sqrt(freedom), abs(t))
    heights = np.sin(top * np.sin(ramp) ** 2) ** (freedom - 1) * top * np.sin(2 * ramp)
    whole = (
        math.exp(math.lgamma(freedom / 2) - math.lgamma((freedom + 1) / 2)) * math.sqrt(np.pi) / 2
    )
    return min(1.0, float(np.trapezoid(heights, ramp)) / whole)
