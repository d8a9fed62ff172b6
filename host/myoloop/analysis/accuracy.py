"""The core against its float twins.

Each twin starts from what the core gave that stage, so one tick that lands on the other side of
a threshold shows once, where it happens.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from myoloop.arrays import Counts, Flags, Floats
from myoloop.core import units
from myoloop.core.binding import Output
from myoloop.profile import design
from myoloop.profile.schema import Profile
from myoloop.profile.signal import Emg, Input
from myoloop.reference import cancellers, conditioning, control, fatigue, spectra
from myoshared import codes

# A step is one step of the 16-bit signal. Decisions may differ on 1% of the ticks.
BOUNDS = {
    "filtered": (1, "steps"),
    "cancelled": (2, "% RMS"),
    "hum_rms": (2, "% RMS"),
    "mains_hz": (0.05, "Hz"),
    "envelope": (1, "steps"),
    "rms": (3, "steps"),
    "power_db": (0.3, "dB"),
    "threshold_db": (0.1, "dB"),
    "mean_hz": (0.5, "Hz"),
    "median_hz": (0.5, "Hz"),
    "zcr_hz": (0.01, "Hz"),
    "softmax_hz": (0.5, "Hz"),
    "baseline_hz": (0.5, "Hz"),
    "fatigue_pct": (0.2, "points"),
    "angle_deg": (0.15, "deg"),
    "velocity_deg_s": (0.2, "deg/s"),
    "demand_nm": (0.1, "% of gain"),
    "torque_nm": (0.5, "% of the limit"),
}
DECISION_BOUND = (1, "% of ticks")


@dataclass(frozen=True)
class Deviation:
    channel: str
    output: str
    error: float
    bound: float
    unit: str

    @property
    def holds(self) -> bool:
        return self.error <= self.bound


def _largest(fixed: Floats, twin: Floats) -> float:
    if (np.isnan(fixed) != np.isnan(twin)).any():
        return np.inf
    return float(np.nanmax(np.abs(fixed - twin), initial=0))


def _differing(fixed: Floats, twin: Floats | Flags) -> float:
    return float(100 * np.mean(np.nan_to_num(fixed) != np.nan_to_num(twin)))


def compare(profile: Profile, counts: Counts, output: Output) -> list[Deviation]:
    """How far each output of each channel is from its twin, over the whole run."""
    found = []
    for index, emg in enumerate(profile.emg):
        check = _Channel(profile, emg, counts, output, index)
        for name, error in [*check.conditioning(), *check.quality(), *check.spectrum()]:
            found.append(Deviation(emg.name, name, error, *BOUNDS.get(name, DECISION_BOUND)))
    return found + compare_joints(profile, counts, output)


def compare_joints(profile: Profile, counts: Counts, output: Output) -> list[Deviation]:
    timeline, found = units.timeline(profile, output), []
    aux = {
        a.name: conditioning.by_tick(profile, counts[:, profile.column(a.name)]).mean(axis=1)
        * a.scale
        + a.offset
        for a in profile.aux
    }

    def effort(name: str | None) -> Floats:
        if name is None:
            return np.zeros(len(output.words))
        return control.effort(*(timeline[f"{name}.{part}"] for part in ("envelope", "rest", "mvc")))

    for joint in profile.joint:
        fixed = units.columns_of(timeline, joint.name)
        angle, velocity = control.motion(profile, joint, aux)
        demand = control.demand(profile, joint, effort(joint.agonist) - effort(joint.antagonist))
        armed = timeline["state"] == codes.STATES.index("armed")
        inputs = fixed["demand_nm"], fixed["angle_deg"], fixed["velocity_deg_s"]
        torque = control.torque(profile, joint, *inputs, armed)
        # The core counts whole mNm, so small joints are judged as if they had 2 Nm.
        errors = {
            "angle_deg": _largest(fixed["angle_deg"], angle),
            "velocity_deg_s": _largest(fixed["velocity_deg_s"], velocity),
            "demand_nm": 100 * _largest(fixed["demand_nm"], demand) / max(joint.gain_nm, 2),
            "torque_nm": 100 * _largest(fixed["torque_nm"], torque) / max(joint.max_nm, 2),
        }
        found += [Deviation(joint.name, name, e, *BOUNDS[name]) for name, e in errors.items()]
    return found


class _Channel:
    def __init__(
        self, profile: Profile, emg: Emg, counts: Counts, output: Output, index: int
    ) -> None:
        self.profile, self.emg = profile, emg
        self.step = design.resolution(profile, emg)
        self.fixed = units.channel_columns(profile, output, index)
        self.clean = units.clean_signal(profile, output, index)
        self.counts = counts[: len(self.clean)]

    def _raw(self, channel: Input) -> Floats:
        return self.counts[:, self.profile.column(channel.name)].astype(np.float64) * channel.scale

    def _filtered(self, channel: Input) -> Floats:
        step = design.resolution(self.profile, channel)
        return conditioning.band_pass(self.profile, self._raw(channel)) / step

    def _cleaning(self) -> Iterator[tuple[str, float]]:
        profile, fixed = self.profile, self.fixed
        twin, clean = self._filtered(self.emg), self.clean / self.step
        if not (profile.mains.enabled or self.emg.reference):
            # With a wide converter and a small range, a step is finer than the filters' rounding.
            yield (
                "filtered",
                _largest(clean, twin) * min(1, 2 ** design.shift(profile, self.emg) / 64),
            )
            return

        size = np.sqrt(np.mean(twin**2)) + 50  # rounding alone is half a step

        def share(difference: Floats) -> float:
            return float(100 * np.sqrt(np.mean(difference**2)) / size)

        if self.emg.reference:
            other = self._filtered(profile.inputs[profile.column(self.emg.reference)])
            twin = cancellers.cancel_reference(profile, twin, other)
        if profile.mains.enabled:
            twin, hum, hz = cancellers.cancel_mains(profile, twin)
            yield "hum_rms", share(fixed["hum_rms"] / self.step - hum)
            # With no hum there is no frequency to agree on.
            yield "mains_hz", _largest(fixed["mains_hz"][hum > size / 4], hz[hum > size / 4])
        yield "cancelled", share(clean - twin)

    def conditioning(self) -> Iterator[tuple[str, float]]:
        profile, fixed = self.profile, self.fixed
        yield from self._cleaning()
        level = conditioning.envelope(profile, self.clean)
        yield "envelope", _largest(fixed["envelope"], level) / self.step
        if profile.rms.enabled:
            yield "rms", _largest(fixed["rms"], conditioning.rms(profile, self.clean)) / self.step
        active = conditioning.activity(profile, self.emg, fixed["envelope"])
        yield "active", _differing(fixed["active"], active)

    def quality(self) -> Iterator[tuple[str, float]]:
        profile, emg, fixed, raw = self.profile, self.emg, self.fixed, self._raw(self.emg)
        if profile.quality.enabled:
            twins = {
                "flat": conditioning.flat(profile, raw),
                "clipped": conditioning.clipped(profile, emg, raw),
                "hum": fixed["hum_rms"]
                > np.maximum(design.onset(profile, emg), fixed["envelope"] / 2),
                "motion": conditioning.motion(profile, emg, raw, fixed["envelope"]),
            }
            yield from ((name, _differing(fixed[name], twin)) for name, twin in twins.items())

    def spectrum(self) -> Iterator[tuple[str, float]]:
        profile, fixed = self.profile, self.fixed
        if not profile.spectrum.enabled:
            return
        measured, strong = fixed["measured"] == 1, fixed["strong"] == 1
        hz, power = spectra.bin_frequencies(profile), spectra.powers(profile, self.clean, measured)
        shares = power / power.sum(axis=1, keepdims=True)
        yield "power_db", _largest(fixed["power_db"][measured], spectra.mean_log_power(power))

        used = strong if profile.spectrum.strong_only else measured
        span = profile.sampling.ticks(profile.spectrum.smoothing_s)
        for name, values in {
            "mean_hz": spectra.mean_frequency(shares[used[measured]], hz),
            "median_hz": spectra.median_frequency(shares[used[measured]], hz),
            "zcr_hz": spectra.crossing_rate(profile, self.clean)[used],
        }.items():
            yield name, _largest(fixed[name], spectra.held(spectra.smooth(values, span), used))
        if profile.fatigue.enabled:
            yield from self._fatigue(shares[strong[measured]], hz)

    def _fatigue(self, shares: Floats, hz: Floats) -> Iterator[tuple[str, float]]:
        profile, fixed = self.profile, self.fixed
        measured, strong = fixed["measured"] == 1, fixed["strong"] == 1
        threshold = spectra.held(fatigue.threshold(profile, fixed["power_db"][measured]), measured)
        yield "threshold_db", _largest(fixed["threshold_db"], threshold)
        passes = fixed["power_db"] >= fixed["threshold_db"] - profile.fatigue.margin_db
        yield "strong", _differing(fixed["strong"], passes)

        percent, baseline = fatigue.index(profile, shares, hz, self.emg.baseline_hz)
        for name, values in {
            "softmax_hz": fatigue.softmax_frequency(profile, shares, hz),
            "baseline_hz": baseline,
            "fatigue_pct": percent,
        }.items():
            yield name, _largest(fixed[name], spectra.held(values, strong))
        levels = fatigue.levels(profile, fixed["fatigue_pct"])
        yield "fatigue_level", _differing(fixed["fatigue_level"], levels)
