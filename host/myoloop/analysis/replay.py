"""The main job on the host: a recording through the core."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from myoloop.analysis import control, logs, summary
from myoloop.analysis.inputs import Inputs, prepare
from myoloop.arrays import Floats
from myoloop.core import units
from myoloop.core.binding import Core, Output
from myoloop.profile.packing import pack
from myoloop.profile.schema import Profile
from myoloop.recordings.recording import Recording

SUMMARY_FORMAT = 1


@dataclass(frozen=True)
class Analysis:
    profile: Profile
    """The profile that ran: the given one, or the one found from the recording."""
    timeline: units.Columns
    """The columns of timeline.csv, with NaN for unknown."""
    summary: dict[str, Any]
    """The content of summary.json."""
    signals: dict[str, Floats]
    """Each EMG channel after filtering and cancelling, at the profile's rate."""


def analyze(
    recording: Recording,
    profile: Profile | None = None,
    *,
    emg: Sequence[str | int] = (),
    mains: str | int | None = None,
) -> Analysis:
    """Run a recording through the core. With no profile, calibrate from the recording.
    A log has its own profile and its own outputs, which stand unless another argument is given.

    `emg` chooses channels by name, or by position from 1. `mains` is "auto", 50, 60 or "off";
    by default it is the profile's setting, or "auto" if there is no profile.
    """
    if recording.log and profile is None and not emg and mains is None:
        notes = ["These are the outputs that the log holds, under its own profile."]
        logged = Inputs(recording.log.header.profile, np.empty(0), notes, list(recording.warnings))
        return describe(recording, logged, logs.output(recording.log))
    inputs = prepare(recording, profile, emg, mains)
    output = Core(pack(inputs.profile)).process(units.to_counts(inputs.profile, inputs.frames))
    return describe(recording, inputs, output)


def describe(recording: Recording, inputs: Inputs, output: Output) -> Analysis:
    profile = inputs.profile
    timeline = units.timeline(profile, output)
    channels, signals, warnings = {}, {}, list(inputs.warnings)
    for index, emg in enumerate(profile.emg):
        entry = summary.summarise(profile, emg, units.columns_of(timeline, emg.name))
        channels[emg.name] = entry
        signals[emg.name] = units.clean_signal(profile, output, index)
        warnings += [f"{emg.name}: {concern}" for concern in summary.concerns(entry)]
    content: dict[str, Any] = {
        "format": SUMMARY_FORMAT,
        "source": recording.path.name if recording.path else None,
        "simulated": recording.log.header.simulated
        if recording.log
        else recording.format == "simulated",
        "duration_s": float(timeline["time_s"][-1]),
        "rate_hz": profile.sampling.rate_hz,
        "mains_hz": profile.mains.hz if profile.mains.enabled else None,
        "channels": channels,
        "notes": inputs.notes,
        "warnings": warnings,
    }
    if profile.joint:
        content["control"] = control.summarise(profile, timeline)
    return Analysis(profile, timeline, content, signals)
