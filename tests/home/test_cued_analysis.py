"""Cued strides are measured, and never pass for the walker's own."""

import pytest

import analysis
from analysis import Cue, Stretch
from analysis.cues import as_heard
from analysis.simulator import Gait, Straight, Walk, back_and_forth, simulate, timed_up_and_go
from tests.analysis.walks import analyzed, codes, recording_of
from tests.home.cued_walks import cued_walk

ALWAYS = [Cue(0, 1000, 108)]


def overall(measures):
    return {each.key: each for each in measures if each.side == "both"}


@pytest.mark.parametrize("worn", [(), ("lower_back",), ("left_shank", "right_shank", "lower_back")])
def test_each_part_has_its_own_gait(worn):
    recording, cue = cued_walk(*worn)
    report = analysis.analyze(recording, height_m=1.72, cues=[cue])
    own, cued = overall(report.metrics), overall(report.cueing.metrics)
    for measures, cadence, length_m in ((own, 96, 1.0), (cued, 108, 1.2)):
        assert measures["cadence_steps_min"].value == pytest.approx(cadence, rel=0.015)
        assert measures["stride_length_m"].value == pytest.approx(length_m, rel=0.06)
        if worn:
            assert measures["step_length_m"].value == pytest.approx(length_m / 2, rel=0.06)
    effect = overall(report.cueing.differences)["cadence_steps_min"]
    assert 9 < effect.ci_low < 12 < effect.ci_high < 15
    assert (report.cueing.beat.ahead_pct, report.cueing.beat.on_beat_pct > 90) == (pytest.approx(0, abs=1.5), True)
    assert (own["distance_m"].value, cued["distance_m"].value) == (None, pytest.approx(61, rel=0.1))


def test_strides_across_a_change_or_just_after_it_are_in_neither_part():
    report, _ = analyzed(Walk(route=(Straight(100),)), cues=[Cue(15, 35, 120)])
    parts = {None: [], "cued": [], "at a change of cue": []}
    for stride in report.strides:
        parts.get(stride.excluded, []).append(stride)
    assert all(each.end_s <= 15 or each.start_s >= 40 for each in parts[None])
    assert all(each.start_s >= 20 and each.end_s <= 35 for each in parts["cued"])
    cueing = report.cueing
    assert [len(each) for each in parts.values()] == [
        cueing.uncued_strides,
        cueing.cued_strides,
        cueing.settling_strides,
    ]
    # Twice 5 s and a stride's own time, at 1.8 strides a second.
    assert cueing.settling_strides == pytest.approx(22, abs=2)
    assert (cueing.beat.ahead_pct, cueing.beat.on_beat_pct) == (pytest.approx(-10, abs=1), 0)


def test_a_gait_that_wanders_within_the_uncued_part_is_no_effect_of_the_cue():
    """Strides are 1.0 m, then 1.2 m, and stay so with the cue. Taken as independent, they would differ by 0.1 m."""
    recording, second = cued_walk(own_steps=40, cued_steps=120)
    report = analysis.analyze(recording, cues=[Cue(second.start_s + 25, second.end_s, 108)])
    effect = overall(report.cueing.differences)["stride_length_m"]
    assert effect.value == pytest.approx(0.1, abs=0.03)
    assert effect.ci_low < 0


def test_an_exclusion_holds_in_the_cued_part_too():
    recording, cue = cued_walk()
    whole, cut = (analysis.analyze(recording, cues=[cue], exclude=each) for each in ([], [Stretch(50, 55)]))
    assert whole.cueing.cued_strides - cut.cueing.cued_strides == pytest.approx(11, abs=2)


def test_a_wholly_cued_walk_has_no_figure_or_finding_of_its_own():
    recording = recording_of(
        simulate(Walk(gait=Gait(stride_length_m=0.6, cadence_steps_min=108), route=back_and_forth(passes=3, steps=20)))
    )
    assert "short_strides" in codes(analysis.analyze(recording).findings)
    report = analysis.analyze(recording, cues=ALWAYS)
    assert {key for key, value in report.summary.items() if value} == {"stride_count"}
    assert (report.findings, report.profiles, report.summary["freeze_count"]) == ((), (), None)
    assert codes(report.warnings) == {"cued", "mostly_cued", "few_strides"}
    cued = overall(report.cueing.metrics)
    assert (cued["stride_length_m"].value, cued["turn_count"].value) == (pytest.approx(0.6, abs=0.02), 2)
    assert report.cueing.differences == ()
    with pytest.raises(analysis.RecordingError, match="metronome"):
        analysis.pool([report])


@pytest.mark.parametrize(
    ("protocol", "key", "walk"),
    [
        ("2min", "two_minute_distance_m", Walk(route=(Straight(230),))),
        ("10m", "ten_metre_time_s", Walk(route=(Straight(24),))),
        (
            "tug",
            "tug_time_s",
            Walk(
                gait=Gait(stride_length_m=0.6, cadence_steps_min=80),
                route=timed_up_and_go(0.6, turn_steps=6, transfer_s=2.5),
            ).wearing("lower_back"),
        ),
    ],
)
def test_a_cued_tests_outcome_is_kept_apart(protocol, key, walk):
    recording = recording_of(simulate(walk))
    plain, cued = (
        analysis.analyze(recording, protocol=protocol, height_m=1.72, cues=cues) for cues in ([], [Cue(9, 99, 108)])
    )
    assert overall(cued.cueing.metrics)[key].value == plain.summary[key] > 0
    assert cued.summary[key] is None
    assert (key in {each.metric for each in plain.findings}) == (protocol == "tug")
    assert key not in {each.metric for each in cued.findings}


@pytest.mark.parametrize(("steps", "counts"), [(14, True), (8, False)])
def test_a_brief_cued_walk_counts_as_walked_if_it_would_without_the_cue(steps, counts):
    report, _ = analyzed(Walk(route=(Straight(steps),)), cues=ALWAYS)
    assert report.cueing.cued_strides < 8
    assert ("mostly_cued" in codes(report.warnings)) == counts


def test_cues_are_taken_as_they_were_heard():
    pieces = [Cue(11, 20, 100), Cue(-3, 10.9, 100), Cue(18, 30, 110), Cue(40, 40, 90), Cue(50, 99, 110), Cue(70, 80, 9)]
    assert as_heard(pieces, 60) == (Cue(0, 18, 100), Cue(18, 30, 110), Cue(50, 60, 110))


@pytest.mark.parametrize("cue", [(5, 1, 100), (0, float("nan"), 100), (0, 5, 0)])
def test_an_impossible_cue_is_refused(cue):
    with pytest.raises(analysis.RecordingError, match="Give a start"):
        Cue(*cue)
