"""The course of a drill: walks arrive all along, the faults strike one after another, and then all is checked."""

import random
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from http import HTTPStatus
from pathlib import Path

from faults import verdict
from faults.clients import Clients, Sending
from faults.injections import Faults, Hit
from faults.installation import GAITWEB, Installation
from faults.stores import Store
from faults.waiting import DrillError, wait_until
from gaitweb.clinic import access, enrolment, tokens
from gaitweb.clinic.models import Device
from gaitweb.jobs.models import Job
from gaitweb.results.models import Session

PATIENTS = 20
DOCKS = 4


@dataclass(frozen=True)
class Row:
    fault: str
    hit: str
    recovered_s: float


@dataclass
class Outcome:
    rows: list[Row] = field(default_factory=list)
    violations: list[str] = field(default_factory=list)
    sendings: list[Sending] = field(default_factory=list)


def run(gaitweb: Installation, store: Store, deaths: Path, *, seed: int, walks: int, longest_pause_s: float) -> Outcome:
    """Walk 0 is the poison, and `deaths` has a line for each process that it has killed."""
    senders, reader_token = _enrol()
    with closing(Clients(gaitweb.url, senders, seed, longest_pause_s)) as clients:
        outcome = Outcome(sendings=clients.sendings)
        poison = clients.send_now("form")
        try:
            wait_until("the poison is acknowledged", lambda: poison.is_over)
            outcome.rows.extend(_strike(Faults(gaitweb, clients, store, poison, reader_token), walks, seed))
            for sending in clients.sendings:
                _wait_for_result(sending)
            outcome.rows.append(_of_poison(poison, deaths))
            wait_until("Gaitweb says that it is ready", lambda: gaitweb.get("/readyz").status == HTTPStatus.OK)
            wait_until("no job is left", lambda: not Job.objects.filter(finished_at=None).exists())
        except DrillError as error:
            outcome.violations.append(str(error))
            return outcome
    outcome.violations += [*verdict.violations(clients.sendings, poison), *_of_verify()]
    return outcome


def _enrol() -> tuple[list[tuple[str, str]], str]:
    site = enrolment.create_site("Fault drill")
    docks = [tokens.issue_token(site, Device.Kind.DOCK, f"Dock {number}")[1] for number in range(DOCKS)]
    senders = []
    for number in range(PATIENTS):
        patient = enrolment.enrol_patient(access.SYSTEM, site, family_name=f"Walker {number}", simulated=True)
        senders.append((str(patient.pk), docks[number % DOCKS]))
    return senders, tokens.issue_token(site, Device.Kind.APP, "Reader")[1]


def _strike(faults: Faults, walks: int, seed: int) -> Iterator[Row]:
    plan: list[tuple[str, Callable[[], Hit]]] = [
        ("Worker killed", faults.kill_worker),
        ("Web server killed", faults.kill_web),
        ("Broker hangs", faults.hang_broker),
        ("Broker flushed and restarted", faults.flush_and_restart_broker),
        ("Postgres restarted", faults.restart_postgres),
        ("Postgres crashed", faults.crash_postgres),
        (faults.store.fault, faults.break_store),
    ]
    draw = random.Random(seed)
    draw.shuffle(plan)
    for turn, (name, fault) in enumerate(plan):
        faults.clients.send_in_turn(len(range(turn, walks, len(plan))))
        time.sleep(draw.uniform(0, min(walks / 200, 2)))  # while they are on their way
        try:
            hit = fault()
            for sending in hit.sendings:
                _wait_for_result(sending)
            if hit.job:
                wait_until("its job has ended", Job.objects.filter(pk=hit.job.pk, finished_at__isnull=False).exists)
        except DrillError as error:
            raise DrillError(f"{name}: {error}") from error
        yield Row(name, hit.what, time.monotonic() - hit.ended_s)


def _wait_for_result(sending: Sending) -> None:
    wait_until(f"{sending} is acknowledged", lambda: sending.is_over)
    unsettled = Session.objects.filter(status__in=(Session.Status.QUEUED, Session.Status.PROCESSING))
    if session := sending.session:
        wait_until(f"{sending} has a result", lambda: not unsettled.filter(pk=session).exists())


def _of_poison(poison: Sending, deaths: Path) -> Row:
    dead = set(deaths.read_text().split())
    job = Job.objects.filter(arguments__session_id=poison.session).first()
    if len(dead) < 2 or not (job and job.finished_at):
        raise DrillError(f"The poison killed {len(dead)} processes, or its job has not ended.")
    return Row("Poison", f"{len(dead)} worker processes", (job.finished_at - job.created_at).total_seconds())


def _of_verify() -> Iterator[str]:
    verify = subprocess.run([*GAITWEB, "verify"], capture_output=True, text=True, check=False)
    if verify.returncode:
        yield f"gaitweb verify says:\n{verify.stdout}{verify.stderr}"
