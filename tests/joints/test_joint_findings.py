from dataclasses import replace

import numpy as np
import pytest

from analysis.clinical.catalogue import CATALOGUE
from analysis.clinical.joint_findings import joint_findings
from analysis.clinical.joint_measures import Cycles, joint_measures
from analysis.clinical.joint_norms import normal_band
from analysis.simulator import DROPPED_FOOT, STIFF_KNEE, Gait
from tests.joints.legs import WALK, report_of, simulated


def measures_of(scales=(), offset_deg=0.0, cycles=10):
    """Of the healthy mean curves, with some of them scaled."""
    wobble = np.linspace(0.98, 1.02, cycles)[:, None]
    found = {
        (side, joint): Cycles(
            wobble * dict(scales).get((side, joint), 1) * normal_band(joint).mean_deg + offset_deg,
            np.full(cycles, 0.62),
            True,
        )
        for side in ("left", "right")
        for joint in ("hip", "knee", "ankle")
    }
    return {(each.key, each.side): each for each in joint_measures(found.keys(), found)}


def named(findings):
    return {(finding.code, finding.side) for finding in findings}


@pytest.mark.parametrize(
    ("gait", "expected"),
    [
        (Gait(stride_length_m=0.9, cadence_steps_min=90, left=STIFF_KNEE), ("stiff_knee", "left")),
        (Gait(stride_length_m=1.0, right=DROPPED_FOOT), ("dropped_foot", "right")),
    ],
)
def test_a_pattern_is_found_on_its_side_with_no_standing(gait, expected):
    report = report_of(simulated(replace(WALK, gait=gait, trim_start_s=3, trim_end_s=3))[1])
    assert named(each for each in report.findings if CATALOGUE[each.metric].group == "joints") == {expected}


def test_the_healthy_curves_lie_well_within_every_norm():
    measures = [each for each in measures_of().values() if CATALOGUE[each.key].norm and "asym" not in each.key]
    assert len(measures) == 18
    for each in measures:
        assert CATALOGUE[each.key].norm.low + 8 < each.value < CATALOGUE[each.key].norm.high - 8


@pytest.mark.parametrize("offset_deg", [-30, 0, 30])
@pytest.mark.parametrize(
    ("scales", "expected"),
    [
        ({}, set()),
        ({("left", "hip"): 0.5, ("right", "hip"): 0.5}, {("small_hip_range", "both")}),
        ({("right", "knee"): 0.72}, {("joint_asymmetry", "right")}),
        ({("right", "knee"): 0.5}, {("stiff_knee", "right")}),
    ],
)
def test_findings_do_not_depend_on_the_zero(scales, expected, offset_deg):
    assert named(joint_findings(measures_of(scales, offset_deg))) == expected


def test_a_few_strides_give_no_finding():
    assert not joint_findings(measures_of({("right", "knee"): 0.5}, cycles=4))
