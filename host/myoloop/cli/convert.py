from pathlib import Path
from typing import Annotated

import typer

from myoloop.cli import batch, common


def convert(
    file: Path,
    out: Annotated[Path, typer.Argument(help="A new .csv, .edf or .bdf file.")],
    rate: common.RateOption = None,
    remove_wander: Annotated[
        bool, typer.Option("--remove-wander", help="Take the slow drift out of the EMG channels.")
    ] = False,
) -> None:
    """Export a recording or a log."""
    from myoloop.recordings import export
    from myoloop.recordings.formats import read

    with batch.bar():
        recording = read(file, rate)
        if remove_wander:
            from myoloop.analysis.envelopes import without_wander

            recording = without_wander(recording)
        losses = export.write(recording, out)
    for warning in (*recording.warnings, *losses):
        common.complain(warning, "warning")
    common.say(f"Wrote {out}")
