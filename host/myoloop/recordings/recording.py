"""What every reader returns."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Self

from myoloop.arrays import Floats
from myoshared.errors import MyoloopError

if TYPE_CHECKING:
    from myoloop.link.log import Log

_VOLTS = {"v": 1.0, "volt": 1.0, "volts": 1.0, "mv": 1e-3, "uv": 1e-6, "\u03bcv": 1e-6}


@dataclass(frozen=True, eq=False)
class Channel:
    name: str
    unit: str
    rate_hz: float | None
    """None if the file does not say."""
    samples: Floats
    """NaN where the file has a gap."""
    sensor: str = ""
    """The kind of sensor, if the file says."""
    limits: tuple[float, float] | None = None
    """The converter's lowest and highest value, if the file says."""
    nominal_volts: float | None = None
    """Volts at the skin in one count, for a sensor whose gain is fixed."""

    @property
    def volts(self) -> float | None:
        """Volts in one of the channel's units, if that is known."""
        return self.nominal_volts or _VOLTS.get(self.unit.casefold())


@dataclass(frozen=True, eq=False)
class Recording:
    format: str
    channels: tuple[Channel, ...]
    warnings: tuple[str, ...] = ()
    """What the reader had to leave out or assume."""
    path: Path | None = None
    log: "Log | None" = None
    """All that a board logged beside these inputs."""

    def channel(self, key: str | int) -> Channel:
        """Find a channel by its name, with or without its unit, or by its position from 1."""
        text = str(key).strip()
        for fold in (str, str.casefold):
            for channel in self.channels:
                if fold(text) in (fold(channel.name), fold(f"{channel.name} ({channel.unit})")):
                    return channel
        if text.isdecimal() and 1 <= int(text) <= len(self.channels):
            return self.channels[int(text) - 1]
        listing = ", ".join(f"{n} {c.name!r}" for n, c in enumerate(self.channels[:40], 1))
        raise MyoloopError(f"there is no channel {text!r}; the channels are {listing}")

    def joined(self, other: "Recording") -> Self:
        """With another recording's channels after its own. Both start at the same moment."""
        channels = with_unique_names(self.channels + other.channels)
        return replace(self, channels=channels, warnings=self.warnings + other.warnings, log=None)

    def at_rate(self, rate_hz: float) -> Self:
        """The same samples, taken to be at the given rate."""
        if not (math.isfinite(rate_hz) and rate_hz > 0):
            raise MyoloopError(f"a rate must be a positive number of Hz, not {rate_hz:g}")
        stated = max(channel.rate_hz or 0 for channel in self.channels) or rate_hz
        warnings = self.warnings
        if not math.isclose(stated, rate_hz, rel_tol=0.01):
            warnings += (f"The file's rate is {stated:g} Hz, but {rate_hz:g} Hz was given.",)
        channels = tuple(
            replace(channel, rate_hz=rate_hz * ((channel.rate_hz or stated) / stated))
            for channel in self.channels
        )
        return replace(self, channels=channels, warnings=warnings, log=None)


def with_unique_names(channels: tuple[Channel, ...]) -> tuple[Channel, ...]:
    """Name the nameless by position, and number a name that repeats."""
    taken: dict[str, Channel] = {}
    for position, channel in enumerate(channels, 1):
        base = " ".join(channel.name.split())[:180] or f"ch{position}"
        name, copy = base, 1
        while name in taken:
            copy += 1
            name = f"{base}_{copy}"
        taken[name] = replace(channel, name=name)
    return tuple(taken.values())
