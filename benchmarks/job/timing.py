"""Timing analysis jobs, in real workers and in this process. Django is set up."""

import gc
import logging
import pkgutil
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from statistics import median
from typing import Any
from unittest import mock

from django.core.management import call_command
from django.db import connection
from django.db.models import Max, Min

import analysis
from benchmarks.isolation import GAITWEB
from benchmarks.job.clinic import PATIENTS, Clinic
from gaitweb.embedded.broker import start_broker
from gaitweb.embedded.folder import DataFolder
from gaitweb.embedded.postgres import start_postgres
from gaitweb.embedded.processes import Child, Service
from gaitweb.embedded.supervisor import Supervisor
from gaitweb.jobs.leases import due_jobs
from gaitweb.jobs.models import Job, Queue
from gaitweb.jobs.worker import run_next
from gaitweb.results.models import Session
from uploads.analysis_job import ANALYZE

# The best round counts, as the peer's best run does.
ROUNDS = 3
WALKS_A_ROUND = 3 * PATIENTS
# A first start compiles the analysis.
PATIENCE_S = 300

STAGES = {
    "read": ("uploads.answers.stored.survey", "uploads.measuring.read_stored"),
    "analyse": ("analysis.analyze",),
    "store": ("uploads.analysis_job.save_report",),
}


@contextmanager
def database_and_broker() -> Iterator[None]:
    """Both as durable as in real use."""
    logging.disable(logging.INFO)
    analysis.warm_up()
    with Supervisor(DataFolder.from_environment()) as supervisor, closing(connection):
        start_postgres(supervisor)
        start_broker(supervisor)
        call_command("migrate", verbosity=0)
        yield


@contextmanager
def worker(name: str) -> Iterator[None]:
    """With one process for walks."""
    command = [*GAITWEB, "service", "worker", "--queues", Queue.WALKS]
    environment = {"GAITWEB_WALKS_PROCESSES": "1"}
    child = Child(Service(name, command, environment, orphan_signal=signal.SIGKILL), DataFolder.from_environment())
    try:
        yield
    finally:
        child.ask_to_stop()
        child.finish(child.service.stop_wait_s)


def best_sustained_s(clinic: Clinic) -> float:
    return min(sustained_s(clinic, WALKS_A_ROUND) for _ in range(ROUNDS))


def sustained_s(clinic: Clinic, walks: int) -> float:
    """From one walk's end to the next in a backlog, with every job that follows from them."""
    jobs = Job.objects.filter(pk__gt=Job.objects.aggregate(last=Max("pk"))["last"] or 0)
    clinic.queue(walks)
    deadline = time.monotonic() + PATIENCE_S
    while jobs.filter(finished_at=None).exists():
        if time.monotonic() > deadline:
            raise RuntimeError(f"The workers have not done {walks} walks in {PATIENCE_S} s.")
        time.sleep(0.25)
    _require_results()
    ends = jobs.aggregate(first=Min("finished_at"), last=Max("finished_at"))
    return float((ends["last"] - ends["first"]).total_seconds()) / (walks - 1)


def best_stages_s(clinic: Clinic) -> dict[str, float]:
    """Of a job from its claim to its commit, by the wall clock. No worker may be running."""
    gc.freeze()  # as a worker does
    return min((_stages_s(clinic) for _ in range(ROUNDS)), key=lambda stages: sum(stages.values()))


def lone_walk_s(clinic: Clinic) -> tuple[float, float]:
    """Of a walk that arrives alone, and of the job for its patient's alerts that follows it."""
    taken_s = []
    for _ in range(PATIENTS):
        clinic.queue(1)
        taken_s.append((_next_job_s(), _next_job_s()))
    _require_results()
    return median(walk_s for walk_s, _ in taken_s), median(alerts_s for _, alerts_s in taken_s)


def _next_job_s() -> float:
    began = time.perf_counter()
    if not run_next(Queue.WALKS):
        raise RuntimeError("No job was due.")
    return time.perf_counter() - began


def _stages_s(clinic: Clinic) -> dict[str, float]:
    spent_s = dict.fromkeys(STAGES, 0.0)

    def timed(stage: str, step: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any, **options: Any) -> Any:
            began = time.perf_counter()
            result = step(*arguments, **options)
            spent_s[stage] += time.perf_counter() - began
            return result

        return call

    clinic.queue(WALKS_A_ROUND)
    with ExitStack() as patches:
        for stage, names in STAGES.items():
            for name in names:
                patches.enter_context(mock.patch(name, timed(stage, pkgutil.resolve_name(name))))
        whole_s = 0.0
        while job := due_jobs(Queue.WALKS).first():
            taken_s = _next_job_s()
            whole_s += taken_s if job.kind == ANALYZE.name else 0
        spent_s["other"] = whole_s - sum(spent_s.values())
    _require_results()
    return {stage: seconds / WALKS_A_ROUND for stage, seconds in spent_s.items()}


def _require_results() -> None:
    if walk := Session.objects.exclude(status=Session.Status.DONE).first():
        raise RuntimeError(f"A walk is {walk.status}. {walk.error}")
