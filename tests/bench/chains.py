"""What the whole pipeline costs: instructions, memory and stack."""

import counting
import numpy as np

from myoflash import native
from myoloop import Profile
from myoloop.core import binding, units
from myoloop.profile.packing import pack
from myoloop.simulation import interference
from myoloop.simulation.muscle import Muscle

_MOST_WORDS = 36_000  # as in job.h


def default_profile(channels, rate_hz=1000):
    """The wide margin makes every tick a strong one, which is the costliest kind."""
    emg = [{"name": f"m{n}", "scale": 0.1, "rest": 5} for n in range(channels)]
    return Profile(sampling={"rate_hz": rate_hz}, emg=emg, fatigue={"margin_db": 40})


def hard_work(profile, ticks):
    """A steady strong contraction under hum, so that every stage runs on every tick."""
    rate = profile.sampling.rate_hz
    hum = interference.hum(np.arange(ticks * profile.sampling.tick_samples) / rate, 100, 50.1)
    muscles = [Muscle(rate, seed) for seed in range(len(profile.emg))]
    columns = [m.run(np.full(ticks, 0.6), np.zeros(ticks))[0] + hum for m in muscles]
    quiet = np.random.default_rng(0).normal(0, 2, (len(hum), len(profile.aux))).round()
    counts = units.to_counts(profile, np.column_stack([*columns, 0 * quiet]))
    counts[:, len(profile.emg) :] = quiet
    return counts


def _ticks(target, profile, warm_up, counted):
    """Instructions a tick, and the bytes of stack."""
    counts = hard_work(profile, warm_up + counted)
    assert counts.size <= _MOST_WORDS
    if profile.spectrum.enabled:
        strong = binding.Core(pack(profile)).process(counts).records["strong"][warm_up:]
        assert strong.all(), "the input must keep the costliest stages running"
    files = {"profile.bin": pack(profile), "input.bin": counts.tobytes()}
    times = warm_up, warm_up + counted
    cost, output = counting.each_time(target, counting.product(target), 0, times, files)
    return cost, int.from_bytes(output, "little")


def chain(target):
    """Instructions a sample a channel, with four channels at 1 kHz."""
    return round(_ticks(target, default_profile(4), 600, 240)[0] / 40, 1)


def worst_tick(target, profile):
    """Its instructions and its stack. A tick is at its worst when it takes a spectrum."""
    quick = {"settle_ms": 10, "onset_ms": 10}
    busy = {"spectrum": {"interval_ms": 1}, "fatigue": {"margin_db": 40}}
    profile = profile.changed(activity=quick, quality={"motion_ratio": 64}, **busy)
    cost, stack = _ticks(target, profile, 45, 10)
    return round(cost), stack


def growth(target):
    """Instructions in the worst tick of the default chain, by rate and by channels."""
    return {
        rate: {n: worst_tick(target, default_profile(n, rate))[0] for n in (1, 4, 16)}
        for rate in (500, 1000, 2000, 4000)
    }


def memory():
    one, two = (binding.memory_size(pack(default_profile(n))) for n in (1, 2))
    modules = {f"module_{a}": native.module(a).stat().st_size for a in ("armv6m", "armv7emsp")}
    return {"state_per_channel": two - one, "state_shared": 2 * one - two, **modules}
