"""Watching the run from a terminal. Ending this process does nothing to the run."""

import time
from collections import deque
from collections.abc import Callable

from django.db import InterfaceError, OperationalError, connection

from gaitweb.jobs import presence
from gaitweb.jobs.models import Queue
from uploads.reanalysis import runs, wording
from uploads.reanalysis.runs import Progress

LOOK_EVERY_S = 0.5
# Longer than the sweep takes to wake a worker whose message the broker has lost.
IDLE_FOR_S = 15
# The time left is worked out from so many of the latest looks.
LOOKS_JUDGED = 120

NO_WORKER = (
    "No worker is taking the walks. The run waits for one: start Gaitweb, or `gaitweb service worker --queues bulk`, "
    "of the same release as this command. Check that the broker is up."
)
NO_DATABASE = "The database does not answer. Nothing is lost, and the run goes on when it is back."


def follow(show: Callable[[str], object], warn: Callable[[str], object]) -> Progress:
    """Until the run has ended or is stopped. Each trouble is warned of once for each time that it begins."""
    looks: deque[tuple[float, int]] = deque(maxlen=LOOKS_JUDGED)
    active_at, warned = time.monotonic(), None
    while True:
        now = time.monotonic()
        try:
            progress = runs.progress()
            assert progress
            if progress.stopped or not progress.left:
                return progress
            if (looks and progress.left != looks[-1][1]) or runs.a_worker_is_busy():
                active_at, trouble = now, None
            elif now - active_at >= IDLE_FOR_S or Queue.BULK not in presence.served_queues():
                trouble = NO_WORKER
            else:
                trouble = None
            if trouble:
                looks.clear()
            looks.append((now, progress.left))
            show(wording.progress_line(progress, _seconds_left(looks)))
        except (OperationalError, InterfaceError):
            connection.close()
            active_at, trouble = now, NO_DATABASE
        if trouble and trouble != warned:
            warn(trouble)
        warned = trouble
        time.sleep(LOOK_EVERY_S)


def _seconds_left(looks: deque[tuple[float, int]]) -> float | None:
    (first_s, left_then), (last_s, left) = looks[0], looks[-1]
    return left * (last_s - first_s) / (left_then - left) if left < left_then else None
