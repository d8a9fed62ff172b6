"""One HTML file that works offline: what happened, in words, above the plots."""

from dataclasses import dataclass
from typing import Any

import jinja2
import numpy as np
from bokeh.embed import components
from bokeh.models import Range1d
from bokeh.resources import Resources

from myoloop.analysis.replay import Analysis
from myoloop.arrays import Floats
from myoloop.core import units
from myoloop.profile.control import Joint
from myoloop.profile.toml import render as render_profile
from myoloop.views import plots, tables, words


@dataclass(frozen=True)
class Panel:
    title: str
    caption: str
    plot: Any


def template(name: str) -> jinja2.Template:
    pages = jinja2.Environment(loader=jinja2.PackageLoader("myoloop.views", ""), autoescape=True)
    return pages.get_template(name)


def library() -> str:
    return Resources(mode="inline", components=["bokeh"], log_level="warn").render_js()


def render(analysis: Analysis, true_fatigue_pct: Floats | None = None) -> str:
    """`true_fatigue_pct` is a simulation's loss of conduction velocity at each tick."""
    summary = analysis.summary
    view = Range1d(start=0, end=summary["duration_s"], bounds="auto")
    panels = {joint.name: _joint_panels(analysis, joint, view) for joint in analysis.profile.joint}
    if estimates := _estimate_panels(analysis, view):
        panels[""] = estimates
    for name in summary["channels"]:
        panels[name] = _panels(analysis, name, view, true_fatigue_pct)
    script, divs = components([panel.plot for group in panels.values() for panel in group])
    return template("report.html").render(
        tables={name: tables.of_channel(entry) for name, entry in summary["channels"].items()},
        movement=words.movement(summary["movement"]) if summary["movement"] else None,
        summary=summary,
        sentences={name: words.sentences(name, summary) for name in summary["channels"]},
        control=words.control(summary["control"]) if "control" in summary else [],
        level_names=words.LEVEL_NAMES,
        panels=panels,
        divs=list(reversed(divs)),
        profile=render_profile(analysis.profile),
        library=library(),
        script=script,
    )


def _estimate_panels(analysis: Analysis, view: Range1d) -> list[Panel]:
    panels, force = [], analysis.profile.force
    for column, title, unit in (
        ("force", "Force", force and force.unit),
        ("moment_nm", "Moment", "Nm"),
    ):
        if column in analysis.timeline:
            plot = plots.new_figure(240, title, view)
            plots.line(
                plot, analysis.timeline["time_s"], analysis.timeline[column], "estimate", plots.BLUE
            )
            panels.append(
                Panel(title, f"From the profile's model. Unit: {unit or 'as fitted'}.", plot)
            )
    if intent := analysis.profile.intent:
        caption = "; ".join(f"{n}: {label}" for n, label in enumerate(intent.labels, 1))
        plot = plots.intent(analysis.profile, analysis.timeline["intent"], len(intent.labels), view)
        panels.append(Panel("Intent", caption, plot))
    return panels


def _joint_panels(analysis: Analysis, joint: Joint, view: Range1d) -> list[Panel]:
    timeline, columns = analysis.timeline, units.columns_of(analysis.timeline, joint.name)
    caption = f"The supervisor allows none unless armed, and never over {joint.max_nm:g} Nm."
    panels = [
        Panel("Torque", caption, plots.torque(analysis.profile, timeline, columns, view)),
        Panel(
            "Angle",
            "Torque fades out as it drives the joint toward either end of its range.",
            plots.angle(joint, timeline["time_s"], columns, view),
        ),
    ]
    if joint.damping_nm_s_deg:
        plot = plots.level(timeline["time_s"], timeline["resistance_pct"], "Resistance (%)", view)
        panels.append(Panel("Resistance", "As a share of the wearer's most.", plot))
    elif joint.fatigue_gain_pct:
        plot = plots.level(timeline["time_s"], columns["gain"], "Gain", view)
        panels.append(Panel("Gain", "The factor that fatigue puts on the assistance.", plot))
    return panels


def _panels(analysis: Analysis, name: str, view: Range1d, truth: Floats | None) -> list[Panel]:
    profile, times, clean = analysis.profile, analysis.timeline["time_s"], analysis.signals[name]
    columns = units.columns_of(analysis.timeline, name)
    unit = analysis.summary["channels"][name]["unit"] or "as in the file"
    panels = [
        Panel(
            "Signal and contractions",
            f"Unit: {unit}. Drag across a plot to zoom them all.",
            plots.signal(profile, times, columns, clean, view),
        )
    ]
    if cycles := analysis.summary["channels"][name]["cycle"]:
        caption = f"The mean and the SD of {cycles['count']} cycles, each from {cycles['start']}."
        panels.append(
            Panel(
                "Over a cycle",
                caption,
                plots.cycle(np.array(cycles["mean"]), np.array(cycles["sd"])),
            )
        )
    if not np.isnan(columns["fatigue_pct"]).all():
        plot = plots.fatigue(profile, times, columns, view)
        if truth is not None:
            plots.line(
                plot, times, truth[: len(times)], "simulated truth", "black", line_dash="dotted"
            )
            plot.y_range.end = max(plot.y_range.end, 1.1 * truth.max())
        starts = ", ".join(f"{pct:g}%" for pct in profile.fatigue.levels_pct)
        caption = f"Levels 2, 3 and 4 start at {starts}. The value holds between contractions."
        panels.append(Panel("Fatigue", caption, plot))
    if np.nansum(columns["measured"]):
        caption = "While the muscle works. They fall as its fibres conduct more slowly."
        panels.append(Panel("Frequencies", caption, plots.frequencies(times, columns, view)))
    if np.nansum(columns["measured"]) * profile.sampling.tick_s >= 2.5:
        caption = "Of the time spent contracting. Fatigue moves the curve to the left."
        panels.append(Panel("Spectrum", caption, plots.spectra(profile, columns, clean)))
        caption = "Morlet wavelets at 196 scales. Darker is more energy; rests are left blank."
        panels.append(Panel("Scalogram", caption, plots.scalogram(profile, columns, clean, view)))
    if not np.isnan(columns["bai_q"]).all():
        caption = "It is 1.6 in a fresh muscle at its hardest, and falls with fatigue."
        fit = profile.emg[profile.column(name)].bai
        if fit and sum(fit.polynomial[1:]) <= 0:
            caption = (
                "Disregard it here. It needs a mean frequency that rises with power in the fresh "
                "muscle, and this one's did not."
            )
        panels.append(Panel("Bai's Q", caption, plots.bai(profile, times, columns, view)))
    if profile.quality.enabled:
        caption = "Marks show trouble. Hum is cancelled; flat and moving stretches are skipped."
        panels.append(Panel("Signal quality", caption, plots.quality(profile, columns, view)))
    return panels
