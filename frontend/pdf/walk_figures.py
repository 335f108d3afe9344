"""A walk's figures, from the same numbers as the charts of its page."""

from collections.abc import Sequence
from itertools import groupby
from math import ceil
from typing import Any

from analysis.clinical.catalogue import Metric
from frontend.charts.scales import Axis
from frontend.metrics import KEY_METRICS
from frontend.pdf.blocks import Block, Plots, Section
from frontend.pdf.plot import Place, Plot
from frontend.walk.over_time import over_time_chart
from frontend.walk.profile import profile_section
from frontend.walk.quantities import Row
from frontend.wording import counted
from gaitweb.results.models import Analysis, Session
from gaitweb.results.profiles import mean_profiles

# More marks than this are a blot in a figure that is 8 cm wide.
MAX_MARKS = 400
# Beyond this, the time axis is in minutes, unless it shows freezes or cues, which are listed in seconds.
MAX_AXIS_S = 300

_TIMING = ("step_time_s", "stance_ratio")


def profile_figures(analysis: Analysis, baseline: Sequence[Session]) -> list[Block]:
    profile = profile_section(analysis.profiles, mean_profiles(walk.analysis for walk in baseline if walk.analysis))
    if not profile:
        return []
    across, up = (Axis.of(*profile["chart"][name]) for name in ("forward_range", "height_range"))
    plot = Plot("Height", "m", across, up, "Forward, m")
    count = len(profile["chart"]["feet"])
    feet, behind = profile["rows"][:count], profile["rows"][count:]
    for foot, points in behind:
        plot.line(foot["side"], [(forward, height) for forward, height, _ in points], "dashed")
    for foot, points in feet:
        upper = [(forward, height + sd) for forward, height, sd in points]
        plot.area(foot["side"], [*upper, *((forward, height - sd) for forward, height, sd in reversed(points))])
    for foot, points in feet:
        line = [(forward, height) for forward, height, _ in points]
        plot.line(foot["side"], line, "strong")
        plot.marks(foot["side"], line[::10])
    legend = [(foot["side"], f"{foot['label']}, {foot['stride_count']:,} strides") for foot, _ in feet]
    legend += [("baseline", f"Baseline, {counted(len(baseline), 'walk')}")] if behind else []
    lead = "The sensor's mean path, seen from the side, with a band of one SD. The height is drawn enlarged."
    return [Section("Stride profile", lead), Plots([plot], legend)]


def stride_figures(analysis: Analysis, strides: list[Row], metrics: list[Metric]) -> list[Block]:
    shown = [metric for metric in metrics if metric.key in KEY_METRICS]
    # Where lengths or clearances are not measured, timing takes their place.
    shown += [metric for metric in metrics if metric.key in _TIMING][: len(shown) % 2]
    chart = over_time_chart(analysis, strides, shown)
    if not chart or not shown:
        return []
    thinning = ceil(len(strides) / chart["every"] / MAX_MARKS)
    every = thinning * chart["every"]
    lead = f"The marks are one stride in {every}; the lines are of all steady strides." if every > 1 else ""
    legend = list(chart["sides"].items())
    legend += [("hollow", "Left out of the means"), ("line", "Local mean"), ("norm", "Norm")]
    legend += [("freeze", "Suspected freeze")] if chart["freezes"] else []
    legend += [("cue", "Metronome")] if chart["cues"] else []
    plots = [_over_time(chart, index, thinning) for index in range(len(shown))]
    return [Section("Stride by stride", lead), Plots(plots, legend)]


def _over_time(chart: dict[str, Any], index: int, thinning: int) -> Plot:
    metric = chart["metrics"][index]
    unit, unit_s = ("s", 1) if chart["duration"] <= MAX_AXIS_S or chart["freezes"] or chart["cues"] else ("min", 60)
    across = Axis.of(0, chart["duration"] / unit_s)

    def places(series: dict[str, Any]) -> list[Place | None]:
        pairs = zip(series["times"], series["values"][index], strict=True)
        return [None if value is None else (time_s / unit_s, value) for time_s, value in pairs]

    plot = Plot(metric["label"], metric["unit"], across, Axis.of(*metric["range"]), f"Time, {unit}")
    if metric["norm"]:
        plot.band(*metric["norm"])
    plot.aside = "Uncalibrated" if metric["uncalibrated"] else ""
    for look, stretches in (("cue", chart["cues"]), ("freeze", chart["freezes"])):
        for start_s, end_s in stretches:
            plot.stretch(look, start_s / unit_s, end_s / unit_s)
    for group in chart["groups"]:
        mark = "hollow" if group["excluded"] else group["side"]
        plot.marks(mark, filter(None, places(group)[::thinning]), size=0.65)
    for means in chart["means"]:
        for _, run in groupby(places(means), key=bool):
            plot.line(means["side"], filter(None, run))
    return plot
