"""The commands that prepare a board or talk to one."""

import shutil
from pathlib import Path
from typing import Annotated, Literal

import typer

from myoloop.cli import common
from myoshared.errors import MyoloopError


def example(
    name: Literal["knee", "elbow"],
    out: Annotated[Path | None, typer.Option(metavar="P", help="Default: NAME.toml.")] = None,
) -> None:
    """Write an example profile to edit."""
    from myoloop import files

    out = out or Path(f"{name}.toml")
    if out.exists():
        raise MyoloopError(f"{out} exists; give another --out")
    with files.replacing(out) as temporary:
        shutil.copyfile(common.example_path(name), temporary)
    common.say(f"Wrote {out}")


def flash(
    profile: Annotated[Path, typer.Option(metavar="P", help="A profile in TOML.")],
    port: common.PortOption = None,
    bundle: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the files here instead of to a board.")
    ] = None,
    board: Annotated[
        Literal["pico", "pico2", "pyboard"] | None, typer.Option(help="Default: the profile's.")
    ] = None,
) -> None:
    """Install the controller on a board, and test it there."""
    from rich.console import Console

    from myoloop.firmware import bundle as bundles
    from myoloop.firmware import install, repl
    from myoloop.link.connection import find_port

    if port and bundle:
        raise MyoloopError("give --port or --bundle, not both")
    settings = common.load_profile(profile)
    assert settings
    if board and settings.board:
        settings = settings.changed(board={"name": board})
    built = bundles.build(settings)
    if bundle:
        bundles.write(built, bundle)
        common.say(f"Wrote {bundle}: copy its content to the root of the board's flash.")
        return

    with Console(stderr=True).status("connecting") as status, repl.connect(find_port(port)) as link:
        report = install.install(link, built, status.update)
        link.reset()
    for name in report.kept:
        common.say(f"The board's own {name.rpartition('.')[0]} is now {name}.")
    common.say(
        f"Installed. The self-test matches the host bit for bit.\n"
        f"The core's worst tick took {report.core_us / 1000:.2f} ms; with the drivers, expect "
        f"{report.tick_us / 1000:.1f} of {settings.sampling.tick_ms} ms.\n"
        "The board restarts disarmed. Unplug the computer before you put electrodes on."
    )


def record(
    out: Annotated[Path, typer.Option(metavar="LOG", help="A new file.")],
    port: common.PortOption = None,
    seconds: common.SecondsOption = None,
) -> None:
    """Log a running board, until Ctrl-C or for some seconds."""
    from contextlib import suppress

    from rich.console import Console
    from rich.progress import BarColumn, Progress

    from myoloop import files
    from myoloop.link import recorder
    from myoloop.link.connection import Connection, find_port

    files.require_new(out)
    columns = BarColumn(), "{task.completed:.1f} s", "{task.description}"
    bar = Progress(*columns, console=Console(stderr=True), transient=True)
    task = bar.add_task("waiting for the board", total=seconds)
    with Connection(find_port(port)) as link, bar, suppress(KeyboardInterrupt):

        def show(done_s: float, state: str) -> None:
            bar.update(task, completed=done_s, description=f"{state}, {link.lost} lost")

        recorder.record(link, lambda: files.create(out), seconds, show)
    if not out.exists():
        raise MyoloopError("stopped before the board answered")
    common.say(
        f"Recorded {bar.tasks[0].completed:.1f} s to {out}: "
        f"{link.lost} frame(s) lost, {link.reconnections} reconnection(s)."
    )


def disarm(port: common.PortOption = None) -> None:
    """Disarm a running board. Only its button can arm it again."""
    from myoloop.link import recorder
    from myoloop.link.connection import Connection, find_port

    with Connection(find_port(port)) as link:
        common.say(f"The board's state: {recorder.disarm(link)}")
