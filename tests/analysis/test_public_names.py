"""The Python interface that every later release must keep. docs/analysis.md and docs/simulator.md describe it."""

import inspect

import pytest

import analysis
from analysis import clinical, live, simulator
from analysis.clinical import calibration

PUBLIC = {
    analysis: "read analyze pool warm_up clinical Recording Signal Report RecordingError ReadOptions InputFile "
    "CountCalibration Stretch Cue",
    clinical: "findings_from_means",
    calibration: "KnownWalk fit",
    live: "LiveAnalyzer warm_up",
    simulator: "simulate random_walk back_and_forth timed_up_and_go Walk Gait Foot Body Sensor Slip Straight Turn "
    "Sideways Backward Stairs Ramp Pause Freeze Seated Tremor Tapping Sitting ShoeOn STIFF_KNEE DROPPED_FOOT "
    "PLACEMENTS SimulationError Simulation Signal Part Side Placement",
}
# Callers are given these, and do not make them.
RESULTS = (analysis.Report, analysis.RecordingError, simulator.SimulationError)

each_module = pytest.mark.parametrize("module", PUBLIC, ids=lambda module: module.__name__)


@each_module
def test_a_module_offers_its_public_names_and_no_others(module):
    assert sorted(module.__all__) == sorted(PUBLIC[module].split())
    assert set(module.__all__) <= set(dir(module))


@each_module
def test_optional_arguments_are_given_by_keyword(module):
    """So that a later release can add one anywhere."""
    named = [getattr(module, name) for name in module.__all__]
    by_position = [
        f"{each.__name__}({parameter.name})"
        for each in named
        if (inspect.isfunction(each) or inspect.isclass(each)) and each not in RESULTS
        for parameter in inspect.signature(each).parameters.values()
        if parameter.default is not parameter.empty and parameter.kind is not parameter.KEYWORD_ONLY
    ]
    assert by_position == []
