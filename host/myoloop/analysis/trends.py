"""A channel contraction by contraction, and its trends over time (Poyil 3.4, 4.3)."""

from typing import Any

import numpy as np
from scipy import signal, stats

from myoloop.arrays import Floats, runs
from myoloop.calibration.channels import median_hz
from myoloop.core.units import Columns
from myoloop.profile.signal import Sampling

SIGNIFICANCE = 0.05
MIN_WINDOWS = 5
LOW_BAND_HZ = (0.8, 2.5)
_WINDOW_S, _LEAST_S = 3.0, 0.25
_QUADRANTS = {
    (True, False): "fatigue",
    (False, True): "recovery",
    (True, True): "more force",
    (False, False): "less force",
}


def number(value: float) -> float | None:
    """For JSON."""
    return float(f"{value:.5g}") if np.isfinite(value) else None


def contractions(columns: Columns, tick_s: float) -> list[dict[str, Any]]:
    table = []
    for start, end in runs(columns["active"] == 1):
        part = {name: columns[name][start:end] for name in ("envelope", "median_hz", "measured")}
        medians = part["median_hz"][part["measured"] == 1]
        table.append(
            {
                "start_s": round(start * tick_s, 3),
                "duration_s": round((end - start) * tick_s, 3),
                "peak": number(part["envelope"].max()),
                "mean": number(part["envelope"].mean()),
                "median_hz": number(medians.mean()) if len(medians) else None,
                "fatigue_pct": number(columns["fatigue_pct"][end - 1]),
            }
        )
    return table


def trend(times_s: Floats, values: Floats) -> dict[str, Any] | None:
    """A regression line and its p-value, or None if there is too little to fit.

    Neighbours resemble each other even when they share no sample. The p-value therefore counts
    them as fewer, by the residuals' correlation from one to the next.
    """
    if len(values) < MIN_WINDOWS or np.ptp(values) == 0:
        return None
    line = stats.linregress(times_s, values)
    residuals = values - line.intercept - line.slope * times_s
    likeness = residuals[1:] @ residuals[:-1] / (residuals @ residuals or 1)
    # That estimate is biased low in a short series.
    likeness = np.clip(likeness + (2 + 4 * likeness) / len(values), 0, 0.95)
    independent = max(3, len(values) * (1 - likeness) / (1 + likeness))
    t = line.slope / (line.stderr or 1e-300) * np.sqrt((independent - 2) / (len(values) - 2))
    return {
        "slope_per_min": number(60 * line.slope),
        "pct_per_min": number(6000 * line.slope / (np.abs(values).mean())),
        "p": number(float(2 * stats.t.sf(abs(t), independent - 2))),
        "windows": len(values),
    }


def _windows(columns: Columns, tick_s: float) -> list[np.ndarray]:
    """The measured ticks of each contraction. A long one is cut up, and none overlap."""
    found = []
    for start, end in runs(columns["active"] == 1):
        ticks = start + np.flatnonzero(columns["measured"][start:end] == 1)
        if len(ticks) * tick_s >= _LEAST_S:
            found += np.array_split(ticks, max(1, int(len(ticks) * tick_s / _WINDOW_S)))
    return found


def over_time(sampling: Sampling, columns: Columns, clean: Floats, raw: Floats) -> dict[str, Any]:
    """The `trends` and `jasa` entries of a channel. `raw` is its signal before any filter."""
    windows, size, rate = (
        _windows(columns, sampling.tick_s),
        sampling.tick_samples,
        sampling.rate_hz,
    )
    if len(windows) < MIN_WINDOWS:
        return {"trends": {}, "jasa": None}
    means = raw[: len(clean)].reshape(-1, size).mean(axis=1)
    sos = signal.butter(2, LOW_BAND_HZ, "bandpass", fs=1 / sampling.tick_s, output="sos")
    low = signal.sosfiltfilt(sos, means - means.mean())
    pieces = [clean.reshape(-1, size)[ticks].ravel() for ticks in windows]
    series = {
        "median_hz": [median_hz(piece, rate) for piece in pieces],
        "power": [np.mean(piece**2) for piece in pieces],
        "peak_psd": [signal.welch(piece, rate, nperseg=rate // 8)[1].max() for piece in pieces],
        "low_band_power": [np.mean(low[ticks] ** 2) for ticks in windows],
    }
    times = np.array([ticks.mean() * sampling.tick_s for ticks in windows])
    fitted = {name: trend(times, np.array(values)) for name, values in series.items()}
    trends = {name: line for name, line in fitted.items() if line}
    return {"trends": trends, "jasa": _jasa(trends)}


def _jasa(trends: dict[str, Any]) -> str:
    """Joint analysis of spectrum and amplitude: the quadrant in which their slopes lie."""
    lines = [trends.get("power"), trends.get("median_hz")]
    rising = [line["slope_per_min"] > 0 for line in lines if line and line["p"] < SIGNIFICANCE]
    return _QUADRANTS[rising[0], rising[1]] if len(rising) == 2 else "unclear"
