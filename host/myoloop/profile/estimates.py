"""The force model, the moment model and the crosstalk filter as the core's integers."""

import math

import numpy as np

from myoloop.arrays import Floats
from myoloop.profile import design
from myoloop.profile.models import Crosstalk, Feature, Force, Moment, Muscle
from myoloop.profile.quantise import quantise
from myoloop.profile.schema import Profile
from myoloop.profile.signal import Filter
from myoshared import codes, layout
from myoshared.errors import MyoloopError

Q16, Q20, Q24 = 1 << 16, 1 << 20, 1 << 24
SETTLE_S = 0.2
LINEAR_SHAPE = -0.1
SPEED_S = {"deg/s": 0.02, "deg": 0.08}  # smoothing of the speed, for each kind of input


def feature_filter(profile: Profile, cutoff_hz: float) -> Floats:
    rate = 1 / profile.sampling.tick_s
    return design.edge(Filter(family="bessel"), 2, cutoff_hz, rate, high_pass=False)


def feature_step(profile: Profile, emg: str, kind: str) -> float:
    """What the core's smallest step of a feature is worth."""
    level = design.resolution(profile, profile.inputs[profile.column(emg)]) / (
        1 << layout.LEVEL_BITS
    )
    raw = 1e-3 if kind == "wavelet_hz" else math.sqrt(level) / 1024 if "sqrt" in kind else level
    return raw / 16


def feature_limit(force: Force, feature: Feature) -> float:
    """Curves are not trusted outside what they were fitted on."""
    return 1 if len(feature.weights) > 1 or force.hidden else 2


def activation_filter(muscle: Muscle) -> Floats:
    return np.array([[(1 - muscle.pole) ** 2, 0, 0, 1, -2 * muscle.pole, muscle.pole**2]])


def crosstalk_weights(profile: Profile) -> Floats:
    """A third-order Butterworth at the tick rate: four on its inputs, then three on its outputs."""
    from scipy import signal

    rate = 1 / profile.sampling.tick_s
    design.check_nyquist("envelope.cutoff_hz", 1.5 * profile.envelope.cutoff_hz, rate)
    b, a = signal.butter(3, profile.envelope.cutoff_hz, fs=rate)
    return np.concatenate([b, -a[1:]])


def sections(profile: Profile) -> dict[str, list[dict[str, int]]]:
    rows: dict[str, list[dict[str, int]]] = {}
    if profile.force:
        rows |= _force(profile, profile.force)
    if profile.moment:
        rows |= _moment(profile, profile.moment)
    if profile.crosstalk:
        rows["crosstalk"] = [_crosstalk(profile, profile.crosstalk)]
    return rows


def _force(profile: Profile, force: Force) -> dict[str, list[dict[str, int]]]:
    features, filters = [], {}
    for number, feature in enumerate(force.feature, 1):
        place = f"force.feature[{number}]"
        needs = {"rms": "rms", "wavelet_hz": "bai"}.get(feature.kind)
        if needs and not getattr(profile, needs).enabled:
            raise MyoloopError(f"{place}.kind: it needs {needs}.enabled")
        channel = profile.emg_index(feature.emg, f"{place}.emg")
        step, weights = (
            feature_step(profile, feature.emg, feature.kind),
            [*feature.weights, 0, 0, 0],
        )
        features.append(
            {
                "channel": channel,
                "kind": codes.FEATURES.index(feature.kind),
                "low": round(feature.low / step),
                "scale": min(round(2**36 * step / (feature.high - feature.low)), 2**31 - 1),
                "most": round(feature_limit(force, feature) * Q20),
                **{f"weight{n + 1}": round(weights[n] * Q20) for n in range(3)},
            }
        )
        if feature.cutoff_hz not in filters:
            filters[feature.cutoff_hz] = quantise(
                feature_filter(profile, feature.cutoff_hz), place
            )[0]
    names = ("slope", "bias", "weight")
    return {
        "force": [
            {"bias": round(force.bias * Q20), "settle_ticks": profile.sampling.ticks(SETTLE_S)}
        ],
        "feature": features,
        "feature_filters": [filters[feature.cutoff_hz] for feature in force.feature],
        "hidden": [
            {n: round(v * Q20) for n, v in zip(names, h, strict=True)} for h in force.hidden
        ],
    }


def _moment(profile: Profile, moment: Moment) -> dict[str, list[dict[str, int]]]:
    angle = profile.aux_in(moment.angle, ("deg",), "moment.angle")
    places = [(muscle, f"moment.muscle[{n}]") for n, muscle in enumerate(moment.muscle, 1)]
    config = {
        "input": profile.column(angle.name),
        "scale": round(math.radians(angle.scale) * 2**28),
        "offset": round(math.radians(angle.offset - moment.middle_deg) * Q16),
        "least": round(math.radians(moment.min_deg - moment.middle_deg) * Q16),
        "most": round(math.radians(moment.max_deg - moment.middle_deg) * Q16),
        "bias": round(1000 * moment.bias_nm),
        "stiffness": round(1000 * moment.stiffness_nm_rad),
    }
    return {
        "moment": [config],
        "muscle": [_muscle(profile, *pair) for pair in places],
        "muscle_filters": [quantise(activation_filter(m), place)[0] for m, place in places],
    }


def _muscle(profile: Profile, muscle: Muscle, place: str) -> dict[str, int]:
    channel = profile.emg_index(muscle.emg, f"{place}.emg")
    return {
        "channel": channel,
        "strong": design.level(profile, profile.emg[channel], muscle.strong, f"{place}.strong"),
        "delay": round(muscle.delay_ms / profile.sampling.tick_ms),
        "shape": round(-muscle.shape * math.log2(math.e) * Q16) * (muscle.shape < LINEAR_SHAPE),
        # A muscle shortens by its arm for each radian that it turns the joint.
        "length0": round(muscle.length * Q16),
        "length1": round(-muscle.arm_m / muscle.fibre_m * Q16),
        "length2": round(-muscle.arm_slope_m / 2 / muscle.fibre_m * Q16),
        "moment0": round(1000 * muscle.force_n * muscle.arm_m),
        "moment1": round(1000 * muscle.force_n * muscle.arm_slope_m),
        "simple": muscle.simple is not None,
        **{f"k{n}": round(k * Q16) for n, k in enumerate(muscle.simple or [0] * 5, 1)},
    }


def _crosstalk(profile: Profile, table: Crosstalk) -> dict[str, int]:
    source, sampling = (
        profile.aux_in(table.movement, tuple(SPEED_S), "crosstalk.movement"),
        profile.sampling,
    )
    is_angle, names = source.unit == "deg", table.emg or [emg.name for emg in profile.emg]
    return {
        "channels": sum({1 << profile.emg_index(name, "crosstalk.emg") for name in names}),
        "input": profile.column(source.name),
        "scale": round(1000 * source.scale * 256 / (sampling.tick_s if is_angle else 1)),
        "offset": 0 if is_angle else round(1000 * source.offset),
        "is_angle": is_angle,
        "blend": round((1 - math.exp(-sampling.tick_s / SPEED_S[source.unit])) * Q24),
        "still": round(1000 * table.still_deg_s),
        "grace_ticks": sampling.ticks(table.grace_ms / 1000),
        "lead_ticks": round(table.lead_ms / sampling.tick_ms),
        "keep": round((1 - sampling.tick_s / table.memory_s) ** layout.RLS_TICKS * Q24),
        **{f"w{n}": round(weight * Q24) for n, weight in enumerate(crosstalk_weights(profile))},
    }
