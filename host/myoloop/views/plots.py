"""The report's figures. No text of the user's goes in them: Bokeh would read $$ as TeX."""

from typing import Any

import numpy as np
from bokeh.models import HoverTool, Range1d
from bokeh.models.annotations.geometry import BoxAnnotation
from bokeh.models.annotations.legends import Legend
from bokeh.palettes import Blues256
from bokeh.plotting import figure
from scipy import signal as dsp

from myoloop.arrays import Floats, runs
from myoloop.core.units import QUALITY_BITS, Columns
from myoloop.profile.control import Joint
from myoloop.profile.schema import Profile
from myoloop.reference import wavelets
from myoshared import codes

MAX_POINTS = 4000
BLUE, ORANGE, GREEN, GREY, RED = "#0b62a4", "#d9730d", "#2a9d78", "#a9b4bf", "#b3261e"


def new_figure(height: int, y_label: str, x_range: Range1d, x_label: str = "Time (s)") -> Any:
    plot: Any = figure(
        height=height,
        sizing_mode="stretch_width",
        x_range=x_range,
        x_axis_label=x_label,
        y_axis_label=y_label,
        tools="xpan,xbox_zoom,reset,save",
        active_drag="xbox_zoom",
        min_border_left=80,
    )
    plot.add_layout(Legend(orientation="horizontal", border_line_alpha=0, spacing=16), "above")
    plot.legend.padding = 0
    plot.legend.click_policy = "hide"
    plot.axis.axis_label_text_font_style = "normal"
    plot.grid.grid_line_color = "#eef1f4"
    plot.toolbar.logo = None
    return plot


