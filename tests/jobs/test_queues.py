"""Which job goes where and when, and what an attempt that did not finish costs it."""

from datetime import timedelta
from unittest import mock

import pytest
from django.db import connection
from django.db.models import F
from django.db.models.functions import Now

from gaitweb.jobs import context, doorbell, tasks
from gaitweb.jobs.celery import app
from gaitweb.jobs.leases import Lease
from gaitweb.jobs.limits import MemoryLimitError, TimeLimitError
from gaitweb.jobs.mail import send_later
from gaitweb.jobs.models import Job
from gaitweb.jobs.outages import OutageError
from gaitweb.jobs.queue import KINDS, Kind, can_retry, enqueue, follow_up, retry
from gaitweb.jobs.scheduler import RoundScheduler
from gaitweb.jobs.worker import LAPSES_IN_WALKS, MAX_ATTEMPTS, run_next, settle_for_the_dead
from tests.clinic_fixtures import run_jobs
from uploads.analysis_job import LONG_FROM_BYTES, request_analysis


@pytest.fixture
def kind(db, monkeypatch):
    def register(run, name="odd", **more):
        monkeypatch.setitem(KINDS, name, Kind(name, run=run, give_up=lambda **_: None, **more))
        return KINDS[name]

    return register


def finish(lease):
    with lease.finishing():
        pass


def break_limit(queue, limit):
    job = Lease.claim(queue).job
    settle_for_the_dead(job.pk, job.lease, limit(queue), seconds=1)


def claimed_sessions(queue):
    return [lease.job.arguments.get("session_id") for lease in iter(lambda: Lease.claim(queue), None)]


