"""Summaries against a plain computation from the walks, while everything that can change a record happens."""

import random
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple, replace
from datetime import timedelta
from statistics import median

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from analysis import Stretch
from analysis.recording import Notice
from frontend.glances import glances
from gaitweb.care import evidence, reviews, tasks
from gaitweb.care.cohorts import WEEK, Cohort, Kind
from gaitweb.care.models import StaleMark, Summary
from gaitweb.care.plans import versions
from gaitweb.care.plans.adherence import recent_adherence
from gaitweb.care.summaries import keeping
from gaitweb.clinic import access, enrolment
from gaitweb.clinic.models import Membership, Patient, Site
from gaitweb.privacy.erasure import erase_patient
from gaitweb.results.models import Session
from gaitweb.results.reports import save_report
from tests.clinic_fixtures import DEFAULT_PENDULUM, SHORT_STRIDES, make_back_report, make_report
from tests.home.planning import Story, march
from uploads import corrections, exclusions
from uploads.intake import Details

DIAGNOSES = ("", "Stroke", " stroke", "Parkinson's")
STATES = ("on", "on", "off", "unknown")


@pytest.fixture
def story(owner, patient, make_session, monkeypatch):
    return Story(owner, patient, make_session, monkeypatch)


class Life:
    """Each of the `EVENTS` changes some record. Walks are stored unannounced, so only a trigger can tell."""

    EVENTS = (
        *["upload"] * 6, *["analyse"] * 2, *["wait"] * 3, "fail", "correct", "exclude", "swap", "move_walk", "sign",
        "enrol", "rename", "archive", "move", "plan", "pause", "rezone", "remove_files", "erase",
    )  # fmt: skip

    def __init__(self, seed, story, sites):
        self.draw, self.story, self.who, self.sites = random.Random(seed), story, story.owner, sites
        self.pick = self.draw.choice
        self.enrol()

    def patient(self):
        return self.pick(Patient.objects.order_by("family_name"))

    def walks(self, **filters):
        """One, or none."""
        found = list(Session.objects.filter(files_removed_at=None, **filters).order_by("content_sha256"))
        return self.draw.sample(found, min(len(found), 1))

    def some_time(self):
        return self.story.now - timedelta(days=self.draw.uniform(-1, self.pick((3, 40))))

    def report(self):
        warnings = tuple(Notice(code, "So.") for code in self.pick([[]] * 5 + [["poor_signal"], ["few_strides"]]))
        changes = {"warnings": warnings, "findings": (SHORT_STRIDES,) * self.pick((0, 1))}
        if self.draw.random() < 0.2:
            return make_back_report(replace(DEFAULT_PENDULUM, calibrated=self.pick((True, False))), **changes)
        return make_report(self.draw.uniform(0.5, 1.5), stride_count=2, **changes)

    def upload(self):
        walk = Session.objects.create(
            patient=self.patient(),
            content_sha256=str(self.draw.random()),
            received_at=self.story.now,
            recorded_at=self.some_time(),
            medication_state=self.pick(STATES),
        )
        if self.draw.random() < 0.9:
            save_report(walk, self.report(), {})

    def analyse(self):
        for walk in self.walks(status="queued") or self.walks():
            save_report(walk, self.report(), {})

    def wait(self):
        self.story.now += timedelta(hours=self.pick((1, 11, 25, 200)))

    def fail(self):
        Session.objects.filter(pk__in=[walk.pk for walk in self.walks()]).update(status="failed")

    def correct(self):
        details = self.pick([Details(recorded_at=self.some_time()), Details(medication_state=self.pick(STATES))])
        for walk in self.walks():
            corrections.correct_details(self.who, walk.pk, details)

    def exclude(self):
        for walk in self.walks(analysis__isnull=False):
            exclusions.exclude(self.who, walk.analysis, [Stretch(1, 2)], "A stumble.")

    def swap(self):
        for walk in self.walks():
            corrections.set_feet_swapped(self.who, walk.pk, not walk.feet_swapped)

    def move_walk(self):
        patient = self.patient()
        for walk in self.walks(patient__in=Patient.objects.exclude(pk=patient.pk)):
            corrections.move_walk(self.who, walk.pk, patient.pk)

    def sign(self):
        for walk in self.walks(status="done"):
            reviews.sign_off(self.who, walk.analysis)

    def enrol(self):
        details = {"family_name": f"N{self.draw.random()}", "diagnosis": self.pick(DIAGNOSES)}
        enrolment.enrol_patient(self.who, self.pick(self.sites), **details)

    def rename(self):
        change = self.pick([{"family_name": f"Ö{self.draw.random()}"}, {"diagnosis": self.pick(DIAGNOSES)}])
        enrolment.update_patient(self.who, self.patient().pk, **change)

    def archive(self):
        enrolment.set_archived(self.who, self.patient().pk, self.draw.random() < 0.3)

    def move(self):
        patient = self.patient()
        enrolment.move_patient(self.who, patient.pk, self.sites[patient.site == self.sites[0]], "")

    def plan(self):
        self.story.patient = self.patient()
        self.story.plan(*self.pick([(9,), (8, 23)]))

    def pause(self):
        versions.set_paused(self.who, self.patient(), self.pick((True, False)))

    def rezone(self):
        Site.objects.filter(pk=self.pick(self.sites).pk).update(time_zone=self.pick(("Asia/Tokyo", "America/Lima")))

    def remove_files(self):
        Session.objects.filter(pk__in=[walk.pk for walk in self.walks()]).update(files_removed_at=self.story.now)

    def erase(self):
        if Patient.objects.count() > 2:
            erase_patient(self.who, self.patient().pk)


