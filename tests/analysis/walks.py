"""Simulated walks as recordings, and their strides paired with the truth."""

from functools import lru_cache

import numpy as np

import analysis
from analysis.simulator import Gait, Straight, Walk, simulate

STRAIGHT = (Straight(30),)


def even_gait(stride_length_m, cadence_steps_min, foot):
    """With both feet alike."""
    return Gait(stride_length_m=stride_length_m, cadence_steps_min=cadence_steps_min, left=foot, right=foot)


def columns_of(simulation, place):
    signal = simulation.signal(place)
    return signal.time_s, signal.acc_m_s2, signal.gyr_deg_s


def recording_of(simulation, sides=None):
    """Of these feet, or else of every sensor that was worn."""
    places = simulation.walk.worn if sides is None else [f"{side}_foot" for side in sides]
    return analysis.Recording({place: analysis.Signal(*columns_of(simulation, place)) for place in places})


@lru_cache(maxsize=16)
def simulated(walk):
    """The simulation and its recording, which tests share and must not change."""
    simulation = simulate(walk)
    return simulation, recording_of(simulation)


def analyzed(walk=None, **options):
    """The report and the truth."""
    simulation, recording = simulated(walk or Walk(route=STRAIGHT))
    return analysis.analyze(recording, **options), simulation.truth


def pairs(report, truth, tolerance_s=0.2):
    return [
        (found, true)
        for true in truth.strides
        for found in report.strides
        if found.foot == true.foot
        and max(abs(found.start_s - true.start_s), abs(found.end_s - true.end_s)) < tolerance_s
    ]


def errors(report, truth, field):
    """Of the steady strides."""
    found = [getattr(found, field) - getattr(true, field) for found, true in pairs(report, truth) if not found.excluded]
    assert len(found) >= 5
    return np.array(found)


def with_signal(recording, change, placement="left_foot"):
    """The recording with one sensor's (time, acc, gyr) passed through `change`."""
    signal = recording.signals[placement]
    changed = analysis.Signal(*change(signal.time_s.copy(), signal.acc_m_s2.copy(), signal.gyr_deg_s.copy()))
    return analysis.Recording({**recording.signals, placement: changed})


def codes(items):
    return {item.code for item in items}
