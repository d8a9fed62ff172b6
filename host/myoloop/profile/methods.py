"""The fatigue methods of a profile as the core's integers."""

import math

import numpy as np

from myoloop.arrays import Floats
from myoloop.profile import design, wavelets
from myoloop.profile.quantise import ONE, quantise
from myoloop.profile.schema import Profile
from myoloop.profile.signal import Emg
from myoshared import codes
from myoshared.errors import MyoloopError

Q16, Q24 = 1 << 16, 1 << 24


def sections(profile: Profile) -> dict[str, list[dict[str, int]]]:
    for name in ("bai", "poyil"):
        enabled = getattr(profile, name).enabled
        if enabled and not profile.fatigue.enabled:
            raise MyoloopError(f"{name}.enabled: it needs fatigue.enabled")
        if profile.fatigue.method == name and not enabled:
            raise MyoloopError(f"fatigue.method: it needs {name}.enabled")
    rows = {}
    if profile.fatigue.enabled:
        rows["fatigue"] = [_fatigue(profile)]
    if profile.poyil.enabled:
        rows["poyil"] = [_poyil(profile)]
    if profile.bai.enabled:
        bank = wavelets.bank(profile)
        bands = [
            _band(profile, *band) for band in zip(bank.sections, bank.hz, bank.floors, strict=True)
        ]
        rows["bank"], rows["wavelet"] = ([band[n] for band in bands] for n in (0, 1))
        rows["bai_filters"] = [r for sos in wavelets.filters(profile) for r in quantise(sos, "bai")]
        rows["bai"] = [_bai(profile, emg, f"emg[{n}].bai") for n, emg in enumerate(profile.emg, 1)]
    return rows


def _band(profile: Profile, section: Floats, hz: float, floor: float) -> list[dict[str, int]]:
    """The numerator that a Cortex-M0 runs quickly has more gain, which the input makes up for."""
    row = quantise(section[None, :], "bai.bands")[0]
    b0 = (ONE + row["a2"] + 2) // 4
    excess = b0 / (section[0] * ONE)
    gain = math.floor(2**11 / max(excess, 1))
    if gain < 1:
        raise MyoloopError("band.low_hz: it is too low for Bai's bank at this rate")
    to_power = -math.log2((gain * excess) ** 2 * profile.sampling.tick_samples)
    scales = {"to_power": round(to_power * Q16), "floor": round(math.log2(floor) * Q16)}
    quick = {"b0": b0, "b1": 0, "b2": -b0, "a2": 4 * b0 - ONE}
    return [row | quick, {"mhz": round(1000 * hz), "gain": gain, **scales}]


def _fatigue(profile: Profile) -> dict[str, int]:
    table, ticks = profile.fatigue, profile.sampling.ticks
    if not profile.spectrum.enabled:
        raise MyoloopError("fatigue.enabled: it needs spectrum.enabled")
    return {
        "memory": profile.spectra_in(table.memory_s),
        "margin": round(table.margin_db / 10 * math.log2(10) * Q16),
        "theta": round(table.theta * 4096),
        "softmax_span": profile.spectra_in(table.softmax_smoothing_s),
        "baseline_ticks": ticks(table.baseline_s),
        "span_ticks": ticks(table.smoothing_s),
        **{f"level{n}": round(pct * 1000) for n, pct in enumerate(table.levels_pct, 2)},
        "grace_ticks": ticks(table.grace_s),
        "recovery": round(profile.sampling.tick_s / table.half_life_s * Q24),
        "method": codes.METHODS.index(table.method),
        "hysteresis": round(table.hysteresis_pct * 1000),
    }


def _poyil(profile: Profile) -> dict[str, int]:
    table = profile.poyil
    return {
        "window_ticks": profile.sampling.ticks(table.window_s),
        "skipped": table.skip,
        "baseline": table.baseline,
        "in_a_row": table.in_a_row,
        "deviations": round(table.deviations * 256),
        "least_fall": round(table.least_fall_pct / 100 * Q16),
    }


def _bai(profile: Profile, emg: Emg, place: str) -> dict[str, int]:
    table, fit = profile.bai, emg.bai
    if fit is None:
        raise MyoloopError(
            f"{place}: bai.enabled needs this fit; `myoloop analyze --save-profile` makes one "
            "from a recording that starts with a fresh ramp"
        )

    def log_power(power: float) -> int:
        return round(math.log2(power / design.resolution(profile, emg) ** 2) * Q16)

    def padded(prefix: str, values: tuple[float, ...], length: int) -> dict[str, int]:
        whole = np.pad(values, (0, length - len(values)))
        return {f"{prefix}{n}": round(value * Q16) for n, value in enumerate(whole)}

    return {
        "floor": log_power(fit.rest_power),
        "full_power": log_power(fit.full_power),
        "least_power": round(table.floor_pct / 100 * Q16),
        "low_mhz": round(1000 * fit.low_hz),
        "span_mhz": round(1000 * (fit.high_hz - fit.low_hz)),
        **padded("p", fit.polynomial, 4),
        "q_scale": round(fit.q_scale * Q16),
        **{f"level{n}": round(q * Q16) for n, q in enumerate(table.levels, 2)},
        "hysteresis": round(table.hysteresis * Q16),
        "maps_mvc": bool(fit.strength),
        **padded("mvc", fit.strength, 3),
    }
