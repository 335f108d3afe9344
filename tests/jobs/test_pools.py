"""A real master, its Celery processes and a broker, with jobs that hang, swell and die."""

import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest
import redis
from django.db import connection
from django.test import override_settings

from gaitweb.embedded.broker import start_broker
from gaitweb.embedded.folder import DataFolder
from gaitweb.embedded.processes import is_alive, kill
from gaitweb.embedded.supervisor import Supervisor
from gaitweb.jobs import doorbell, presence, tasks
from gaitweb.jobs.celery import HEAVY_ROUNDS, ROUNDS, app
from gaitweb.jobs.models import Job, Queue, Round
from gaitweb.jobs.queue import Kind, enqueue
from gaitweb.jobs.worker import MAX_ATTEMPTS
from tests.stack_fixtures import database_url, users_environment, wait_until

pytestmark = [pytest.mark.slow, pytest.mark.django_db(transaction=True)]

ODD = Kind("odd", run=print, give_up=print)
SWEEP = "gaitweb.jobs.sweep"
ITS_CONNECTIONS = "FROM pg_stat_activity WHERE application_name = 'odd_worker'"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = DataFolder(tmp_path_factory.mktemp("pools"))
    addresses = {"REDIS_URL": folder.broker_url, "CELERY_BROKER_URL": f"redis+socket://{folder.broker_socket}"}
    with Supervisor(folder) as supervisor, override_settings(DATA_DIR=folder.path, **addresses):
        start_broker(supervisor)
        supervisor.keep_running()
        yield folder


@pytest.fixture
def broker(folder, monkeypatch):
    """No sweep makes up for a ring here, so none may be given up on a busy machine."""
    monkeypatch.setattr(doorbell, "BROKER_TIMEOUT_S", 60)
    monkeypatch.setattr(doorbell, "_quiet_until", 0)
    with redis.Redis.from_url(folder.broker_url) as client:
        client.flushall()
        yield client


@pytest.fixture
def start(folder, broker):
    """No scheduler runs, and a lease outlasts the test: whatever happens to a job is the worker's own doing."""

    @contextmanager
    def running(queues=Queue.values, **limits):
        environment = {f"GAITWEB_{name}": str(value) for name, value in limits.items()}
        environment |= {"GAITWEB_DATA_DIR": str(folder.path), "DATABASE_URL": database_url()}
        environment |= {"GAITWEB_JOB_LEASE_S": "3600", "GAITWEB_WALKS_PROCESSES": "1", "PGAPPNAME": "odd_worker"}
        command = [sys.executable, "-m", "tests.jobs.odd_worker", *queues]
        with subprocess.Popen(command, env=users_environment(**environment), cwd=Path(__file__).parents[2]) as master:
            try:
                wait_until(lambda: master.poll() is not None or presence.has_pulse("worker"), "the worker is ready")
                assert master.poll() is None
                yield master
            finally:
                if master.poll() is None:
                    kill([*psutil.Process(master.pid).children(), psutil.Process(master.pid)])

    return running


def odd(how="nothing", queue="walks", **arguments):
    return enqueue(ODD, queue=queue, how=how, **arguments)


def reaches(job, *statuses, nudge=lambda: None):
    def reached():
        nudge()
        return Job.objects.filter(pk=job.pk, status__in=statuses or ("done", "failed")).first()

    return wait_until(reached, f"{job} is {statuses or 'finished'}", patience_s=90)


def skip_pauses():
    if Job.objects.filter(status="queued").update(due_at="2020-01-01T00:00Z"):
        tasks.sweep()


def process_of(job):
    return psutil.Process(int(job.worker.rpartition(":")[2]))


def test_no_queue_waits_for_another_and_light_rounds_wait_for_nothing(start, broker, tmp_path, settings):
    with start():
        wait_until(lambda: presence.served_queues() == set(Queue.values), "all queues are announced")
        stuck = [odd("wait", queue, path=str(tmp_path / "go")) for queue in ("long", "bulk", "webhooks", "webhooks")]
        with app.connection_for_write(settings.CELERY_BROKER_URL) as channel:
            app.send_task("odd.round", [str(tmp_path / "go")], queue=HEAVY_ROUNDS, connection=channel)
        running = [reaches(job, "running") for job in stuck]
        wait_until(lambda: not broker.llen(HEAVY_ROUNDS), "the heavy round has begun")

        walk, mail = reaches(odd()), reaches(odd(queue="errands"))
        assert (walk.status, mail.status) == ("done", "done")
        assert process_of(running[0]).nice() == min(process_of(walk).nice() + 10, 19)

        reaches(odd("wait", path=str(tmp_path / "go")), "running")
        doorbell.start_round(SWEEP, ROUNDS)
        wait_until(Round.objects.filter(name=SWEEP).exists, "the sweep has run")
        assert Job.objects.filter(status="running").count() == 5

        (tmp_path / "go").touch()
        wait_until(
            lambda: Round.objects.count() == 2 and its_connections() == 1, "all rest; only walks stays connected"
        )


