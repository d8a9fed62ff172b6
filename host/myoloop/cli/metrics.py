import json
from typing import Annotated

import typer

from myoloop.cli import common


def metrics(
    wearers: Annotated[int, typer.Option(min=1, max=100, help="Simulated wearers to average.")] = 4,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Score every fatigue metric against a simulator's known fatigue."""
    from rich.console import Console
    from rich.progress import track

    from myoloop.analysis import contest
    from myoloop.simulation.trials import CONDITIONS

    names = track(CONDITIONS, "simulating", console=Console(stderr=True), transient=True)
    table = {name: contest.errors(name, range(100, 100 + wearers)) for name in names}
    scored = [metric for metric in table["even effort"] if all(metric in t for t in table.values())]
    table["mean"] = {m: sum(t[m] for t in table.values()) / len(table) for m in scored}
    if as_json:
        print(json.dumps({"simulated": True, "rmse_points": table}, indent=2))
        return
    common.say(
        "Simulated. RMS error in points of conduction slowing, after each metric's own fit.\n"
    )
    common.say(f"| {'Metric':24} | " + " | ".join(table) + " |")
    common.say(f"|{'-' * 26}|" + "|".join("-" * (len(name) + 2) for name in table) + "|")
    for metric in sorted(scored, key=lambda m: (m == contest.UNFITTED, table["mean"][m])):
        cells = (f"{errors[metric]:{len(name)}.1f}" for name, errors in table.items())
        common.say(f"| {metric:24} | " + " | ".join(cells) + " |")
