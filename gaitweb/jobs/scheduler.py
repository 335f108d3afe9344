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

    def apply_entry(self, entry: Any, producer: None = None) -> None:
        doorbell.start_round(entry.task, entry.options["queue"])


def run() -> None:
    """Until SIGTERM or SIGINT."""
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    scheduler = RoundScheduler(app, max_interval=LONGEST_SLEEP_S)
    with presence.pulse("scheduler") as beat:
        while True:
            beat()
            time.sleep(max(scheduler.tick(), 0))