def line(plot: Any, x: Floats, y: Floats, label: str, colour: str, **style: Any) -> None:
    """A line of at most MAX_POINTS, whose value shows under the pointer."""
    step = -(-len(x) // MAX_POINTS) or 1
    x32, y32 = x[::step].astype(np.float32), y[::step].astype(np.float32)
    drawn = plot.line(x32, y32, legend_label=label, color=colour, **{"line_width": 1.6, **style})
    tips = [(label, "@y"), ("at", "@x{0.00}")]
    plot.add_tools(HoverTool(renderers=[drawn], tooltips=tips, visible=False))


def spans(plot: Any, flags: Floats, tick_s: float, low: float, high: float, **style: Any) -> None:
    """A box over each stretch of ticks at which `flags` is 1."""
    step = -(-len(flags) // (4 * MAX_POINTS))
    merged = np.add.reduceat(flags == 1, np.arange(0, len(flags), step)) > 0
    edges = np.array(runs(merged), float).reshape(-1, 2) * step * tick_s
    plot.quad(left=edges[:, 0], right=edges[:, 1], bottom=low, top=high, **style)


def signal(profile: Profile, times: Floats, columns: Columns, clean: Floats, view: Range1d) -> Any:
    plot = new_figure(260, "EMG", view)
    starts = np.arange(0, len(clean), -(-len(clean) // MAX_POINTS))
    low, high = np.minimum.reduceat(clean, starts), np.maximum.reduceat(clean, starts)
    top = 1.05 * (max(high.max(), -low.min()) or 1)
    plot.y_range = Range1d(start=-top, end=top)
    style = {"color": GREEN, "alpha": 0.12, "line_alpha": 0, "legend_label": "contraction"}
    spans(plot, columns["active"], profile.sampling.tick_s, -top, top, **style)
    # The extremes of each stretch keep every peak that a full trace would show.
    x = np.repeat(starts / profile.sampling.rate_hz, 2).astype(np.float32)
    y = np.column_stack([low, high]).ravel().astype(np.float32)
    plot.line(x, y, color=GREY, legend_label="filtered signal")
    line(plot, times, columns["envelope"], "envelope", BLUE)
    return plot


def frequencies(times: Floats, columns: Columns, view: Range1d) -> Any:
    plot = new_figure(220, "Frequency (Hz)", view)
    hidden = np.where(columns["measured"] == 1, 0, np.nan)
    line(plot, times, columns["mean_hz"] + hidden, "mean", ORANGE)
    line(plot, times, columns["median_hz"] + hidden, "median", BLUE)
    line(plot, times, columns["softmax_hz"], "soft-max", GREEN, line_dash="dashed")
    return plot


def fatigue(profile: Profile, times: Floats, columns: Columns, view: Range1d) -> Any:
    plot = new_figure(220, "Fatigue (%)", view)
    starts = profile.fatigue.levels_pct
    plot.y_range = Range1d(start=0, end=1.15 * max(starts[-1], np.nanmax(columns["fatigue_pct"])))
    for start in starts:
        plot.add_layout(BoxAnnotation(bottom=start, fill_color=RED, fill_alpha=0.06, line_alpha=0))
    line(plot, times, columns["fatigue_pct"], "fall of the spectrum", RED, line_width=2.4)
    return plot


def quality(profile: Profile, columns: Columns, view: Range1d) -> Any:
    plot = new_figure(140, "", view)
    plot.y_range = Range1d(start=-0.6, end=len(QUALITY_BITS) - 0.4)
    plot.yaxis.ticker = list(range(len(QUALITY_BITS)))
    plot.yaxis.major_label_overrides = dict(enumerate(QUALITY_BITS))
    for row, name in enumerate(QUALITY_BITS):
        colour = GREY if name == "hum" else ORANGE
        spans(plot, columns[name], profile.sampling.tick_s, row - 0.3, row + 0.3, color=colour)
    return plot


def intent(profile: Profile, classes: Floats, count: int, view: Range1d) -> Any:
    plot = new_figure(100 + 20 * count, "Intent", view)
    plot.y_range = Range1d(start=count + 0.6, end=0.4)
    plot.yaxis.ticker = list(range(1, count + 1))
    for row in range(1, count + 1):
        flags = (classes == row - 1).astype(float)
        spans(plot, flags, profile.sampling.tick_s, row - 0.35, row + 0.35, color=BLUE)
    return plot


def spectra(profile: Profile, columns: Columns, clean: Floats) -> Any:
    """The first and the last fifth of the contractions, each with an area of 1."""
    rate = profile.sampling.rate_hz
    plot = new_figure(
        240, "Share of power a Hz", Range1d(start=0, end=min(500, rate / 2)), "Frequency (Hz)"
    )
    working = clean[np.repeat(columns["measured"] == 1, profile.sampling.tick_samples)]
    fifth = len(working) // 5
    for part, label, colour in (working[:fifth], "first", BLUE), (working[-fifth:], "last", RED):
        hz, power = dsp.welch(part, rate, nperseg=rate // 8, nfft=rate // 2)
        line(
            plot, hz, power / (np.trapezoid(power, hz) or 1), f"{label} fifth", colour, line_width=2
        )
    return plot


def torque(profile: Profile, timeline: Columns, columns: Columns, view: Range1d) -> Any:
    plot, times = new_figure(240, "Torque (Nm)", view), timeline["time_s"]
    top = 1.15 * max(1, np.nanmax(np.abs(columns["demand_nm"])))
    low = min(-0.1 * top, 1.15 * np.nanmin(columns["demand_nm"]))
    plot.y_range = Range1d(start=low, end=top)
    for state, colour in ("armed", GREEN), ("fault", RED):
        flags = (timeline["state"] == codes.STATES.index(state)).astype(float)
        style = {"color": colour, "alpha": 0.1, "line_alpha": 0, "legend_label": state}
        spans(plot, flags, profile.sampling.tick_s, low, top, **style)
    line(plot, times, columns["demand_nm"], "asked for", GREY)
    line(plot, times, columns["torque_nm"], "allowed", BLUE, line_width=2)
    return plot


def angle(joint: Joint, times: Floats, columns: Columns, view: Range1d) -> Any:
    plot = new_figure(200, "Angle (deg)", view)
    for limit in joint.min_deg, joint.max_deg:
        plot.line(times[[0, -1]], [limit] * 2, color=RED, line_dash="dashed", legend_label="range")
    line(plot, times, columns["angle_deg"], "angle", BLUE)
    return plot


def level(times: Floats, values: Floats, label: str, view: Range1d) -> Any:
    plot = new_figure(180, label, view)
    plot.y_range = Range1d(start=0, end=1.15 * max(1, np.nanmax(values)))
    line(plot, times, values, label.lower(), BLUE, line_width=2)
    return plot


def bai(profile: Profile, times: Floats, columns: Columns, view: Range1d) -> Any:
    plot = level(times, columns["bai_q"], "Q", view)
    for start in profile.bai.levels:
        plot.add_layout(BoxAnnotation(top=start, fill_color=RED, fill_alpha=0.06, line_alpha=0))
    return plot


def scalogram(profile: Profile, columns: Columns, clean: Floats, view: Range1d) -> Any:
    """Each column is the mean of a few instants, drawn on a logarithmic frequency axis."""
    plot, (width, instants) = new_figure(240, "Frequency (Hz)", view), (500, 4)
    at = np.linspace(0, len(clean) - 1, width * instants).astype(int)
    energy = wavelets.scalogram(clean, profile.sampling.rate_hz, at)
    energy *= (columns["measured"][at // profile.sampling.tick_samples] == 1)[:, None]
    octaves = np.linspace(np.log2(10), np.log2(400), 100)
    scales = np.log2(wavelets.SCALE_HZ[::-1])
    means = energy.reshape(width, instants, -1).mean(axis=1)
    image = np.array([np.interp(octaves, scales, row[::-1]) for row in means]).T
    shades = np.sqrt(image / (np.percentile(image, 99.5) or 1)).clip(0, 1)
    seconds = len(clean) / profile.sampling.rate_hz
    plot.image(
        [(255 * shades).astype(np.uint8)],
        0,
        octaves[0],
        seconds,
        np.ptp(octaves),
        palette=Blues256[::-1],
    )
    marks = {float(np.log2(hz)): str(hz) for hz in (10, 25, 50, 100, 200, 400)}
    plot.y_range = Range1d(start=octaves[0], end=octaves[-1])
    plot.yaxis.ticker, plot.yaxis.major_label_overrides = list(marks), marks
    plot.grid.visible = False
    return plot


def cycle(mean: Floats, sd: Floats) -> Any:
    plot = new_figure(220, "Envelope", Range1d(start=0, end=100), "Cycle (%)")
    percent = np.linspace(0, 100, len(mean))
    plot.varea(percent, (mean - sd).clip(0), mean + sd, color=BLUE, alpha=0.15, legend_label="SD")
    line(plot, percent, mean, "mean", BLUE, line_width=2)
    return plot
