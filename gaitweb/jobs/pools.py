"""A worker's master. It forks each queue's processes, holds them to their limits, and replaces those that end.

Limits are kept from outside, since a signal handler or a thread cannot interrupt compiled code. So that nothing can
keep it from that, the master talks to neither the database nor the broker: the process that it forks next deals with
the job that a dead one held.
"""

import logging
import multiprocessing
import os
import signal
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import wait

import psutil
from django.conf import settings
from django.db import connections

from gaitweb.embedded.errors import StartError
from gaitweb.embedded.processes import die_with_parent
from gaitweb.jobs import presence, worker
from gaitweb.jobs.celery import HEAVY_ROUNDS, ROUNDS
from gaitweb.jobs.consumer import Consumer
from gaitweb.jobs.limits import MemoryLimitError, TimeLimitError
from gaitweb.jobs.models import Queue
from gaitweb.jobs.slots import Slot, memory_mb

logger = logging.getLogger(__name__)

WATCH_INTERVAL_S = 0.1
# A process that cannot even start is tried so often and so many times. Then the worker ends, for all to see.
RESTART_INTERVAL_S = 2
MAX_FALSE_STARTS = 5
# To finish a job, and then to hand it back. Together within the 10 s that Docker and `serve` allow.
STOP_WAITS_S = (5, 3)


@dataclass(frozen=True)
class Pool:
    queue: str
    processes: int
    time_limit_s: float
    memory_limit_mb: float


ROUND_POOLS = (Pool(ROUNDS, 1, 10 * 60, 2000), Pool(HEAVY_ROUNDS, 1, 6 * 3600, 4000))


def pool_of(queue: str) -> Pool:
    return Pool(queue, settings.QUEUE_PROCESSES[queue], TimeLimitError.limit(queue), MemoryLimitError.limit(queue))


class Place:
    """One of a pool's processes, and each that follows it."""

    def __init__(self, pool: Pool, on_start: Callable[[], None] = lambda: None) -> None:
        self.pool, self.on_start, self.slot = pool, on_start, Slot.shared()
        self.process: multiprocessing.process.BaseProcess | None = None
        self._estate: Callable[[], None] | None = None
        self.false_starts, self._not_before_s = 0, 0.0

    def tend(self) -> None:
        if self.process and not self.process.is_alive():
            if self.process.exitcode:
                logger.error("A process of %s ended with status %d.", self.pool.queue, self.process.exitcode)
            self._bury(worker.ProcessDiedError())
        elif self.process and (since_s := self.slot.since_s) and (broken := self._broken_limit(since_s)):
            self._kill()
            logger.warning("Ended a process of %s that was past its limit (%s).", self.pool.queue, broken.__name__)
            # It may have gone on to another job in that instant.
            is_guilty = self.slot.since_s == since_s and self.pool.queue in Queue.values
            self._bury(broken(self.pool.queue) if is_guilty else worker.StoppedError())
        if not self.process and time.monotonic() >= self._not_before_s and (self._estate or not self.slot.stopping):
            self._fork()

    def interrupt(self) -> None:
        if self.process:
            self._kill()
            self._bury(worker.StoppedError())

    def _broken_limit(self, since_s: float) -> type[TimeLimitError | MemoryLimitError] | None:
        assert self.process
        if time.monotonic() - since_s > self.pool.time_limit_s:
            return TimeLimitError
        with suppress(psutil.Error):
            if memory_mb(psutil.Process(self.process.pid)) - self.slot.memory_before_mb > self.pool.memory_limit_mb:
                return MemoryLimitError
        return None

    def _kill(self) -> None:
        assert self.process
        self.process.kill()
        self.process.join()

    def _bury(self, cause: Exception) -> None:
        assert self.process
        slot = self.slot
        if slot.job_id and slot.busy:
            seconds = time.monotonic() - slot.since_s if slot.since_s else 0
            self._estate = partial(worker.settle_for_the_dead, slot.job_id, slot.lease.decode(), cause, seconds)
        if slot.ready or slot.stopping:
            self.false_starts = 0
        else:
            self._note_false_start()
        self.process.close()
        self.process = None
        slot.ready, slot.busy, slot.since_s, slot.job_id = False, False, 0, 0

    def _note_false_start(self) -> None:
        self.false_starts += 1
        self._not_before_s = time.monotonic() + RESTART_INTERVAL_S

    def _fork(self) -> None:
        process = multiprocessing.get_context("fork").Process(target=self._live, args=[os.getpid()])
        self.slot.busy = True
        try:
            process.start()
        except OSError as error:
            logger.error("Could not start a process of %s (%s).", self.pool.queue, error)
            self._note_false_start()
        else:
            self.process, self._estate = process, None

    def _live(self, master_pid: int) -> None:
        try:
            _become_child()
            if self._estate:
                self._estate()
            self.on_start()
            Consumer(self.pool.queue, self.slot, master_pid).run()
        except Exception:
            logger.exception("A process of %s failed.", self.pool.queue)
        os._exit(1)


def run(queues: Sequence[str]) -> None:
    """Until SIGTERM or SIGINT. Every worker runs rounds too, so that no choice of queues leaves them undone."""
    places = [Place(pool) for pool in map(pool_of, queues) for _ in range(pool.processes)]
    announce = partial(presence.keep_announcing, lambda: _served(places) & set(queues))
    places += [Place(ROUND_POOLS[0], on_start=announce), Place(ROUND_POOLS[1])]
    stops: list[int] = []
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda number, _: stops.append(number))
    connections.close_all()
    with presence.pulse("worker") as beat:
        while not stops and all(place.false_starts < MAX_FALSE_STARTS for place in places):
            _tend(places)
            if _served(places) == {place.pool.queue for place in places}:
                beat()
    _stop(places)
    if not stops:
        raise StartError("A process of the worker keeps ending as it starts. The lines above say why.")


def _tend(places: Sequence[Place]) -> None:
    for place in places:
        place.tend()
    wait([place.process.sentinel for place in places if place.process], WATCH_INTERVAL_S)


def _served(places: Sequence[Place]) -> set[str]:
    return {place.pool.queue for place in places if place.slot.ready}


def _stop(places: Sequence[Place]) -> None:
    for place in places:
        place.slot.stopping = True
    for wait_s in STOP_WAITS_S:
        deadline = time.monotonic() + wait_s
        while time.monotonic() < deadline:
            for place in places:
                if not place.slot.busy:
                    place.interrupt()
            _tend(places)
            if not any(place.process for place in places):
                return
        for place in places:
            place.interrupt()


def _become_child() -> None:
    if tie := die_with_parent(signal.SIGKILL):
        tie()
    # A terminal and systemd signal every process at once. It is for the master to end them, and spare their jobs.
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, signal.SIG_IGN)
