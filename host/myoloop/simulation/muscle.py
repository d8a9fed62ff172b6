"""A pool of motor units that gives EMG and force.

Units are recruited by size, and fire faster as the drive rises. Each firing adds an action
potential to the EMG and a twitch to the force. Slower conduction stretches the potentials in time.
"""

import numpy as np
from scipy import signal

from myoloop.arrays import Floats

STEP_S = 0.01
_UNITS = 100
_LAST_THRESHOLD = 0.6  # the drive that recruits the largest unit
_RATES_HZ = (8.0, 35.0)
_TWITCH_S = 0.04
_POTENTIAL_S = 0.05  # holds the widest potential at half the fresh conduction velocity


class Muscle:
    """`width_ms` sets the potentials' width, and so the fresh spectrum: 2.2 is near 90 Hz."""

    def __init__(
        self,
        rate_hz: int,
        seed: int,
        max_rms_uv: float = 600,
        width_ms: float = 2.2,
        step_s: float = STEP_S,
    ) -> None:
        self._rate, self._step = rate_hz, round(rate_hz * step_s)
        self._step_s = step_s
        self._random = random = np.random.default_rng(seed)
        rank = np.linspace(0, 1, _UNITS)
        self._thresholds = _LAST_THRESHOLD * 40 ** (rank - 1)
        self._twitches = 30**rank
        self._phases = random.uniform(size=_UNITS)

        # Large units conduct faster. Deep ones look smaller and wider from the skin.
        depth = random.uniform(size=_UNITS)
        self._widths = width_ms / 1000 * (0.7 + 0.6 * depth) / (0.95 + 0.1 * rank)
        self._mixes = random.uniform(0, 2 * np.pi, _UNITS)
        sizes = np.sqrt(self._twitches) * (1.5 - depth)
        full = self._firing_rates(np.ones(1))[0]
        self._sizes = sizes * max_rms_uv / np.sqrt(np.sum(full * sizes**2 * self._widths))

        self._drives = np.linspace(0, 1, 400)
        self._forces = self._firing_rates(self._drives) @ self._twitches
        self._tail = np.zeros(round(_POTENTIAL_S * rate_hz))
        self._twitch_state = np.zeros(2)

    def vary(self, seed: int) -> None:
        """The same muscle from here on fires by other chances."""
        self._random = np.random.default_rng([seed, int(self._random.integers(2**32))])

    def _firing_rates(self, drive: Floats) -> Floats:
        excess = (drive[:, None] - self._thresholds) / (1 - self._thresholds)
        return np.where(excess > 0, _RATES_HZ[0] + excess * (_RATES_HZ[1] - _RATES_HZ[0]), 0)

    def run(self, effort: Floats, slowing: Floats) -> tuple[Floats, Floats]:
        """Take one value every `step_s`, and return the EMG in uV and the force at those steps.

        Effort and force are shares of the fresh maximum. `slowing` is the share of conduction
        velocity that is lost, up to 0.5.
        """
        parts = [
            self._run(effort[start : start + 500], slowing[start : start + 500])
            for start in range(0, len(effort), 500)
        ]
        return np.concatenate([p[0] for p in parts]), np.concatenate([p[1] for p in parts])

    def _run(self, effort: Floats, slowing: Floats) -> tuple[Floats, Floats]:
        drive = np.interp(effort * self._forces[-1], self._forces, self._drives) * (effort > 0)
        advance = self._firing_rates(drive) * self._step_s
        advance *= self._random.gamma(5, 1 / 5, advance.shape)  # intervals vary by about 20%
        phases = self._phases + advance.cumsum(axis=0)
        self._phases = phases[-1] % 1
        steps, units = np.nonzero(np.floor(phases) > np.floor(phases - advance + 1e-12))
        late = 1 - phases[steps, units] % 1 / advance[steps, units]
        return (
            self._emg(len(effort), (steps + late) * self._step, units, slowing[steps]),
            self._force(np.bincount(steps, self._twitches[units], len(effort)).astype(float)),
        )

    def _emg(self, steps: int, times: Floats, units: np.ndarray, slowing: Floats) -> Floats:
        length = len(self._tail)
        at = times.astype(int)[:, None] + np.arange(length)
        widths = self._widths[units] / (1 - slowing)
        x = ((at - times[:, None]) / self._rate - _POTENTIAL_S / 2) / widths[:, None]
        # A mix of the first two derivatives of a Gaussian, each of unit energy.
        mix = self._mixes[units, None]
        shapes = (1.062 * np.cos(mix) * x + 0.867 * np.sin(mix) * (1 - x**2)) * np.exp(-(x**2) / 2)
        count = steps * self._step
        weights = (shapes * self._sizes[units, None]).ravel()
        emg = np.bincount(at.ravel(), weights, count + length + 1).astype(np.float64)
        emg[:length] += self._tail
        self._tail = emg[count : count + length]
        return emg[:count]

    def _force(self, twitches: Floats) -> Floats:
        pole = np.exp(-self._step_s / _TWITCH_S)
        force, self._twitch_state = signal.lfilter(
            [(1 - pole) ** 2],
            [1, -2 * pole, pole**2],
            twitches / self._step_s / self._forces[-1],
            zi=self._twitch_state,
        )
        return np.asarray(force)
