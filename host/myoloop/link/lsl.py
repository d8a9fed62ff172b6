"""Publishes samples, outputs and markers on Lab Streaming Layer."""

import secrets
from types import ModuleType
from typing import Any

import numpy as np

from myoloop.arrays import Floats
from myoloop.core import units
from myoloop.core.binding import Core
from myoloop.link.live import Block
from myoloop.profile.packing import pack
from myoloop.profile.schema import Profile
from myoshared.errors import MyoloopError

_BUFFERED_S = 30  # for a listener that stalls; older samples are dropped


def library() -> ModuleType:
    try:
        import pylsl
    except ImportError:
        raise MyoloopError("LSL needs the `lsl` extra: pip install '.[lsl]'") from None
    except RuntimeError as error:
        raise MyoloopError(f"the `lsl` extra cannot load liblsl: {error}") from None
    return pylsl  # type: ignore[no-any-return]


class Outlets:
    """The streams myoloop-raw, myoloop-outputs and myoloop-markers."""

    def __init__(self, profile: Profile, *, simulated: bool) -> None:
        self._lsl, self._profile, self._simulated = library(), profile, simulated
        self._source = secrets.token_hex(4)
        nothing = Core(pack(profile)).process(np.empty((0, len(profile.inputs)), np.int32))
        columns = dict.fromkeys(units.timeline(profile, nothing), "")
        sampling = profile.sampling
        self._raw = self._outlet(
            "raw", "EMG", {i.name: i.unit for i in profile.inputs}, sampling.rate_hz
        )
        self._outputs = self._outlet("outputs", "Features", columns, 1 / sampling.tick_s)
        self._markers = self._outlet("markers", "Markers", {"marker": ""}, 0)

    def _outlet(self, name: str, kind: str, channels: dict[str, str], rate_hz: float) -> Any:
        number = "double64" if rate_hz else "string"
        info = self._lsl.StreamInfo(
            f"myoloop-{name}", kind, len(channels), rate_hz, number, f"{self._source}-{name}"
        )
        info.desc().append_child_value("simulated", str(self._simulated).lower())
        described = info.desc().append_child("channels")
        for label, unit in channels.items():
            channel = described.append_child("channel")
            channel.append_child_value("label", label)
            channel.append_child_value("unit", unit)
        return self._lsl.StreamOutlet(info, max_buffered=_BUFFERED_S)

    def push(self, block: Block, timeline: units.Columns) -> None:
        """The block's last sample is stamped with the time at which it arrived."""
        now = self._lsl.local_clock()
        rows: list[tuple[Any, Floats]] = [
            (self._raw, block.values(self._profile)),
            (self._outputs, np.column_stack(list(timeline.values()))),
        ]
        for outlet, values in rows:
            outlet.push_chunk(np.ascontiguousarray(values), now)

    def mark(self, text: str) -> None:
        self._markers.push_sample([text])
