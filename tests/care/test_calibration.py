"""Through the real job, with a method whose lengths are known: each file holds its walk's unscaled stride length."""

import math
from contextlib import nullcontext
from dataclasses import replace
from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.core.exceptions import ValidationError
from django.http import Http404
from django.utils import timezone

from analysis.report import Measure, Pendulum
from gaitweb.care import calibration, course, rescaling
from gaitweb.care.models import Calibration, Rescaling
from gaitweb.clinic.models import AuditEvent
from gaitweb.jobs.worker import run_next
from gaitweb.results.models import RawFile, Session
from gaitweb.results.trends import trends
from tests.care.alerting import acknowledge, titles
from tests.clinic_fixtures import make_back_report, make_report, run_jobs
from uploads import analysis_job
from uploads.corrections import correct_patient, move_walk


def of_the_back(unscaled_m, height_m=1.66, sensor_height_m=None, step_length_factor=None, **_):
    """40 steps at a stride a second."""
    pendulum_m = sensor_height_m or 0.53 * height_m
    unscaled_m *= math.sqrt(pendulum_m / (0.53 * 1.66))
    factor = step_length_factor or 1.25
    pendulum = Pendulum(factor, bool(step_length_factor), pendulum_m, "height_m", 40, 20 * unscaled_m)
    metrics = tuple(Measure(key, "both", factor * unscaled_m) for key in ("speed_m_s", "stride_length_m"))
    return make_back_report(pendulum, metrics=metrics, strides=(), steps=())


@pytest.fixture
def walk(make_session, monkeypatch):
    def read(files, *_, **__):
        return SimpleNamespace(unscaled_m=float(files[0]["name"]), started_at=None)

    monkeypatch.setattr("analysis.formats.reading.find_streams", lambda *_: [])
    monkeypatch.setattr("gaitweb.results.store.local_copy", nullcontext)
    monkeypatch.setattr("uploads.measuring.read_stored", read)
    monkeypatch.setattr("uploads.measuring.fingerprints", lambda recording: {})
    monkeypatch.setattr("analysis.analyze", lambda recording, **options: of_the_back(recording.unscaled_m, **options))

    def make(unscaled_m=0.8, days_ago=0):
        session = make_session(of_the_back(unscaled_m), recorded_at=timezone.now() - timedelta(days=days_ago))
        RawFile.objects.create(session=session, name=str(unscaled_m), size_bytes=1)
        return session

    return make


def speeds(patient):
    lines = trends(patient.sessions.all(), ["speed_m_s"])
    return {(round(point.measure.value, 2), point.calibrated) for line in lines for point in line.points}


def test_every_lower_back_walk_gets_the_factor_and_loses_it_again_and_shoes_stay(owner, patient, walk, make_session):
    known, _, shoes = walk(), walk(0.6), make_session()
    assert calibration.calibrate(owner, patient.pk, {known.pk: 24}).factor == 1.5
    run_jobs()
    assert speeds(patient) == {(1.2, True), (0.9, True), (1.09, None)}
    calibration.calibrate(owner, patient.pk, {known.pk: 16})
    run_jobs()
    assert speeds(patient) == {(0.8, True), (0.6, True), (1.09, None)}
    calibration.remove(owner, patient.pk)
    run_jobs()
    assert speeds(patient) == {(1.0, False), (0.75, False), (1.09, None)}
    assert [each.ending for each in patient.calibrations.all()] == ["replaced", "removed"]
    assert shoes.analyses.count() == 1
    audited = AuditEvent.objects.filter(subject="calibration", actor_id=owner.pk, patients=[patient.pk])
    assert list(audited.order_by("id").values_list("action", flat=True)) == ["calibrate", "end", "calibrate", "end"]


@pytest.mark.parametrize("lately_m", [0.8, 0.6], ids=["steady", "known decline"])
def test_at_no_moment_do_two_scales_meet_or_does_an_alert_come_of_it(owner, patient, walk, lately_m):
    walks = [walk(0.8 if days_ago > 3 else lately_m, days_ago) for days_ago in range(10)]
    if lately_m < 0.8:
        acknowledge(owner, patient)
    standing = set(patient.alerts.values_list("reason", "state"))
    calibration.calibrate(owner, patient.pk, {walks[-1].pk: 15})
    assert (rescaling.waiting(patient), speeds(patient)) == (10, set())
    while run_next():
        assert {calibrated for _, calibrated in speeds(patient)} == {True}
        assert (titles(patient), set(patient.alerts.values_list("reason", "state"))) == ([], standing)
    assert (rescaling.waiting(patient), Rescaling.objects.count()) == (0, 0)


