"""How a simulated muscle tires and recovers."""

_TIRING = 0.015  # share of its capacity that a fully driven muscle loses a second
_RECOVERY = 0.01  # share of its loss that a resting one regains a second
_SLOWING = 0.5  # conduction slows by this share of the lost capacity


class Endurance:
    """It can hold about 16% of its strength for ever, and 50% for a little over a minute.

    `pace` speeds both tiring and recovery up. At 0 the muscle stays fresh.
    """

    def __init__(self, pace: float = 1) -> None:
        self._pace = pace
        self.capacity = 1.0

    @property
    def slowing(self) -> float:
        return _SLOWING * (1 - self.capacity)

    def step(self, effort: float, seconds: float) -> float:
        """Take an effort as a share of the fresh strength, and return the drive that it needs."""
        drive = min(1, effort / self.capacity)
        gain = _RECOVERY * (1 - self.capacity) * (1 - drive) - _TIRING * drive * self.capacity
        self.capacity += self._pace * seconds * gain
        return drive
