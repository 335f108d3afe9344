"""One process of a pool: a Celery worker that listens to one queue, and runs one thing at a time, in itself."""

import logging
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
from celery import signals
from django.db import connection
from django.db.backends.signals import connection_created
from django.db.models.functions import Now

from gaitweb.jobs import doorbell, worker
from gaitweb.jobs.celery import HEAVY_ROUNDS, app
from gaitweb.jobs.models import Queue, Round
from gaitweb.jobs.signals import Outcome
from gaitweb.jobs.slots import Slot, memory_mb

logger = logging.getLogger(__name__)

YIELDING = (Queue.LONG, Queue.BULK, HEAVY_ROUNDS)
NICENESS = 10

# Allocators keep much of what a large job has freed. A process that has grown by this makes way for a new one.
MAX_KEPT_MB = 150

# Postgres then ends the query of a killed process, and frees the locks of a machine that has vanished.
WATCHFUL_SESSION = (
    "SET client_connection_check_interval = 2000; "
    "SET tcp_keepalives_idle = 30; SET tcp_keepalives_interval = 10; SET tcp_keepalives_count = 3"
)

# What Celery would otherwise import in each process.
PRELOADED = (
    *("celery.concurrency.solo", "celery.worker.autoscale", "celery.worker.components", "celery.worker.consumer"),
    *("celery.worker.strategy", "celery.worker.worker", "celery.app.amqp", "kombu.transport.redis"),
)


def prepare() -> None:
    """Before the fork, so that the processes share it."""
    app.loader.init_worker()
    for module in PRELOADED:
        app.loader.import_module(module)


class Consumer:
    def __init__(self, queue: str, slot: Slot, master_pid: int) -> None:
        self.queue, self.slot, self.master_pid = queue, slot, master_pid
        self.memory_at_start_mb = memory_mb(psutil.Process())

    def run(self) -> None:
        """Until it is to stop or has grown too large, when it ends the process."""
        self._rest()
        connection_created.connect(_make_watchful)
        signals.task_prerun.connect(self._wake)
        signals.task_postrun.connect(self._rest)
        if self.queue in Queue.values:

            @app.task(name=doorbell.WORK, lazy=False)
            def work() -> None:
                self._work()

        else:
            signals.task_success.connect(_note_round)
        # Workers share their state through Postgres, so they have nothing to tell each other.
        aloof = dict.fromkeys(("without_gossip", "without_mingle", "without_heartbeat"), True)
        app.WorkController(
            queues=[self.queue],
            pool_cls="solo",
            concurrency=1,
            use_eventloop=False,
            ready_callback=self._on_ready,
            **aloof,
        ).start()

    def _on_ready(self, _: object) -> None:
        if self.queue in YIELDING:
            _yield_to_others()
        self.slot.ready = True
        if self.queue in Queue.values:
            doorbell.ring(self.queue)  # for what the process before this one left

    def _work(self) -> None:
        """After an outage the other jobs would most likely meet it too, so they are left for the next ring."""
        try:
            while not self._is_spent() and worker.run_next(self.queue, self.slot.running) not in (None, Outcome.OUTAGE):
                pass
        except Exception as error:
            if not worker.is_outage(error):
                raise
            logger.warning("The database did not answer (%s). The sweep will start the waiting jobs.", error)

    def _wake(self, **_: Any) -> None:
        self.slot.busy = True
        if connection.connection and not connection.is_usable():
            connection.close()
        if self.queue not in Queue.values:
            self.slot.begin()

    def _rest(self, **_: Any) -> None:
        # A new connection, with its cold caches, would add half to the time of a walk's job.
        if self.queue != Queue.WALKS:
            connection.close()
        self.slot.end()
        if self._is_spent():
            os._exit(0)
        self.slot.busy = False

    def _is_spent(self) -> bool:
        grown_mb = memory_mb(psutil.Process()) - self.memory_at_start_mb
        return bool(self.slot.stopping) or os.getppid() != self.master_pid or grown_mb > MAX_KEPT_MB


def _yield_to_others() -> None:
    os.nice(NICENESS)
    # If the machine runs out of memory, Linux is to end this process, and not Postgres or a walk.
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("500")


def _make_watchful(connection: Any, **_: Any) -> None:
    with connection.cursor() as cursor:
        cursor.execute(WATCHFUL_SESSION)


def _note_round(sender: Any, **_: Any) -> None:
    ended = Round(name=sender.name, ended_at=Now())
    Round.objects.bulk_create([ended], update_conflicts=True, unique_fields=["name"], update_fields=["ended_at"])
