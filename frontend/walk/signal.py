"""A window of the raw signal, reduced to what its pixels can show, with the events that were found in it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from django import forms

from analysis.conditioning.clock import MAX_BRIDGED_GAP_S, MAX_BRIDGED_TRUNK_GAP_S, max_gap_s
from analysis.exclusion import ON_REQUEST
from analysis.recording import FEET, SHANKS, THIGHS, Floats, Placement, in_words
from frontend import wording
from gaitweb.results.angles import angles_within
from gaitweb.results.models import Analysis
from gaitweb.results.signal_cache import AXES, Sensor

MAX_PIXELS = 4000
# In a longer window the events' marks would run together.
MAX_EVENTS_WINDOW_S = 90

# What the chart can show at a time: both sides of one segment, or the joint angles.
SEGMENTS: dict[str, tuple[Placement, ...]] = {
    "feet": (*FEET.values(),),
    "shanks": (*SHANKS.values(),),
    "thighs": (*THIGHS.values(),),
    "lower_back": ("lower_back",),
}
ANGLES = "joint_angles"

_STRIDE_FIELDS = ("foot", "start_s", "end_s", "foot_off_s", "excluded")

Lines = dict[str, list[float | None]]


class WindowForm(forms.Form):
    start_s = forms.FloatField(min_value=-1e9, max_value=1e9)
    end_s = forms.FloatField(min_value=-1e9, max_value=1e9)
    pixels = forms.IntegerField(min_value=1, max_value=MAX_PIXELS)
    axis = forms.ChoiceField(choices=[(axis, axis) for axis in AXES])
    shown = forms.ChoiceField(choices=[(name, name) for name in (*SEGMENTS, ANGLES)])

    def clean(self) -> None:
        if not self.errors and self.cleaned_data["end_s"] <= self.cleaned_data["start_s"]:
            self.add_error("end_s", "Give an end after the start.")


def signal_choices(analysis: Analysis) -> list[tuple[str, str, bool]]:
    """A name, a label, and whether it is shown first, as are the sensors that gave the strides."""
    worn = {*analysis.parts["placements"], *(s["placement"] for s in analysis.parts.get("sensors", ()) if s["samples"])}
    names = [name for name, places in SEGMENTS.items() if worn.intersection(places)]
    names += [ANGLES] if analysis.angle_blocks.exists() else []
    return [(name, wording.code_in_words(name), name == analysis.setup) for name in names]


def signal_window(
    analysis: Analysis,
    sensors: Mapping[Placement, Sensor],
    start_s: float,
    end_s: float,
    pixels: int,
    axis: str,
    shown: str,
) -> dict[str, Any]:
    events = _Events(analysis, start_s, end_s)
    if shown == ANGLES:
        drawn = [
            {"side": side, "label": f"{side.capitalize()} {joint}", **own, **events.of(side)}
            for (side, joint), own in _angle_lines(analysis, start_s, end_s, pixels).items()
        ]
    else:
        drawn = [
            {"side": (side := wording.side_of(place)), "label": in_words(place).capitalize()}
            | lines(sensors[place], start_s, end_s, pixels, axis, max_gap_s(place))
            | events.of(side)
            for place in SEGMENTS[shown]
            if place in sensors
        ]
    return {"marked": events.marked, "signals": drawn}


class _Events:
    def __init__(self, analysis: Analysis, start_s: float, end_s: float) -> None:
        self.start_s, self.end_s, self.marked = start_s, end_s, end_s - start_s <= MAX_EVENTS_WINDOW_S
        strides = analysis.strides.filter(end_s__gte=start_s, start_s__lte=end_s).order_by("start_s")
        self.strides = list((strides if self.marked else strides.filter(excluded=ON_REQUEST)).values(*_STRIDE_FIELDS))
        names = ["parts__freezing", "parts__clock_offset_s", *(["parts__steps"] if self.marked else [])]
        freezes, offset_s, *steps = Analysis.objects.values_list(*names).get(pk=analysis.pk)
        self.freezes, self.offset_s, self.steps = freezes or [], offset_s or 0.0, steps[0] if steps else []

    def of(self, side: str) -> dict[str, Any]:
        """The lower back has both feet's events, and a leg also has those whose side is not known."""
        strides, steps = (
            [each for each in rows if side == "both" or each["foot"] in (side, None)]
            for rows in (self.strides, self.steps)
        )
        earlier_s = self.offset_s if side == "right" else 0.0
        freezes = [(each["start_s"] - earlier_s, each["end_s"] - earlier_s, each["excluded"]) for each in self.freezes]
        freezes = [each for each in freezes if each[1] >= self.start_s and each[0] <= self.end_s]
        return {
            "contacts_s": self._within([step["time_s"] for step in steps]),
            "foot_offs_s": self._within([stride["foot_off_s"] for stride in strides]) if self.marked else [],
            "excluded_s": _spans([stride for stride in strides if stride["excluded"] == ON_REQUEST])
            + [[start_s, end_s] for start_s, end_s, excluded in freezes if excluded],
            "freezes_s": [[start_s, end_s] for start_s, end_s, excluded in freezes if not excluded],
        }

    def _within(self, times_s: list[float | None]) -> list[float]:
        return [time_s for time_s in times_s if time_s is not None and self.start_s <= time_s <= self.end_s]


