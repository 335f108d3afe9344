"""From a recording to its report."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from analysis import live
from analysis.clinical.assessment import assess
from analysis.clinical.cueing import assess_apart
from analysis.clinical.person import Person, Sex
from analysis.conditioning.holds import without_holds
from analysis.conditioning.offsets import gravity_m_s2
from analysis.conditioning.sensors import Sensors, prepare_sensors
from analysis.cues import Cue, as_heard
from analysis.exclusion import Stretch, with_exclusions
from analysis.foot.feet import follow_feet
from analysis.foot.walk import foot_gait
from analysis.freezing.episodes import with_freezing
from analysis.joints.angles import with_angles
from analysis.joints.attitude import find_attitude
from analysis.joints.shanks import shank_gait
from analysis.method import Gait, Request, blank_report
from analysis.recording import FEET, GRAVITY_M_S2, SHANKS, Placement, Protocol, Recording, Signal
from analysis.report import Report
from analysis.trunk.paired import beside_the_feet
from analysis.trunk.shanks import with_lengths
from analysis.trunk.tug import with_up_and_go
from analysis.trunk.walk import trunk_gait


def analyze(
    recording: Recording,
    *,
    height_m: float | None = None,
    sensor_height_m: float | None = None,
    leg_length_m: float | None = None,
    age_years: float | None = None,
    sex: Sex | None = None,
    protocol: Protocol = "free",
    exclude: Iterable[Stretch] = (),
    step_length_factor: float | None = None,
    cues: Iterable[Cue] = (),
) -> Report:
    """Measure a walk with the methods that its sensors allow. The same input gives the same report.

    Strides and turns that reach into a stretch of `exclude` stay in the report, but count in no mean. Nor do those
    made to one of the `cues`, which are measured apart.
    `step_length_factor` is this walker's own correction for lengths from the lower back. Raises `RecordingError`.
    """
    request = Request(Person(height_m, sensor_height_m, leg_length_m, age_years, sex), protocol, step_length_factor)
    exclude = tuple(exclude)
    sensors = prepare_sensors(recording)
    feet = follow_feet(sensors)
    sensors = sensors.without(feet.refusals)
    if feet.falls:
        gait = beside_the_feet(foot_gait(feet, sensors, request), sensors, request)
    else:
        gait = _gait_without_feet(sensors, request)

    def assessed(marked: Report) -> Report:
        report = with_angles(with_up_and_go(gait.finish(marked), sensors, exclude), sensors)
        return assess(_with_qualities(report, recording, sensors), request.person)

    found = with_exclusions(with_freezing(gait.report, sensors), exclude)
    heard = as_heard(cues, found.duration_s)
    return assess_apart(found, heard, assessed) if heard else assessed(found)


def _gait_without_feet(sensors: Sensors, request: Request) -> Gait:
    if any(map(sensors.with_gyroscope, SHANKS.values())):
        gait = shank_gait(sensors, request)
        if "lower_back" not in sensors.usable:
            return gait
        if gait.report.strides:
            return with_lengths(gait, trunk_gait(sensors, request), sensors)
    if "lower_back" in sensors.usable:
        return trunk_gait(sensors, request)
    return Gait(blank_report("legs", sensors, request))


def _with_qualities(report: Report, recording: Recording, sensors: Sensors) -> Report:
    """What the samples tell of each sensor, joined with what the methods had to add."""
    qualities = {quality.placement: quality for quality in sensors.qualities()}
    for added in report.sensors:
        own = qualities[added.placement]
        if added.steps is not None:
            own = replace(own, steps=added.steps, spoilt_steps=added.spoilt_steps)
        qualities[added.placement] = replace(own, warnings=(*own.warnings, *added.warnings))
    of_sensors = (warning for quality in qualities.values() for warning in quality.warnings)
    return replace(
        report, sensors=tuple(qualities.values()), warnings=(*recording.warnings, *of_sensors, *report.warnings)
    )


def warm_up() -> None:
    """Compile the kernels, or load them from disk, by analysing two boxes that take turns to slide forward."""
    time_s = np.arange(1000) / 100
    signals: dict[Placement, Signal] = {}
    for place, phase in zip(FEET.values(), (time_s % 1, (time_s + 0.5) % 1), strict=True):
        push_m_s2 = np.where(phase > 0.6, 20 * np.sin(2 * np.pi * (phase - 0.6) / 0.4), 0)
        acc_m_s2 = np.column_stack([push_m_s2, np.zeros(1000), np.full(1000, GRAVITY_M_S2)])
        noise = np.random.default_rng(len(signals)).normal(0, 0.1, (1000, 3))
        signals[place] = Signal(time_s, acc_m_s2 + noise, np.outer(push_m_s2, [0, 2, 0]) + noise)
    analyze(Recording(signals))
    analyze(Recording({"lower_back": signals["left_foot"]}))
    find_attitude(acc_m_s2, np.zeros((1000, 3)))
    without_holds(time_s, acc_m_s2)
    gravity_m_s2(acc_m_s2, np.full((1000, 3), 90.0), 100.0)
    live.warm_up()
