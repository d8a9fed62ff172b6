"""Every fatigue metric against the simulator's known fatigue."""

from collections.abc import Iterable

import numpy as np

from myoloop.analysis import ranking
from myoloop.analysis.replay import analyze
from myoloop.core import units
from myoloop.simulation import trials

UNFITTED = "fatigue_pct, with no fit"


def errors(condition: str, seeds: Iterable[int]) -> dict[str, float]:
    """Each metric's RMS error in points of slowing, after its own affine fit, over the wearers."""
    found: dict[str, list[float]] = {}
    for seed in seeds:
        recording, truth = trials.two_sets(trials.CONDITIONS[condition], seed)
        analysis = analyze(recording)
        columns, tick_s = (
            units.columns_of(analysis.timeline, "emg"),
            analysis.profile.sampling.tick_s,
        )
        for row in ranking.rank(columns, truth, tick_s):
            found.setdefault(row["metric"], []).append(row["rmse"])
        ticks = ranking.common_ticks(columns, ranking.metrics(columns, tick_s), truth)
        miss = (columns["fatigue_pct"] - truth)[ticks]
        found.setdefault(UNFITTED, []).append(np.sqrt(np.mean(miss**2)))
    return {name: float(np.mean(values)) for name, values in found.items()}