def test_large_recording_goes_to_long(make_session):
    for size_bytes in (LONG_FROM_BYTES // 2 - 1, LONG_FROM_BYTES // 2):
        session = make_session(None)
        for name in "ab":
            session.files.create(name=name, sha256=name * 64, size_bytes=size_bytes)
        request_analysis(session)

    assert list(Job.objects.order_by("id").values_list("queue", flat=True)) == ["walks", "long"]


def test_new_walk_waits_for_one_walk_of_each_backlog_at_most(make_session, make_patient, patient):
    backlogged = make_patient()
    old = [make_session(None, revision=1) for _ in range(3)]
    backlog = [make_session(None, patient=backlogged) for _ in range(3)]
    new = [make_session(None, patient=make_patient()), make_session(None, patient=patient)]
    for session in [*old, *backlog, *new]:
        request_analysis(session)

    in_order = [old[0], backlog[0], *new, old[1], backlog[1], old[2], backlog[2]]
    assert claimed_sessions("walks") == [str(session.pk) for session in in_order]


def test_a_job_is_there_when_its_worker_is_woken_even_outside_a_transaction(kind, transactional_db, monkeypatch):
    found = []
    monkeypatch.setattr(doorbell, "ring", lambda queue: found.append(Job.objects.count()))

    enqueue(kind(finish))

    assert found == [1]


def test_a_backlog_is_followed_up_once_at_its_end(kind):
    done = []

    def step(lease, number):
        with lease.finishing():
            done.append(number)
            follow_up(lease.job, summing_up)

    summing_up = kind(lambda lease: (done.append("sum"), finish(lease)), "summing_up")
    for number in range(3):
        enqueue(kind(step), number=number)
    run_jobs()
    enqueue(kind(step), number=3)
    run_jobs()

    assert done == [0, 1, 2, "sum", 3, "sum"]


def test_a_follow_up_that_has_begun_does_not_stand_for_a_later_one(kind):
    job, summing_up = enqueue(kind(finish)), kind(finish, "summing_up")
    run_jobs()
    follow_up(job, summing_up)
    assert Lease.claim().job.kind == "summing_up"

    follow_up(job, summing_up)

    assert Lease.claim().job.kind == "summing_up"


def test_another_kind_does_not_wait_for_a_whole_reanalysis(make_session, make_patient, kind):
    for _ in range(3):
        request_analysis(make_session(None, patient=make_patient()), queue="bulk")
    enqueue(kind(finish, queue="bulk"))

    assert claimed_sessions("bulk").index(None) == 1


@pytest.mark.parametrize(
    ("limit", "words"),
    [
        (TimeLimitError, "the 60 minutes that the server allows (GAITWEB_LONG_TIME_LIMIT_S). Send it in shorter"),
        (MemoryLimitError, "the 12000 MB of memory that the server allows (GAITWEB_LONG_MEMORY_LIMIT_MB). Send it"),
    ],
)
def test_walk_past_the_limit_of_long_says_why_and_an_operator_can_retry_it_once(make_session, limit, words):
    request_analysis(session := make_session(None))
    break_limit("walks", limit)
    break_limit("long", limit)

    session.refresh_from_db()
    assert (session.status, session.error_code) == ("failed", "over_limit")
    assert words in session.error
    failed = Job.objects.get()
    assert (retry(failed), retry(failed)) == (True, False)
    session.refresh_from_db()
    assert (session.status, claimed_sessions("walks")) == ("queued", [str(session.pk)])


def test_failed_mail_cannot_be_retried(db):
    send_later("a@example.org", "A subject", "A secret link")
    Job.objects.update(attempts=MAX_ATTEMPTS)
    run_next("errands")

    job = Job.objects.get()
    assert (job.status, can_retry(job), retry(job)) == ("failed", False, False)


def test_outages_use_up_no_attempt_and_the_pause_grows_to_a_minute(kind):
    def meet_outage(lease):
        raise OutageError

    enqueue(kind(meet_outage))
    pauses_s = []
    for _ in range(7):
        assert run_next("walks") == "outage"
        pauses_s.append(Job.objects.values_list(F("due_at") - Now(), flat=True).get().total_seconds())
        Job.objects.update(due_at=Now())

    assert Job.objects.values_list("status", "attempts").get() == ("queued", 0)
    assert pauses_s[0] <= 2
    assert 32 < pauses_s[-1] <= 60


@pytest.mark.parametrize(("code", "outcome"), [("53100", "outage"), ("40P01", "error"), ("54000", "error")])
def test_full_database_is_an_outage_and_a_deadlock_or_an_oversized_row_is_not(kind, code, outcome):
    def query(lease):
        with lease.finishing(), connection.cursor() as cursor:
            cursor.execute(f"DO $$ BEGIN RAISE SQLSTATE '{code}'; END $$")

    enqueue(kind(query))

    assert run_next("walks") == outcome


def test_job_that_keeps_going_down_with_its_worker_leaves_walks_and_is_not_failed(kind):
    enqueue(kind(finish))
    for queue, deaths in (("walks", LAPSES_IN_WALKS), ("long", MAX_ATTEMPTS)):
        for _ in range(deaths):
            assert Lease.claim(queue)
            Job.objects.update(due_at=Now())
        assert run_next(queue) == {"walks": "moved", "long": "done"}[queue]


def test_job_and_the_jobs_that_it_queues_keep_the_id_of_the_request(kind):
    second = kind(finish, "second")
    token = context.request_id.set("abc")
    enqueue(kind(lambda lease: (enqueue(second), finish(lease))))
    context.request_id.reset(token)

    run_next()

    assert (list(Job.objects.values_list("request_id", flat=True)), context.request_id.get()) == (["abc"] * 2, "")


def test_done_jobs_are_kept_for_a_week_and_failed_ones_for_ninety_days(db):
    ages = [("done", 6), ("done", 8), ("failed", 89), ("failed", 91), ("retried", 91)]
    for status, days in ages:
        Job.objects.create(kind=f"{status} {days}", status=status, finished_at=Now() - timedelta(days=days))
    Job.objects.create(kind="waiting", created_at=Now() - timedelta(days=999))

    tasks.prune()

    assert set(Job.objects.values_list("kind", flat=True)) == {"done 6", "failed 89", "waiting"}


def test_broker_that_hangs_is_waited_for_once(monkeypatch):
    tries = []

    def hang(*_, **__):
        tries.append("hung")
        raise TimeoutError

    monkeypatch.setattr(app, "connection_for_write", hang)
    monkeypatch.setattr(doorbell, "BROKER_TIMEOUT_S", 0)
    monkeypatch.setattr(doorbell, "_quiet_until", 0)
    for _ in range(3):
        doorbell.ring("walks")

    assert tries == ["hung"]


def test_round_that_came_due_while_the_broker_was_down_is_sent_afterwards(monkeypatch):
    scheduler, sent = RoundScheduler(), []
    monkeypatch.setattr(doorbell, "start_round", lambda task, queue: False)
    scheduler.apply_entry(scheduler.schedule["sweep_files"])
    monkeypatch.setattr(doorbell, "start_round", lambda *round: sent.append(round) or True)
    scheduler.apply_entry(scheduler.schedule["sweep"])

    assert sent == [("gaitweb.privacy.sweep_files", "heavy_rounds"), ("gaitweb.jobs.sweep", "rounds")]


def test_every_round_is_a_task_that_a_worker_has():
    app.loader.import_default_modules()

    assert {entry["task"] for entry in app.conf.beat_schedule.values()} <= set(app.tasks)


def test_job_of_a_kind_that_this_release_lacks_ends_as_failed(db):
    Job.objects.create(kind="of_another_release")
    for _ in range(MAX_ATTEMPTS + 1):
        run_next()
        Job.objects.update(due_at=Now())

    assert Job.objects.values_list("status", "attempts", "last_error").get() == ("failed", MAX_ATTEMPTS, "KeyError")


def test_giving_up_that_fails_is_tried_again_and_counts_no_attempt(db, monkeypatch):
    outcomes = mock.Mock(side_effect=[RuntimeError, RuntimeError, None])
    monkeypatch.setitem(KINDS, "odd", Kind("odd", run=finish, give_up=outcomes))
    Job.objects.create(kind="odd", attempts=MAX_ATTEMPTS, last_error="ValueError")
    for outcome in ("error", "error", "failed"):
        assert run_next() == outcome
        assert Job.objects.values_list("attempts", "last_error").get() == (MAX_ATTEMPTS, "ValueError")
        Job.objects.update(due_at=Now())
