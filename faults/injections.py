"""The faults. Each first makes sure of what it aims at, and raises `DrillError` if it misses."""

import signal
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from http import HTTPStatus

import psycopg
import redis
from django.db import connection
from django.db.models import Model, QuerySet
from django.db.models.functions import Now
from django.utils import timezone

from faults.clients import WAYS, Clients, Sending, Stall
from faults.installation import Installation, frozen
from faults.stores import Store
from faults.waiting import DrillError, wait_until
from gaitweb.clinic import tokens
from gaitweb.clinic.models import Device, Patient
from gaitweb.embedded.broker import broker_answers
from gaitweb.embedded.processes import is_alive, kill
from gaitweb.jobs.models import Job, Queue
from gaitweb.results.models import Analysis, RawFile
from uploads.analysis_job import ANALYZE
from uploads.tus.models import Upload

# More than the web server has threads, each of which may hold a connection to the Postgres that was.
REQUESTS_AFTER_A_RESTART = 24
# Of walks: there are two worker processes, and one more for a job that outlasts its time limit.
MORE_THAN_THE_WORKERS = 5
TRIES_FOR_A_REFUSAL = 4


@dataclass(frozen=True)
class Hit:
    """Gaitweb has recovered when these walks, and the one of this job, have their results."""

    what: str
    sendings: list[Sending]
    job: Job | None = None
    ended_s: float = field(default_factory=time.monotonic)


