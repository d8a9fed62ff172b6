"""Surface EMG to activity and fatigue, by the same fixed-point core that runs on the board.

>>> import myoloop
>>> result = myoloop.analyze(myoloop.read("curls.csv"))  # doctest: +SKIP
>>> result.summary["channels"]  # doctest: +SKIP
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from myoshared.errors import MyoloopError

if TYPE_CHECKING:
    from myoloop.analysis.replay import analyze
    from myoloop.core.pipeline import Pipeline
    from myoloop.profile.schema import Profile
    from myoloop.recordings.formats import read

__all__ = ["MyoloopError", "Pipeline", "Profile", "analyze", "read"]

# Imported on first use, so that `myoloop --help` does not wait for SciPy.
_HOMES = {
    "analyze": "myoloop.analysis.replay",
    "Pipeline": "myoloop.core.pipeline",
    "Profile": "myoloop.profile.schema",
    "read": "myoloop.recordings.formats",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'myoloop' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
