"""Biometrics DataLog text exports."""

import re

import numpy as np

from myoloop.recordings import grid
from myoloop.recordings.recording import Channel, Recording
from myoshared.errors import MyoloopError

_CHANNEL = re.compile(r"(?m)^\W*Channel \d+: '(.*?)', (\d+) values, [^:\n]*: ([^,.\n]+)(.*)$")
_RATE = re.compile(r"to (\d+) samples per second")


def is_datalog(text: str) -> bool:
    return "File Name:" in text[:200] and _CHANNEL.search(text[:2000]) is not None


def read(text: str) -> Recording:
    """The file states its rate only where a slower channel was brought up to it."""
    described, table = _CHANNEL.findall(text[:10_000]), grid.parse(text)
    if len(table.columns) < len(described):
        raise MyoloopError(
            f"it names {len(described)} channels, but has {len(table.columns)} columns"
        )
    stated = _RATE.search(text[:10_000])
    channels, warnings = [], table.warnings
    for (name, count, unit, rest), column in zip(described, table.columns, strict=False):
        known = np.flatnonzero(~np.isnan(column))
        samples = column[: known[-1] + 1 if len(known) else 0]
        if len(samples) < int(count) and not _RATE.search(rest):
            warnings += (f"The file is truncated: {name} has {len(samples)} of {count} values.",)
        channels.append(Channel(name, unit, float(stated[1]) if stated else None, samples))
    return Recording("biometrics", tuple(channels), warnings)
