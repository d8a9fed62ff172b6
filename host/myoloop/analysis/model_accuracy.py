"""The force and moment models and the crosstalk filter against their float twins."""

from collections.abc import Iterator

import numpy as np

from myoloop.analysis.bounds import Deviation, aux_means, judged, largest
from myoloop.arrays import Counts, Floats
from myoloop.core import units
from myoloop.core.binding import Output
from myoloop.profile import design
from myoloop.profile.schema import Profile
from myoloop.reference import conditioning, estimates


def compare_models(profile: Profile, counts: Counts, output: Output) -> list[Deviation]:
    return [judged(*found) for found in _errors(profile, counts, output)]


def _rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))


def _errors(profile: Profile, counts: Counts, output: Output) -> Iterator[tuple[str, str, float]]:
    timeline, aux = units.timeline(profile, output), aux_means(profile, counts)
    signals = {e.name: units.clean_signal(profile, output, n) for n, e in enumerate(profile.emg)}
    if model := profile.force:
        error = largest(timeline["force"], estimates.force(profile, model, signals))
        yield "model", "force", 100 * error / abs(model.peak - model.rest)
    if hill := profile.moment:
        envelopes = {emg.name: timeline[f"{emg.name}.envelope"] for emg in profile.emg}
        twin = estimates.moment(hill, envelopes, aux[hill.angle], profile.sampling.tick_ms)
        yield "model", "moment_nm", 100 * largest(timeline["moment_nm"], twin) / hill.peak_nm
    if table := profile.crosstalk:
        still = estimates.stillness(profile, table, aux[table.movement])
        for emg in (emg for emg in profile.emg if profile.is_gated(emg)):
            level, hz = estimates.crosstalk(profile, table, emg, signals[emg.name], still)
            size = _rms(conditioning.envelope(profile, signals[emg.name])) + design.rest(
                profile, emg
            )
            yield (
                emg.name,
                "gated_envelope",
                100 * _rms(timeline[f"{emg.name}.envelope"] - level) / size,
            )
            yield emg.name, "cutoff_hz", _rms(timeline[f"{emg.name}.cutoff_hz"] - hz)
