import numpy as np
import pytest

from analysis import RecordingError
from analysis.clinical import findings_from_means
from analysis.clinical.catalogue import CATALOGUE
from analysis.clinical.norms import norm_for
from analysis.clinical.person import Person
from analysis.recording import Notice
from analysis.report import Pendulum
from analysis.simulator import Foot, Gait, Straight, Turn, Walk, back_and_forth
from tests.analysis.walks import STRAIGHT, analyzed, codes
from tests.clinical.reports import assessed, noise, turn, walk

STUCK = Foot(stance_ratio=0.74, clearance_m=0.03, contact_angle_deg=12)
PERSON = {"height_m": 1.75, "age_years": 65, "sex": "male"}

PATTERNS = [
    ({}, set()),
    ({"length_m": 0.95, "cycle_s": 1.06}, {"short_strides"}),
    ({"length_m": 0.9, "cycle_s": 0.9}, {"short_strides", "compensating_cadence"}),
    ({"cycle_s": 0.9}, set()),
    ({"stance": 0.72, "lift_m": 0.03}, {"magnetic_feet"}),
    ({"stance": 0.72}, set()),
    ({"lift_m": 0.03, "right": {"stance": 0.8}}, {"asymmetry"}),
    ({"lift_m": 0.06, "right": {"lift_m": 0.04}}, {"asymmetry"}),
    ({"lift_m": 0.1, "right": {"lift_m": 0.07}}, set()),
    ({"lift_m": 0.16, "right": {"lift_m": 0.07}}, {"asymmetry"}),
    ({"lift_m": 0.015, "right": {"lift_m": 0.008}}, set()),
    ({"angle_deg": 1}, {"flat_footfall"}),
    ({"cycle_s": noise(30, 1, 0.08)}, {"high_variability"}),
    ({"length_m": noise(30, 1.3, 0.12)}, {"high_variability"}),
    ({"length_m": np.linspace(1.4, 1.1, 30)}, {"fatigue"}),
    ({"cycle_s": np.linspace(1.0, 1.3, 30)}, {"fatigue"}),
    ({"length_m": np.linspace(1.1, 1.4, 30)}, set()),
    ({"length_m": 1.1, "cycle_s": 1.5}, {"slow_speed"}),
]


@pytest.mark.parametrize(("gait", "expected"), PATTERNS)
def test_each_pattern_is_found_and_no_other(gait, expected):
    assert codes(assessed(walk(**gait), **PERSON).findings) == expected


@pytest.mark.parametrize("gait", [gait for gait, expected in PATTERNS if expected])
def test_a_finding_agrees_with_the_report_and_the_persons_norm(gait):
    report = assessed(walk(**gait), **PERSON, turns=(turn(20),))
    for finding in report.findings:
        metric, norm = CATALOGUE[finding.metric], norm_for(finding.metric, Person(**PERSON))
        assert finding.value == report.summary[finding.metric]
        assert metric.format(finding.value) in finding.message
        assert metric.format(finding.limit) in finding.message
        # A cadence that is usual in itself is too quick only for short strides.
        if norm and finding.code != "compensating_cadence":
            assert not norm.low < finding.limit < norm.high


@pytest.mark.parametrize(
    ("turns", "slow"),
    [
        ([turn(25)], True),
        ([turn(33)], False),
        ([turn(31), turn(32), turn(33), turn(31)], True),
        ([turn(10), turn(52)], False),
        ([turn(20, distance_m=5)], False),
        ([turn(20, angle_deg=60)], False),
    ],
)
def test_slow_turning_needs_sharp_about_turns_that_are_surely_slow(turns, slow):
    assert codes(assessed(walk(), turns=tuple(turns)).findings) == ({"slow_turning"} if slow else set())


@pytest.mark.parametrize(("radius_m", "steps", "slow"), [(0.2, 14, True), (1.0, 13, False)])
def test_a_slow_walker_turns_slowly_on_the_spot_but_not_round_a_bend(radius_m, steps, slow):
    route = back_and_forth(passes=3, steps=12, turn=Turn(180, steps=steps, radius_m=radius_m))
    report, _ = analyzed(Walk(gait=Gait(stride_length_m=0.5, cadence_steps_min=90), route=route))
    assert max(turn.rate_deg_s for turn in report.turns) < 25
    assert ("slow_turning" in codes(report.findings)) == slow


def test_short_strides_are_judged_against_height():
    report = walk(length_m=0.95, cycle_s=1.2)
    assert assessed(report, height_m=1.5).findings == ()
    assert codes(assessed(report, height_m=1.9).findings) == {"short_strides"}


@pytest.mark.parametrize(
    ("person", "slow"),
    [({}, False), ({"age_years": 8}, False), ({"age_years": 45}, True), ({"age_years": 85}, False),
     ({"age_years": 75, "sex": "male"}, True), ({"age_years": 75, "sex": "female"}, False), ({"age_years": 75}, False)],
)  # fmt: skip
def test_speed_is_judged_against_age_and_sex(person, slow):
    assert bool(assessed(walk(length_m=1.17, cycle_s=1.5), **person).findings) == slow


