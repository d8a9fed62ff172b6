"""Hypothesis strategies for profiles and for the inputs that break fixed-point code."""

import numpy as np
from hypothesis import strategies as st

from myoloop import Profile
from myoloop.simulation import interference

cuts = st.lists(st.integers(0, 128), min_size=1, max_size=6).filter(any)


@st.composite
def profiles(draw):
    def pick(*values):
        return draw(st.sampled_from(values))

    bits, count = pick(12, 16, 24), pick(1, 1, 2, 3)
    emg = [{"name": f"m{n}", "range": pick(None, 2 ** (bits - 4), 2**bits)} for n in range(count)]
    aux = [{"name": "ecg"}] * pick(0, 1)
    emg[0] |= {"reference": "ecg" if aux else None, "baseline_hz": pick(None, 90)}
    family = pick("butterworth", "bessel", "chebyshev2")
    rate = pick(500, 1000, 1000, 2000, 4000)
    spectrum = pick(True, True, True, False)
    return Profile(
        sampling={"rate_hz": rate, "adc_bits": bits, "tick_ms": pick(10, 10, 20)},
        emg=emg,
        aux=aux,
        band={"family": family, "low_order": pick(1, 4, 8), "notch_hz": pick([], [60])},
        envelope={"family": family, "order": pick(1, 3, 4), "cutoff_hz": pick(0.2, 6, 10)},
        activity={"settle_ms": 10, "onset_ms": pick(10, 100)},
        rms={"enabled": pick(True, False), "window_ms": pick(10, 100, 1000)},
        mains={
            "enabled": pick(True, True, False),
            "hz": pick(50, 60),
            "harmonics": pick([1], [1, 3]),
        },
        reference={"taps": pick(1, 4, 8)},
        spectrum={"enabled": spectrum, "points": pick(64, 128)},
        fatigue={"enabled": spectrum, "baseline_s": 0.1, "smoothing_s": 0.2, "theta": pick(0.1, 2)},
        quality={"enabled": pick(True, True, False), "motion_ratio": pick(2, 64)},
    )


def _segment(kind, length, top, rate_hz, random):
    n = np.arange(length)
    return {
        "silence": lambda: 0 * n,
        "dc": lambda: 0 * n + random.choice([-top, top - 1, top // 3]),
        "full scale": lambda: random.choice([-top, top - 1], length),
        "nyquist": lambda: np.where(n % 2, top - 1, -top),
        "steps": lambda: np.where(n // random.integers(2, 200) % 2, top - 1, -top),
        "noise": lambda: random.normal(0, top / 2.0 ** random.integers(2, 14), length),
        "hum": lambda: interference.hum(n / rate_hz, top / 2.0 ** random.integers(0, 9), 50.2),
        "too wide": lambda: random.integers(-(2**31), 2**31, length),
    }[kind]()


@st.composite
def frames(draw, inputs, adc_bits, rate_hz):
    """About a second of counts, in a few stretches of different kinds."""
    kind = st.sampled_from(
        ["silence", "dc", "full scale", "nyquist", "steps", "noise", "hum", "too wide"]
    )
    parts = draw(st.lists(st.tuples(kind, st.integers(1, 5)), min_size=2, max_size=5))
    random, top = np.random.default_rng(draw(st.integers(0, 99))), 1 << (adc_bits - 1)
    columns = [
        np.concatenate([_segment(k, n * rate_hz // 10 + 3, top, rate_hz, random) for k, n in parts])
        for _ in range(inputs)
    ]
    return np.column_stack(columns).astype(np.int32)


@st.composite
def runs(draw):
    """A profile, and frames for it."""
    profile = draw(profiles())
    sampling = profile.sampling
    return profile, draw(frames(len(profile.inputs), sampling.adc_bits, sampling.rate_hz))
