"""The causal bank that stands in for Bai's wavelet transform, and the filters after it."""

from dataclasses import dataclass

import numpy as np

from myoloop.arrays import Floats
from myoloop.profile import design
from myoloop.profile.schema import Profile
from myoloop.profile.signal import Filter

CUTOFFS_HZ = (1.5, 0.8, 0.2)  # for MF and P, for R, and for Q
_QUALITY = 3.0  # a Morlet wavelet's centre over its half-power width


@dataclass(frozen=True)
class Bank:
    hz: Floats
    sections: Floats
    """One band-pass for each band."""
    floors: Floats
    """What one level of the scalogram comes to in each band."""


def bank(profile: Profile) -> Bank:
    """Bands are even in log frequency, and Bai's scales are even in period. A gain of 1/f makes
    the one sum like the other.
    """
    rate = profile.sampling.rate_hz
    hz = np.geomspace(profile.band.low_hz, 0.8 * design.high_hz(profile), profile.bai.bands)
    sections = np.array([design.resonator(f, _QUALITY, rate, notch=False) for f in hz])
    sections[:, :3] *= (hz[0] / hz)[:, None]
    return Bank(hz, sections, hz[0] / hz)


def filters(profile: Profile) -> list[Floats]:
    rate = 1 / profile.sampling.tick_s
    return [design.edge(Filter(family="bessel"), 4, hz, rate, high_pass=False) for hz in CUTOFFS_HZ]