@pytest.mark.parametrize("own", [{"lift_m": 0.03}, {"angle_deg": -10}])
def test_a_finding_of_one_foot_names_it(own):
    (finding,) = assessed(walk(right=own)).findings
    assert (finding.side, "right foot" in finding.message) == ("right", True)


def test_severity_grows_with_the_distance_from_the_limit():
    found = [assessed(walk(length_m=length_m, cycle_s=1.2)).findings[0].severity for length_m in (0.85, 0.65, 0.3)]
    assert found == ["mild", "moderate", "severe"]


def test_no_finding_rests_on_a_few_strides():
    report = assessed(walk(3, length_m=0.5, stance=0.8, lift_m=0.02, angle_deg=0), turns=(turn(15),), **PERSON)
    assert (report.findings, codes(report.warnings)) == ((), {"few_strides"})


def test_no_finding_rests_on_a_poor_signal():
    assert assessed(walk(length_m=0.5), warnings=(Notice("poor_signal", "Noisy."),)).findings == ()


def test_no_finding_rests_on_an_interval_that_reaches_the_limit():
    assert assessed(walk(6, length_m=[0.84] * 6, cycle_s=1.2)).findings
    assert not assessed(walk(6, length_m=[0.74, 0.94] * 3, cycle_s=1.2)).findings


def test_a_slower_way_back_or_a_halting_stride_on_a_short_course_is_no_finding():
    assert assessed(walk(14, length_m=[*np.linspace(1.5, 1.2, 13), 0.6])).findings == ()


def test_everyday_walking_is_not_held_to_a_tests_pace_and_rhythm():
    report = walk(length_m=1.1, cycle_s=noise(30, 1.5, 0.08))
    assert codes(assessed(report, **PERSON).findings) == {"slow_speed", "high_variability"}
    assert assessed(report, protocol="daily_life", **PERSON).findings == ()


def test_means_give_the_findings_of_the_full_analysis_in_the_shape_of_its_json():
    report = walk(length_m=0.6, cycle_s=0.96, stance=0.7, lift_m=0.045, right={"lift_m": 0.025})
    row = {"height_m": "1.7", "stride_length_m": 0.6, "cadence_steps_min": 125, "turning_rate_deg_s": 20}
    row |= {"left_stance_ratio": 0.7, "right_stance_ratio": 0.7}
    row |= {"left_max_clearance_m": 0.045, "right_max_clearance_m": 0.025}
    found = findings_from_means(row)
    assert len(found) == 5
    assert list(map(dict, found)) == assessed(report, height_m=1.7, turns=(turn(20),)).to_dict()["findings"]
    assert found[0]["code"] == found[0].code == "short_strides"


def test_a_cell_that_is_no_number_is_refused():
    with pytest.raises(RecordingError, match="stride_length_m is 'short'"):
        findings_from_means({"stride_length_m": "short"})


@pytest.mark.parametrize(
    ("simulated", "expected"),
    [
        (Walk(), set()),
        (Walk(gait=Gait(stride_length_m=0.75, cadence_steps_min=95), route=STRAIGHT), {"short_strides"}),
        (
            Walk(gait=Gait(stride_length_m=1.0, cadence_steps_min=95, left=STUCK, right=STUCK), route=STRAIGHT),
            {"magnetic_feet"},
        ),
        (Walk(gait=Gait(left=Foot(stance_ratio=0.58), right=Foot(stance_ratio=0.68)), route=STRAIGHT), {"asymmetry"}),
        (Walk(gait=Gait(stride_length_m=1.1, left=Foot(clearance_m=0.05)), route=STRAIGHT), {"asymmetry"}),
        (Walk(gait=Gait(left=Foot(contact_angle_deg=0)), route=STRAIGHT), {"flat_footfall"}),
        (Walk(gait=Gait(stride_time_cv=0.08), route=(Straight(80),)), {"high_variability"}),
        (Walk(gait=Gait(length_drift=-0.25), route=(Straight(80),)), {"fatigue"}),
    ],
)
def test_simulated_patterns_are_found_from_the_signals(simulated, expected):
    assert codes(analyzed(simulated)[0].findings) == expected


@pytest.mark.parametrize(
    ("length_m", "calibrated", "found"), [(0.8, False, False), (0.8, True, True), (0.7, False, True)]
)
def test_a_models_short_strides_count_only_beyond_its_error(length_m, calibrated, found):
    pendulum = Pendulum(1.15, calibrated, 1.0, "height_m", 60, 20.0)
    report = assessed(walk(length_m=length_m), setup="lower_back", pendulum=pendulum)
    assert any(finding.code == "short_strides" for finding in report.findings) == found