def lines(
    sensor: Sensor, start_s: float, end_s: float, pixels: int, axis: str, gap_s: float = MAX_BRIDGED_GAP_S
) -> Lines:
    """Every sample, or each pixel's least and greatest where they are many, so that no peak is lost. None is a gap."""
    return _joined(sensor.blocks(start_s, end_s, axis), np.linspace(start_s, end_s, pixels + 1), gap_s)


def _angle_lines(analysis: Analysis, start_s: float, end_s: float, pixels: int) -> dict[tuple[str, str], Lines]:
    """By side and joint."""
    blocks = ((block.time_s, block.joints) for block in angles_within(analysis, start_s, end_s))
    found = _joined(blocks, np.linspace(start_s, end_s, pixels + 1), MAX_BRIDGED_TRUNK_GAP_S)
    return {
        (side, joint): {"time_s": found["time_s"], "angle_deg": found[name]}
        for joint in ("hip", "knee", "ankle")
        for side in FEET
        if (name := f"{side}_{joint}_deg") in found
    }


def _joined(blocks: Iterable[tuple[Floats, Mapping[str, np.ndarray]]], edges_s: Floats, gap_s: float) -> Lines:
    """A block at a time, so that a day's samples are never in memory together."""
    found: Lines = defaultdict(list)
    until_s = np.inf
    for time_s, columns in blocks:
        if len(time_s):
            gap = [None] if time_s[0] - until_s > gap_s else []
            for name, values in _reduced(time_s, columns, edges_s, gap_s).items():
                found[name] += gap + values
            until_s = time_s[-1]
    return found


def _reduced(time_s: Floats, columns: Mapping[str, np.ndarray], edges_s: Floats, gap_s: float) -> Lines:
    edges = np.searchsorted(time_s, edges_s)
    starts = np.unique([0, *edges[edges < len(time_s)]])
    if len(time_s) > 2 * len(starts):
        columns = {name: _extremes(values, starts) for name, values in columns.items()}
        after_gaps = 2 * (np.flatnonzero(time_s[starts[1:]] - time_s[starts[1:] - 1] > gap_s) + 1)
        time_s = time_s[starts].repeat(2)
    else:
        after_gaps = np.flatnonzero(np.diff(time_s) > gap_s) + 1
    listed = {name: _listed(values, after_gaps, 2 if name == "acc_m_s2" else 1) for name, values in columns.items()}
    return {"time_s": _listed(time_s, after_gaps, 4), **listed}


def _extremes(values: np.ndarray, starts: np.ndarray) -> np.ndarray:
    return np.column_stack([np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)]).ravel()


def _listed(values: np.ndarray, breaks: np.ndarray, decimals: int) -> list[float | None]:
    broken = np.insert(values.astype(float).round(decimals), breaks, np.nan)
    return list(np.where(np.isnan(broken), np.array(None), broken))


def _spans(strides: list[dict[str, Any]]) -> list[list[float]]:
    """Strides that follow one another are joined."""
    spans: list[list[float]] = []
    for stride in strides:
        if spans and stride["start_s"] <= spans[-1][1]:
            spans[-1][1] = max(spans[-1][1], stride["end_s"])
        else:
            spans.append([stride["start_s"], stride["end_s"]])
    return spans