@dataclass(frozen=True)
class Faults:
    gaitweb: Installation
    clients: Clients
    store: Store
    poison: Sending
    reader_token: str

    def kill_worker(self) -> Hit:
        with self._gate(Analysis) as gate:
            job = self._job_under_way(gate)
            kill(self.gaitweb.processes("worker"))
            if not self._running().filter(pk=job.pk).exists():
                raise DrillError("The job had left its worker when that was killed.")
        return Hit("a walk's job under way", [], job)

    def kill_web(self) -> Hit:
        patient = Patient.objects.earliest("pk")
        (form, form_token), (tus, tus_token) = (tokens.issue_token(patient.site, Device.Kind.DOCK, "Cut") for _ in "ab")
        stalls = Stall(), Stall()
        cut = [
            self.clients.send_now("form", (str(patient.pk), form_token), stalls[0]),
            self.clients.send_now("tus", (str(patient.pk), tus_token), stalls[1]),
        ]
        wait_until("half of each body is sent", lambda: all(stall.reached.is_set() for stall in stalls))
        wait_until("the form is being read", Device.objects.filter(pk=form.pk, requests_that_minute__gt=0).exists)
        wait_until("the piece is being read", Upload.objects.filter(device=tus, writer__isnull=False).exists)
        kill(self.gaitweb.processes("web"))
        for stall in stalls:
            stall.over.set()
        wait_until("both connections break", lambda: all(sending.has_heard(None) for sending in cut))
        return Hit("a form and a tus body, half sent", cut)

    def hang_broker(self) -> Hit:
        with frozen(self.gaitweb.processes("broker")[0]):
            accepted = self._accepted_at_once()
        return Hit(f"uploads accepted within {max(each.took_s for each in accepted):.1f} s", accepted)

    def flush_and_restart_broker(self) -> Hit:
        url = self.gaitweb.folder.broker_url
        with frozen(self.gaitweb.supervisor):
            with self._gate(Analysis), redis.Redis.from_url(url) as broker:
                earlier = [self.clients.send_now("form") for _ in range(MORE_THAN_THE_WORKERS)]
                lost = wait_until("a waiting message is flushed", partial(_flush_if_waiting, broker))
                kill(self.gaitweb.processes("broker"))
            # Or a worker that is awake anyway would come upon the next walks.
            wait_until("the workers are idle", lambda: not self._running().filter(due_at__gt=Now()).exists())
            accepted = self._accepted_at_once()
            if broker_answers(url):
                raise DrillError("The broker was not down.")
        took_s = max(each.took_s for each in accepted)
        return Hit(f"waiting messages: {lost}; uploads accepted within {took_s:.1f} s", earlier + accepted)

    def restart_postgres(self) -> Hit:
        return self._end_postgres(signal.SIGINT)

    def crash_postgres(self) -> Hit:
        return self._end_postgres(signal.SIGKILL)

    def break_store(self) -> Hit:
        with ExitStack() as outage:
            with self._gate(Analysis):
                queued = [self.clients.send_now("form") for _ in range(MORE_THAN_THE_WORKERS)]
                wait_until("walks wait for a worker", lambda: all(each.is_over for each in queued))
                keep_up = outage.enter_context(self.store.outage(self.gaitweb))
            refused = self._refused_for_now(keep_up)
            if self.store.stops_reading:
                theirs = Job.objects.filter(arguments__session_id__in=[each.session for each in queued])
                wait_until("a job meets the outage", theirs.filter(outages__gt=0).exists)
        return Hit("waiting jobs; form, tus, live: 503", queued + refused)

    def _end_postgres(self, by: signal.Signals) -> Hit:
        with frozen(self.gaitweb.supervisor):
            with self._gate(Analysis) as results:
                job = self._job_under_way(results)
                with self._gate(RawFile) as uploads:
                    cut = self.clients.send_now("form")
                    wait_until("an upload is in its transaction", uploads.waiting)
                    postgres = self.gaitweb.processes("postgres")
                    kill(postgres) if by == signal.SIGKILL else postgres[0].send_signal(by)
                    wait_until("Postgres has ended", lambda: not any(map(is_alive, postgres)))
            connection.close()
            refused = self._refused_for_now()
            self._require_of_readers(HTTPStatus.SERVICE_UNAVAILABLE, "while Postgres was down")
        hit = Hit("a job and a transaction; form, tus, live, API, page: 503", [cut, *refused], job)
        wait_until("Postgres is back", self._database_answers)
        for _ in range(REQUESTS_AFTER_A_RESTART // 3):
            self._require_of_readers(HTTPStatus.OK, "once Postgres was back")
        return hit

    def _accepted_at_once(self) -> list[Sending]:
        sendings = [self.clients.send_now(way) for way in WAYS]
        wait_until("uploads are accepted without the broker", lambda: all(each.is_over for each in sendings))
        for sending in sendings:
            if not all(each.status and each.status < HTTPStatus.BAD_REQUEST for each in sending.heard):
                raise DrillError(f"{sending} was not accepted at once without the broker: {sending.heard}")
        return sendings

    def _refused_for_now(self, keep_up: Callable[[], object] = lambda: None) -> list[Sending]:
        """A walk may slip into a full store, where another has just let go of its room. Then one more is sent."""
        refused: dict[str, Sending] = {}

        def all_have_heard() -> bool:
            keep_up()
            return all(each.is_over or each.has_heard(HTTPStatus.SERVICE_UNAVAILABLE) for each in sendings)

        for _ in range(TRIES_FOR_A_REFUSAL):
            sendings = [self.clients.send_now(way) for way in WAYS if way not in refused]
            wait_until("each way to upload gets a 503", all_have_heard)
            refused |= {each.way: each for each in sendings if each.has_heard(HTTPStatus.SERVICE_UNAVAILABLE)}
        if missed := [each for each in sendings if each.way not in refused]:
            raise DrillError(f"{missed[0]} got no 503 in the outage: {missed[0].heard}")
        return list(refused.values())

    def _require_of_readers(self, status: HTTPStatus, when: str) -> None:
        token, cookie = {"Authorization": f"Bearer {self.reader_token}"}, {"Cookie": f"sessionid={32 * 'a'}"}
        for path, headers in {"/api/v1/patients/": token, "/fhir/Patient": token, "/accounts/login/": cookie}.items():
            response = self.gaitweb.get(path, headers)
            if response.status != status or (status != HTTPStatus.OK and not response.getheader("Retry-After")):
                raise DrillError(f"{path} answered {response.status}, or without Retry-After, {when}.")

    def _running(self) -> QuerySet[Job]:
        jobs = Job.objects.filter(kind=ANALYZE.name, status=Job.Status.RUNNING)
        return jobs.exclude(arguments__session_id=self.poison.session)

    def _job_under_way(self, gate: "_Gate") -> Job:
        """One that a living worker has taken and, for the gate, cannot finish."""
        since = timezone.now()
        self.clients.send_now("form")

        def find() -> Job | None:
            jobs = self._running() if gate.waiting() else self._running().filter(started_at__gte=since)
            return jobs.order_by("-started_at").first()

        job = wait_until("a worker has taken a job", find, every_s=0.005)
        if int(job.worker.rpartition(":")[2]) not in [each.pid for each in self.gaitweb.processes("worker")]:
            raise DrillError("The job's process is not one of the worker's.")
        return job

    @contextmanager
    def _gate(self, model: type[Model]) -> Iterator["_Gate"]:
        """Whoever would write to this table waits, so that the aim holds still however busy the machine is."""
        with closing(psycopg.connect(self.gaitweb.folder.database_url)) as holder:
            holder.execute(f"LOCK TABLE {model._meta.db_table} IN SHARE MODE")
            yield _Gate(holder, model._meta.db_table)

    def _database_answers(self) -> bool:
        with suppress(psycopg.OperationalError), psycopg.connect(self.gaitweb.folder.database_url):
            return True
        return False


def _flush_if_waiting(broker: redis.Redis) -> int:
    """How many messages for the walks' workers were lost."""
    if not broker.llen(Queue.WALKS):
        return 0
    at_once = broker.pipeline()
    at_once.llen(Queue.WALKS)
    at_once.flushall()
    return int(at_once.execute()[0])


@dataclass(frozen=True)
class _Gate:
    holder: psycopg.Connection
    table: str

    def waiting(self) -> bool:
        query = "SELECT FROM pg_locks WHERE relation = %s::regclass AND NOT granted"
        return self.holder.execute(query, [self.table]).rowcount > 0
