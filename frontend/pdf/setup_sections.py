"""The parts of a walk's report that only some sensors give: its timeline, suspected freezes and joint angles."""

from collections.abc import Mapping

from django.utils.text import capfirst

from frontend import wording
from frontend.charts.scales import Axis
from frontend.metrics import Measured
from frontend.pdf.blocks import Block, Cell, Column, Facts, Lanes, Paragraph, Plots, Rows, Section
from frontend.pdf.plot import Place, Plot
from frontend.walk.figures import figures
from frontend.walk.joints import Curve, JointFigure, edge_of, joints_of_walk
from frontend.walk.timeline import freezes_of, timeline_section
from frontend.wording import counted
from gaitweb.results.models import Analysis

MAX_FREEZES = 60

_FREEZE_COLUMNS = (
    Column("No.", 6),
    Column("Start, s", 10, "right"),
    Column("Lasts, s", 10, "right"),
    Column("", 6),
    Column("Kind", 28),
    Column("Situation", 24),
    Column("", 16),
)


def timeline(analysis: Analysis, every: Mapping[str, Measured]) -> list[Block]:
    drawn, freezes = timeline_section(analysis.parts, analysis.duration_s), freezes_of(analysis.parts)
    if drawn is None:
        return []
    grey = " What is grey was excluded." if drawn.has_excluded else ""
    if not freezes:
        return [Section("Timeline", f"When there was walking.{grey}"), Lanes(drawn)]
    totals = figures(every.values(), "freezing")
    known = [(each.metric.label, wording.quantity(each.metric, each.value)) for each in totals.known] if totals else []
    rows = [
        [
            Cell(str(number)),
            *(Cell(wording.fixed(freeze[name], 1)) for name in ("start_s", "duration_s")),
            Cell(),
            Cell(freeze["kind"]),
            Cell(freeze["situation"]),
            Cell(after="Excluded" if freeze["excluded"] else ""),
        ]
        for number, freeze in enumerate(freezes[:MAX_FREEZES], 1)
    ]
    cut = f" The first {len(rows)} of {len(freezes):,} are listed." if len(rows) < len(freezes) else ""
    heading = Section("Suspected freezing", f"Suspected from the signal alone.{grey}{cut}")
    unknown = [Paragraph(reason, True) for reason in totals.reasons] if totals else []
    return [heading, Lanes(drawn), *([Facts(known)] if known else []), Rows(_FREEZE_COLUMNS, rows), *unknown]


def joint_angles(analysis: Analysis, every: Mapping[str, Measured]) -> list[Block]:
    joints = joints_of_walk(analysis, every)
    if joints is None:
        return []
    legend = [*((side, side.capitalize()) for side in joints.sides), ("norm", f"Healthy, ± 1 SD ({joints.source})")]
    columns = [
        Column("Range, deg (the mean curve's least and most)", 5),
        *(Column(side.capitalize(), 4, key=side) for side in joints.sides),
        Column("Healthy", 3, key="norm"),
    ]
    rows = [
        [
            Cell(figure.joint.capitalize()),
            *(next((_range(own) for own in figure.curves if own["side"] == side), Cell()) for side in joints.sides),
            _range(figure.healthy),
        ]
        for figure in joints.figures
    ]
    return [
        Section("Joint angles", "The mean of the steady strides, with a band of one SD."),
        Plots([_joint_plot(figure) for figure in joints.figures], legend, abreast=3),
        Rows(columns, rows),
        *(Paragraph(f"The zero{f', {which}' if which else ''}. {capfirst(way)}", True) for which, way in joints.zeros),
    ]


def _range(curve: Curve) -> Cell:
    whole, least, most = (wording.fixed(curve[name], 0) for name in ("range_deg", "least_deg", "most_deg"))
    strides = f", {counted(curve['stride_count'], 'stride')}" if "side" in curve else ""
    return Cell(whole, after=f"({least} to {most}){strides}", strong="side" in curve)


def _joint_plot(figure: JointFigure) -> Plot:
    unit = f"{figure.positive.lower()}, deg"
    plot = Plot(figure.joint.capitalize(), unit, Axis.of(0, 100), Axis.of(*figure.axis_range), "Gait cycle, %")
    plot.area("norm", _outline(figure.healthy))
    for curve in figure.curves:
        plot.area(curve["side"], _outline(curve))
    for curve in figure.curves:
        line = list(enumerate(curve["mean_deg"]))
        plot.line(curve["side"], line, "strong")
        plot.marks(curve["side"], line[10:-1:20], size=0.8)
    return plot


def _outline(curve: Curve) -> list[Place]:
    return [*enumerate(edge_of(curve, 1)), *reversed(list(enumerate(edge_of(curve, -1))))]
