"""WAV files, as audio interfaces and Backyard Brains recorders write them."""

import io
import re

import numpy as np

from myoloop.recordings.recording import Channel, Recording
from myoshared.errors import MyoloopError


def read(data: bytes) -> Recording:
    """Samples are shares of full scale, so a file reads the same at any bit depth."""
    import soundfile

    try:
        with soundfile.SoundFile(io.BytesIO(data)) as file:
            samples = file.read(dtype="float64", always_2d=True)
            rate, subtype, log = float(file.samplerate), file.subtype, file.extra_info
    except soundfile.LibsndfileError as error:
        raise MyoloopError(f"the WAV file is truncated or damaged: {error.error_string}") from None

    warnings: tuple[str, ...] = ()
    sizes = re.search(r"data : (\d+) \(should be (\d+)\)", log)
    if sizes and int(sizes[1]) > int(sizes[2]):
        seconds = len(samples) / rate
        warnings = (f"The file is truncated: it ends after {seconds:.1f} s, before it should.",)
    bits = re.fullmatch(r"PCM_\D?(\d+)", subtype)
    limits = (-1.0, 1 - 2.0 ** (1 - int(bits[1]))) if bits else None
    channels = tuple(
        Channel("", "FS", rate, np.ascontiguousarray(column), limits=limits) for column in samples.T
    )
    return Recording("wav", channels, warnings)
