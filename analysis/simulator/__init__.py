"""Synthetic walks with known truth. Nothing here is shared with the analysis, so that one can check the other."""

from analysis.simulator.activities import Freeze, Seated, ShoeOn, Sitting, Tapping, Tremor
from analysis.simulator.description import DROPPED_FOOT, STIFF_KNEE, Body, Foot, Gait, Sensor, Slip, Walk
from analysis.simulator.limits import PLACEMENTS, Placement, Side, SimulationError
from analysis.simulator.random_walks import random_walk
from analysis.simulator.route import (
    Backward,
    Part,
    Pause,
    Ramp,
    Sideways,
    Stairs,
    Straight,
    Turn,
    back_and_forth,
    timed_up_and_go,
)
from analysis.simulator.signals import Signal
from analysis.simulator.simulation import Simulation, simulate

__all__ = [
    "DROPPED_FOOT",
    "PLACEMENTS",
    "STIFF_KNEE",
    "Backward",
    "Body",
    "Foot",
    "Freeze",
    "Gait",
    "Part",
    "Pause",
    "Placement",
    "Ramp",
    "Seated",
    "Sensor",
    "ShoeOn",
    "Side",
    "Sideways",
    "Signal",
    "Simulation",
    "SimulationError",
    "Sitting",
    "Slip",
    "Stairs",
    "Straight",
    "Tapping",
    "Tremor",
    "Turn",
    "Walk",
    "back_and_forth",
    "random_walk",
    "simulate",
    "timed_up_and_go",
]
