"""A report for the terminal, in 80 columns."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from operator import attrgetter

from rich import box
from rich.console import Console
from rich.table import Table

from analysis.clinical.catalogue import CATALOGUE, GROUPS, Metric
from analysis.clinical.norms import norm_for
from analysis.clinical.person import Person
from analysis.clinical.reach import why_not_followed
from analysis.recording import SIDES, in_words
from analysis.report import Measure, Report

# Of bouts, turns and freezes; a day has hundreds.
MAX_ROWS = 20

# For each field, its heading and format.
_STRIDE_COLUMNS = {
    "foot": ("Foot", ""),
    "start_s": ("Start\ns", ".2f"),
    "length_m": ("Length\nm", ".2f"),
    "speed_m_s": ("Speed\nm/s", ".2f"),
    "stance_time_s": ("Stance\ns", ".2f"),
    "swing_time_s": ("Swing\ns", ".2f"),
    "max_clearance_m": ("Lift\nm", "z.3f"),
    "kind": ("Kind", ""),
    "excluded": ("Left out as", ""),
}
_BOUT_COLUMNS = {
    "start_s": ("From\ns", ".1f"),
    "end_s": ("To\ns", ".1f"),
    "stride_count": ("Strides", "d"),
    "distance_m": ("Distance\nm", ".1f"),
    "speed_m_s": ("Speed\nm/s", ".2f"),
    "stride_length_m": ("Stride length\nm", ".2f"),
    "cadence_steps_min": ("Cadence\nsteps/min", ".0f"),
}
_TURN_COLUMNS = {
    "start_s": ("From\ns", ".1f"),
    "angle_deg": ("To the left\ndeg", "+.0f"),
    "duration_s": ("Duration\ns", ".1f"),
    "rate_deg_s": ("Rate\ndeg/s", ".0f"),
    "steps": ("Steps", "d"),
    "distance_m": ("Distance\nm", ".1f"),
    "excluded": ("Left out as", ""),
}
_FREEZE_COLUMNS = {
    "start_s": ("From\ns", ".1f"),
    "duration_s": ("Duration\ns", ".1f"),
    "kind": ("Kind", ""),
    "situation": ("Situation", ""),
    "excluded": ("Left out as", ""),
}


def print_report(report: Report, person: Person, console: Console, *, strides: bool) -> None:
    sensors = " and ".join(map(in_words, report.placements)).replace(" and ", ", ", len(report.placements) - 2)
    steady = sum(stride.excluded is None for stride in report.strides)
    console.print(f"{sensors.capitalize()}, {report.duration_s:,.0f} s: {len(report.strides)} strides, {steady} steady")
    for warning in report.warnings:
        console.print(f"Warning: {warning.message}", style="yellow")
    # A brisk Up and Go has its time, and too few steps in a row for a stride.
    if not (report.strides or report.freezing or report.summary.get("tug_time_s")):
        return
    _section(console, "Findings, to support a clinician; they are no diagnosis", _findings(report))
    console.print()
    console.print(_metrics(report, person))
    if withheld := _withheld(report):
        _section(console, "Not given", _list(withheld))
    if report.angle_curves:
        _section(console, "The zero of the joint angles", _list(_zeros(report)))
    for title, items, columns in (
        ("Suspected freezes", report.freezing, _FREEZE_COLUMNS),
        ("Bouts", report.bouts, _BOUT_COLUMNS),
        ("Turns", report.turns, _TURN_COLUMNS),
    ):
        if items:
            part = f": the first {MAX_ROWS} of {len(items):,}; --json gives all" if len(items) > MAX_ROWS else ""
            _section(console, title + part, _rows(items[:MAX_ROWS], columns))
    if strides:
        _section(console, "Strides", _rows(report.strides, _STRIDE_COLUMNS))


def _section(console: Console, title: str, body: Table) -> None:
    console.print(f"\n{title}", style="bold")
    console.print(body)


def _list(lines: Sequence[str]) -> Table:
    table = Table.grid(padding=(0, 1))
    for line in lines:
        table.add_row("-", line)
    return table


def _findings(report: Report) -> Table:
    lines = [f"{finding.code} ({finding.severity}): {finding.message}" for finding in report.findings]
    unjudged = any(warning.code in ("few_strides", "poor_signal") for warning in report.warnings)
    return _list(lines or ["Not looked for: see the warning above." if unjudged else "None."])


def _zeros(report: Report) -> list[str]:
    joints: dict[str, list[str]] = {}
    for curve in report.angle_curves:
        joints.setdefault(curve.zero, []).append(f"{curve.side} {curve.joint}")
    return [f"{', '.join(names).capitalize()}: {zero}" for zero, names in joints.items()]


def _metrics(report: Report, person: Person) -> Table:
    table = Table("Metric", box=box.SIMPLE_HEAD, show_edge=False, padding=0)
    for title in ("Both", "95 % CI", "SD", "Left", "Right", "Norm"):
        table.add_column(title, justify="right", no_wrap=True)
    measures = {(measure.key, measure.side): measure for measure in report.metrics}
    given = {measure.key for measure in report.metrics if measure.value is not None}
    for group, metrics in groupby((m for m in CATALOGUE.values() if m.key in given), attrgetter("group")):
        table.add_row(GROUPS[group], style="bold")
        for metric in metrics:
            both, norm = measures[metric.key, "both"], norm_for(metric.key, person)
            table.add_row(
                f" {metric.label}, {metric.unit}" if metric.unit else f" {metric.label}",
                _cell(metric, both),
                _span(metric, both.ci_low, both.ci_high),
                _number(metric, both.sd),
                *(_cell(metric, measures.get((metric.key, side))) for side in ("left", "right")),
                _span(metric, norm.low, norm.high) if norm else "",
            )
    return table


def _number(metric: Metric, value: float | None) -> str:
    return "" if value is None else f"{value:z.{metric.decimals}f}"


def _cell(metric: Metric, measure: Measure | None) -> str:
    return (_number(metric, measure.value) or "-") if measure else ""


def _span(metric: Metric, low: float | None, high: float | None) -> str:
    return "" if low is None else f"{_number(metric, low)}..{_number(metric, high)}"


def _withheld(report: Report) -> list[str]:
    """A line for each reason, with what it leaves without a value. A foot without a sensor is named once."""
    labels: dict[str, list[str]] = {}
    for key, measures in groupby(report.metrics, attrgetter("key")):
        reasons = {measure.side: measure.reason for measure in measures if measure.reason}
        if "both" in reasons:
            labels.setdefault(reasons["both"], []).append(CATALOGUE[key].label)
            continue
        for reason in dict.fromkeys(reasons.values()):
            sides = [side for side in reasons if reasons[side] == reason]
            whole = reason in (why_not_followed(report, side) for side in SIDES)
            names = " and ".join(sides)
            label = f"All of the {names} side" if whole else f"{CATALOGUE[key].label} ({names})"
            labels.setdefault(reason, []).append(label)
    return [f"{', '.join(dict.fromkeys(names))}: {reason}" for reason, names in labels.items()]


def _rows(items: Sequence[object], columns: Mapping[str, tuple[str, str]]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for title, style in columns.values():
        table.add_column(title, justify="right" if style else "left")
    for item in items:
        cells = ((getattr(item, name), style) for name, (_, style) in columns.items())
        table.add_row(*("-" if value is None else format(value, style) for value, style in cells))
    return table
