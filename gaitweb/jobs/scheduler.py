"""Celery's beat, made so that rounds do not pile up and a broker that is down does not stop it."""

import signal
import sys
import time
from typing import Any

from celery.beat import Scheduler

from gaitweb.jobs import doorbell, presence
from gaitweb.jobs.celery import app

LONGEST_SLEEP_S = 5


class RoundScheduler(Scheduler):
    """It keeps no file, which a kill could leave unreadable, and no connection."""

    producer = None

    def __init__(self) -> None:
        super().__init__(app, max_interval=LONGEST_SLEEP_S)
        self._unsent: dict[str, str] = {}

    def apply_entry(self, entry: Any, producer: None = None) -> None:
        """With those that came due while the broker was down, which may not come again for hours."""
        self._unsent[entry.task] = entry.options["queue"]
        for task, queue in list(self._unsent.items()):
            if not doorbell.start_round(task, queue):
                return
            del self._unsent[task]


def run() -> None:
    """Until SIGTERM or SIGINT."""
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    scheduler = RoundScheduler()
    with presence.pulse("scheduler") as beat:
        while True:
            beat()
            time.sleep(max(scheduler.tick(), 0))
