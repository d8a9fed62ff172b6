"""The core on a target against the core on the host, bit for bit."""

import itertools
from collections.abc import Sequence

import numpy as np

from myoflash import targets
from myoloop.arrays import Counts
from myoloop.core.binding import Core, Output
from myoloop.profile.packing import pack
from myoloop.profile.schema import Profile
from myoshared import layout
from myoshared.errors import MyoloopError

TARGETS = ("host", *targets.TARGETS)
CUTS = (1, 128, 7, 0, 97, 10, 113, 64)  # lengths that fall across the ticks in every way


def run_on(target: str, profile: Profile, counts: Counts, cuts: Sequence[int] = CUTS) -> Output:
    """Feed the core in blocks of the given lengths, over and over."""
    packed = pack(profile)
    core = Core(packed)
    if target != "host":
        words, clean = targets.replay(target, packed, counts.astype("<i4").tobytes(), cuts)
        return Output(
            np.frombuffer(words, "<i4").reshape(-1, core.record_words),
            np.frombuffer(clean, "<i2").reshape(-1, core.emg_count, core.tick_samples),
        )
    ends = itertools.takewhile(
        lambda end: end < len(counts), itertools.accumulate(itertools.cycle(cuts))
    )
    parts = [core.process(block) for block in np.split(counts, list(ends))]
    return Output(
        np.concatenate([p.words for p in parts]), np.concatenate([p.clean for p in parts])
    )


def field_names(profile: Profile) -> list[str]:
    """One name for each word of a tick's record."""
    return [f"{emg.name}.{field.name}" for emg in profile.emg for field in layout.EMG_RECORD]


def require_equal(profile: Profile, host: Output, other: Output, where: str) -> None:
    """Fail with the first tick and field that differ."""
    if len(other.words) != len(host.words):
        raise MyoloopError(f"{where} gave {len(other.words)} ticks, the host {len(host.words)}")
    names = [f"{e.name}.signal" for e in profile.emg for _ in range(host.clean.shape[2])]
    ours, theirs = (np.hstack([o.clean.reshape(-1, len(names)), o.words]) for o in (host, other))
    if not np.array_equal(ours, theirs):
        tick, word = np.unravel_index(np.argmax(ours != theirs), ours.shape)
        seconds, name = (tick + 1) * profile.sampling.tick_s, (names + field_names(profile))[word]
        raise MyoloopError(
            f"{where} differs from the host at tick {tick} ({seconds:.2f} s) in {name}: "
            f"{theirs[tick, word]} against {ours[tick, word]}"
        )
