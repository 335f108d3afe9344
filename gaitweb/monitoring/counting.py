"""Counts in Postgres, so that every web process on every machine reports the same ones."""

import math
import os
from typing import Any

from django.db import connection, transaction
from django.db.models import Sum

from gaitweb.jobs.models import Job
from gaitweb.monitoring.models import Tally
from gaitweb.results.models import Session

# From a short walk to a recording of days.
BOUNDS_S = (0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0, 30.0, 60.0, 120.0, 300.0, 600.0, 1800.0, math.inf)

# Each process adds to the share that its id picks, in a transaction of its own, so workers seldom wait for each other.
SHARES = 16


def on_attempt_ended(job: Job, outcome: str, seconds: float, **_: Any) -> None:
    bound = next(bound for bound in BOUNDS_S if seconds <= bound)
    _add(Tally.Of.ATTEMPTS, [job.kind, job.queue, outcome, bound], seconds)


def on_analysis_ended(session: Session, **_: Any) -> None:
    if session.status == Session.Status.FAILED:
        code = session.error_code
        transaction.on_commit(lambda: _add(Tally.Of.FAILED_ANALYSES, [code]), robust=True)


def totals(of: Tally.Of) -> list[tuple[list[str], int, float]]:
    """The labels, the count and the seconds."""
    shares = Tally.objects.filter(of=of).values_list("labels")
    return list(shares.annotate(all=Sum("count"), all_seconds=Sum("seconds")).order_by("labels"))


def _add(of: Tally.Of, labels: list[object], seconds: float = 0) -> None:
    with connection.cursor() as cursor:
        cursor.execute(
            """
            INSERT INTO monitoring_tally AS tally (of, labels, share, count, seconds) VALUES (%s, %s, %s, 1, %s)
            ON CONFLICT (of, labels, share) DO UPDATE
            SET count = tally.count + 1, seconds = tally.seconds + excluded.seconds
            """,
            [of.value, [str(label) for label in labels], os.getpid() % SHARES, seconds],
        )
