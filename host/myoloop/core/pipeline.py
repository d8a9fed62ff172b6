"""The streaming API."""

from numpy.typing import ArrayLike

from myoloop.core import units
from myoloop.core.binding import Core
from myoloop.profile.packing import pack
from myoloop.profile.schema import Profile


class Pipeline:
    """The core, fed block by block. The results do not depend on where the blocks are cut.

    >>> import numpy as np
    >>> pipeline = Pipeline(Profile(emg=[{"name": "biceps"}]))
    >>> pipeline.process(np.zeros(25))["time_s"]
    array([0.01, 0.02])
    >>> pipeline.process(np.zeros(5))["biceps.envelope"]
    array([0.])
    """

    def __init__(self, profile: Profile) -> None:
        self.profile = profile
        self._core = Core(pack(profile))
        self._ticks = 0

    def process(self, block: ArrayLike) -> units.Columns:
        """Return the columns of timeline.csv for the ticks that `block` finishes.

        `block` is (samples, inputs) at the profile's rate, in each input's unit: EMG channels
        first, then auxiliary ones. A value that is not known yet is NaN.
        """
        output = self._core.process(units.to_counts(self.profile, block))
        columns = units.timeline(self.profile, output, self._ticks)
        self._ticks += len(output.records)
        return columns