def walks_of(patient):
    return list(patient.sessions.select_related("analysis").order_by("-recorded_at"))


def kinds_of(walk):
    setup = walk.analysis.setup + "-uncalibrated" * (walk.analysis.calibrated is False)
    states = [walk.medication_state] + ["not_off"] * (walk.medication_state != "off")
    return [Kind(setup, walk.analysis.protocol, state) for state in states]


def plain_figures(patient, now, weeks):
    """The sums that they add to their group's, and their median speed in each kind of walk."""
    sessions, since = walks_of(patient), now - weeks * WEEK
    analysed = [walk for walk in sessions if walk.analysis]
    due = min(max((now - min([patient.created_at, *(walk.recorded_at for walk in analysed)])) // WEEK, 0), weeks)
    walked = {(now - walk.recorded_at) // WEEK for walk in analysed} & set(range(due))
    uploads = [each for each in sessions if each.received_at > since]
    signed = [walk.recorded_at for walk in analysed if walk.analysis.sign_offs.exists()]
    waiting = [w for w in analysed if all(w.recorded_at > at for at in signed) and w.analysis.findings.exists()]
    speeds = defaultdict(list)
    for walk in analysed:
        if since < walk.recorded_at <= now and not walk.analysis.warnings:
            for kind in kinds_of(walk):
                speeds[kind].append(walk.analysis.measures.get(key="speed_m_s", side="both").value)
    failures = sum(each.status == "failed" for each in uploads)
    sums = (1, len(walked), due, len(uploads), failures, len(waiting), bool(waiting))
    return sums, {kind: median(own) for kind, own in speeds.items()}


def check_figures(who, now, weeks, pick):
    cohort = Cohort(who, weeks, now=now)
    keeping.catch_up(access.sites(who))
    patients = Patient.objects.filter(archived_at=None, site__memberships__user=who)
    plain = {patient: plain_figures(patient, now, weeks) for patient in patients}
    kinds = cohort.kinds("speed_m_s")
    every = [kind for _, speeds in plain.values() for kind in speeds]
    assert kinds == {kind: every.count(kind) for kind in every if kind in kinds or kind.medication_state != "not_off"}
    kind = pick(list(kinds) or [None])
    keys = (lambda patient: patient.site_id, lambda patient: patient.diagnosis.strip().lower())
    for groups, key_of in zip(cohort.figures("speed_m_s", kind), keys, strict=True):
        assert groups.keys() == set(map(key_of, plain))
        for key, got in groups.items():
            own = [figures for patient, figures in plain.items() if key_of(patient) == key]
            assert astuple(got)[:-1] == tuple(map(sum, zip(*(sums for sums, _ in own), strict=True)))
            assert sorted(got.values) == pytest.approx(sorted(speeds[kind] for _, speeds in own if kind in speeds))


def check_rows():
    patients = list(Patient.objects.select_related("site"))
    plans = recent_adherence(patients)
    for patient, row in zip(patients, glances(patients), strict=True):
        sessions = walks_of(patient)
        judged = [w for w in sessions if w.analysis and (not w.analysis.warnings or w.analysis.findings.exists())]
        assert [(walk.id, walk.recorded_at, walk.medication_state, walk.value) for walk in row.latest[:1]] == [
            (str(w.pk), w.recorded_at, w.medication_state, evidence.value(w, "speed_m_s")) for w in judged[:1]
        ]
        failures = [each for each in sessions if each.status == "failed"]
        assert row.failed == any(all(w.recorded_at <= each.recorded_at for w in judged) for each in failures)
        plan = plans.get(patient.pk)
        assert row.plan == (plan and {"paused": plan.plan.paused, **plan.adherence._asdict()})
        summary = Summary.objects.get(patient=patient)
        assert summary.walked_at == max((each.recorded_at for each in sessions if each.status == "done"), default=None)
        assert summary.words.split() == f"{patient.name} {patient.record_number} {patient.diagnosis}".translate(
            {ord("Ö"): "o", ord("'"): None}
        ).lower().split()  # fmt: skip


@pytest.mark.slow
def test_figures_and_rows_follow_whatever_happens(story, site, other_site, teammate):
    for each in (site, other_site):
        Membership.objects.update_or_create(user=story.owner, site=each, defaults={"role": "admin"})
    life = Life(1, story, [site, other_site])
    for _ in range(3):
        for event in life.draw.sample(Life.EVENTS, len(Life.EVENTS)):
            getattr(life, event)()
            check_figures(life.pick((story.owner, teammate)), story.now, life.pick((4, 4, 12)), life.pick)
            check_rows()


def test_a_late_walk_is_missed_only_once_its_time_is_over(story):
    story.plan(23)

    def figure_at(*when):
        story.now = march(*when)
        return glances([story.patient])[0].plan["planned"]

    assert [figure_at(3, 23, 59), figure_at(4, 0, 59), figure_at(4, 1, 0), figure_at(5, 1, 0)] == [0, 0, 1, 2]


def test_the_round_leaves_a_reader_nothing_to_do(session, patient, django_assert_num_queries):
    tasks.renew_summaries()
    with django_assert_num_queries(2):
        assert [walk.id for walk in glances([patient])[0].latest] == [str(session.pk)]


def test_a_rebuild_mends_what_no_trigger_saw(session, patient):
    StaleMark.objects.all().delete()
    keeping.rebuild()
    assert Summary.objects.get(patient=patient).walked_at == session.recorded_at


@pytest.mark.slow
def test_no_list_reads_a_walk_until_a_record_changes(client, owner, session):
    client.force_login(owner)
    tasks.renew_summaries()
    with CaptureQueriesContext(connection) as queries:
        for path in ("/", "/patients/", "/patients/?q=ada&sort=walked", "/sites/", "/sites/patients/"):
            assert "Parkinson" in client.get(path).text
    walks = ("results_session", "results_analysis", "results_measure")
    assert [each["sql"] for each in queries if any(f'"{table}"' in each["sql"] for table in walks)] == []


def test_rounds_with_nothing_to_do_load_no_patient(story, monkeypatch):
    story.change(email="someone@example.org")
    story.plan(9)
    story.now = march(4, 9, 1)
    rounds = (tasks.check_alerts, tasks.check_plans, tasks.send_reminders, tasks.send_digests, tasks.renew_summaries)
    for each in rounds:
        each()
    loaded = []
    monkeypatch.setattr(Patient, "from_db", lambda *row: loaded.append(row) or story.patient)
    for each in rounds:
        each()
    assert loaded == []


@pytest.mark.slow
@pytest.mark.django_db(transaction=True)
def test_a_change_that_commits_after_a_renewal_is_not_lost(session, patient, site):
    def renew():
        try:
            keeping.rebuild()
        finally:
            connection.close()

    with transaction.atomic(), ThreadPoolExecutor(1) as other:
        Session.objects.filter(pk=session.pk).update(status="failed")
        other.submit(renew).result(timeout=60)
    assert Summary.objects.get().failed_id is None
    assert glances([patient])[0].failed