def its_connections():
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT count(*) {ITS_CONNECTIONS}")
        return cursor.fetchone()[0]


def test_job_past_a_limit_moves_to_long_and_fails_only_past_that_of_long(start):
    limits = {"WALKS_MEMORY_LIMIT_MB": 30, "LONG_MEMORY_LIMIT_MB": 120}
    with start(["walks", "long"], **limits, WALKS_TIME_LIMIT_S=900):
        fits, too_large = odd("hog", amount=60, fits_in="long"), odd("hog", amount=140)
        ends = [reaches(job) for job in (fits, too_large, odd())]
    with start(["walks", "long"], WALKS_TIME_LIMIT_S=0.2, LONG_TIME_LIMIT_S=0.4):
        ends.append(reaches(odd("spin")))

    assert [(job.queue, job.status, job.attempts, job.last_error) for job in ends] == [
        ("long", "done", 1, "MemoryLimitError"),
        ("long", "failed", 1, "MemoryLimitError"),
        ("walks", "done", 1, ""),
        ("long", "failed", 1, "TimeLimitError"),
    ]


def test_worker_outlives_its_jobs_its_broker_and_its_connections_but_leaves_no_orphan(start, broker, folder, tmp_path):
    with start(["walks", "long"]) as master:
        bystander = reaches(odd("wait", "long", path=str(tmp_path / "go")), "running")
        poison = reaches(odd("die"), nudge=skip_pauses)
        assert (poison.status, poison.attempts, poison.last_error) == ("failed", MAX_ATTEMPTS, "ProcessDiedError")

        small, large = reaches(odd()), reaches(odd("keep", amount=200))
        assert small.worker == large.worker != reaches(odd()).worker

        with connection.cursor() as cursor:
            cursor.execute(f"SELECT pg_terminate_backend(pid, 60000) {ITS_CONNECTIONS}")
        (tmp_path / "go").touch()
        bystander = reaches(bystander, nudge=skip_pauses)
        assert (bystander.status, bystander.attempts, bystander.outages) == ("done", 1, 1)

        broker.flushall()
        kill([psutil.Process(int((folder.run / "broker.pid").read_text()))])
        wait_until(lambda: presence.served_queues() == {"walks", "long"}, "the worker is announced again")
        assert reaches(odd(), nudge=skip_pauses).status == "done"

        reaches(odd("spin"), "running")
        children = psutil.Process(master.pid).children()
        master.kill()
        try:
            wait_until(lambda: not any(map(is_alive, children)), "its processes have ended", patience_s=30)
        finally:
            kill(children)
        assert not presence.has_pulse("worker")


def test_stop_hands_a_job_back_with_no_attempt_used(start):
    with start(["walks"]) as master:
        job = reaches(odd("wait", path="/never"), "running")
        master.terminate()

        assert master.wait(60) == 0
    job.refresh_from_db()
    assert (job.status, job.attempts, job.lapses) == ("queued", 0, 0)


def test_messages_do_not_pile_up_while_no_worker_runs(broker):
    for _ in range(doorbell.MAX_RINGS_WAITING + 3):
        odd()
        tasks.sweep()
        doorbell.start_round(SWEEP, ROUNDS)
        doorbell.start_round("uploads.live.sweep", ROUNDS)

    assert (broker.llen("walks"), broker.llen(ROUNDS)) == (doorbell.MAX_RINGS_WAITING, 2)


def test_ready_needs_a_worker_for_walks_and_names_the_other_queues_that_have_none(
    broker, client, raw_store, monkeypatch
):
    monkeypatch.setattr(presence, "served_queues", lambda: {"errands"})
    assert client.get("/readyz").status_code == 503

    monkeypatch.setattr(presence, "served_queues", lambda: {"walks", "errands"})
    response = client.get("/readyz")

    assert (response.status_code, response.json()["unserved_queues"]) == (200, ["long", "bulk", "webhooks"])