def test_alerts_follow_the_new_numbers_once_all_are_there(owner, patient, walk):
    known = walk()
    course.set_limit(owner, patient, "speed_m_s", 1.1, None)
    assert patient.alerts.get(reason="limit").detail.endswith("Lengths are uncalibrated.")
    calibration.calibrate(owner, patient.pk, {known.pk: 24})
    assert titles(patient) == ["Speed under this patient's limit"]
    run_jobs()
    assert titles(patient) == []


def test_a_walk_that_slips_past_a_calibration_is_analysed_with_it(owner, patient, walk, monkeypatch):
    late = walk()
    analysis_job.request_analysis(late)

    def calibrated_meanwhile(recording, **options):
        Calibration.objects.get_or_create(patient=patient, author=owner, factor=1.5, walks={})
        return of_the_back(recording.unscaled_m, **options)

    monkeypatch.setattr("analysis.analyze", calibrated_meanwhile)
    run_jobs()
    assert (speeds(patient), late.analyses.count()) == ({(1.2, True)}, 2)


def test_only_the_body_measure_that_it_was_fitted_with_ends_a_calibration(owner, patient, walk):
    known = walk()
    assert correct_patient(owner, patient.pk, sensor_height_m=0.95) == 1
    assert speeds(patient) == set()
    run_jobs()
    calibration.calibrate(owner, patient.pk, {known.pk: 24})
    correct_patient(owner, patient.pk, height_m=1.7)
    run_jobs()
    assert speeds(patient) == {(1.2, True)}
    correct_patient(owner, patient.pk, sensor_height_m=0.88)
    run_jobs()
    assert (patient.calibrations.get().ending, speeds(patient)) == ("body_measure", {(1.0, False)})


def test_a_calibration_ends_when_its_walk_was_someone_elses(owner, patient, walk, make_patient):
    known, _ = walk(), walk(0.6)
    calibration.calibrate(owner, patient.pk, {known.pk: 24})
    run_jobs()
    other = make_patient(height_m=1.66)
    move_walk(owner, known.pk, other.pk)
    run_jobs()
    assert patient.calibrations.get().ending == "walk_moved"
    assert (speeds(patient), speeds(other)) == ({(0.75, False)}, {(1.0, False)})


@pytest.mark.parametrize(("unscaled_m", "ending"), [("0.805", ""), ("0.7", "walk_changed")])
def test_it_outlives_a_new_analysis_of_its_walk_that_still_gives_its_factor(owner, patient, walk, unscaled_m, ending):
    known = walk()
    calibration.calibrate(owner, patient.pk, {known.pk: 24})
    run_jobs()
    known.files.update(name=unscaled_m)
    analysis_job.request_analysis(Session.objects.get(pk=known.pk))
    run_jobs()
    assert patient.calibrations.get().ending == ending


def test_walks_that_cannot_serve_and_people_who_may_not_are_refused(owner, teammate, outsider, patient, make_session):
    report = of_the_back(0.8)
    frozen = make_session(replace(report, metrics=(Measure("freeze_count", "both", 1),)))
    for walk_id, cause in ((frozen.pk, "suspected freeze"), (make_session().pk, "no lengths from this patient's")):
        with pytest.raises(ValidationError, match=cause):
            calibration.calibrate(owner, patient.pk, {walk_id: 24})
    good = make_session(report)
    with pytest.raises(ValidationError, match="the factor that you saw"):
        calibration.calibrate(owner, patient.pk, {good.pk: 24}, seen_factor=1.4)
    for who in (teammate, outsider):
        with pytest.raises(Http404):
            calibration.calibrate(who, patient.pk, {good.pk: 24})
        with pytest.raises(Http404):
            calibration.remove(who, patient.pk)
    assert not Calibration.objects.exists()


def test_a_sensor_height_has_only_walks_with_that_sensor_analysed_again(owner, patient, make_session):
    shoes, both = make_session(), make_session(make_report(placements=("left_foot", "right_foot", "lower_back")))
    correct_patient(owner, patient.pk, sensor_height_m=0.95)
    assert dict(patient.sessions.values_list("pk", "status")) == {shoes.pk: "done", both.pk: "queued"}
