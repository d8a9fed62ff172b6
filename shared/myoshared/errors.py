"""The one kind of error that users are meant to see."""


class MyoloopError(ValueError):
    """Bad input or a missing tool. The message names the cause and, where it can, the cure."""
