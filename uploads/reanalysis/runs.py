"""Starting, stopping and looking at the run."""

import hashlib
from dataclasses import dataclass
from datetime import datetime
from itertools import islice
from uuid import UUID

from django.db import transaction
from django.db.models import Count
from django.db.models.functions import Now

from analysis import report
from gaitweb.jobs.models import Job, Queue
from uploads.reanalysis.job import REANALYZE, queue_more
from uploads.reanalysis.models import PENDING, Entry, Run, State
from uploads.reanalysis.selection import Selection

ENTRIES_AT_ONCE = 5000

# The operator has to look into these.
TROUBLES = (State.REFUSED, State.FAULT)


class BusyError(Exception):
    """A run with other options is under way."""


@dataclass(frozen=True)
class Progress:
    started_at: datetime
    algorithm_version: str
    stopped: bool
    left: int
    outcomes: dict[State, int]

    @property
    def done(self) -> int:
        return sum(self.outcomes.values())

    @property
    def total(self) -> int:
        return self.done + self.left


@transaction.atomic
def start(selection: Selection, *, withdraw_refused: bool = False) -> bool:
    """Returns whether the run is new. The same options go on with the last, until its end has been shown."""
    Run.objects.get_or_create(pk=1)
    run = Run.objects.select_for_update().get()
    options_sha256 = hashlib.sha256(repr((selection, withdraw_refused)).encode()).hexdigest()
    is_open = run.algorithm_version == report.ALGORITHM_VERSION and not run.reported
    is_new = not is_open or run.options_sha256 != options_sha256
    if is_new and is_open and not run.stopped and Entry.objects.filter(state__in=PENDING).exists():
        raise BusyError
    if is_new:
        run = Run(1, options_sha256, report.ALGORITHM_VERSION, withdraw_refused, reported=False)
        _list_walks(selection)
    elif not Job.objects.filter(kind=REANALYZE.name, finished_at=None).exists():
        Entry.objects.filter(state=State.QUEUED).update(state=State.WAITING)
    run.stopped = False
    run.save()
    queue_more(run)
    return is_new


def _list_walks(selection: Selection) -> None:
    Entry.objects.all().delete()
    walks = selection.walks().order_by("patient", "recorded_at", "id").values_list("pk", "files_removed_at")
    entries = (
        Entry(session_id=pk, state=State.NO_FILES if removed_at else State.WAITING)
        for pk, removed_at in walks.iterator(ENTRIES_AT_ONCE)
    )
    while batch := list(islice(entries, ENTRIES_AT_ONCE)):
        Entry.objects.bulk_create(batch)


def stop() -> None:
    """The walks that workers have in hand are finished, and no more are begun."""
    Run.objects.update(stopped=True)


def progress() -> Progress | None:
    """Of the run under way, or the last. None if there has been none."""
    run = Run.objects.first()
    if run is None:
        return None
    counts = dict(Entry.objects.values_list("state").annotate(Count("id")))
    outcomes = {state: counts.get(state, 0) for state in State if state not in PENDING}
    left = sum(counts.get(state, 0) for state in PENDING)
    return Progress(run.started_at, run.algorithm_version, run.stopped, left, outcomes)


def note_reported(shown: Progress) -> None:
    Run.objects.filter(started_at=shown.started_at).update(reported=True)


def troubled_walks() -> list[tuple[UUID, State, str]]:
    """Each with its state and its code. Those that were withdrawn are among them."""
    entries = Entry.objects.filter(state__in=(*TROUBLES, State.WITHDRAWN)).order_by("id")
    return [(pk, State(state), code) for pk, state, code in entries.values_list("session", "state", "code")]


def a_worker_is_busy() -> bool:
    """With this run, or with a job that it has to wait for."""
    running = Job.objects.filter(finished_at=None, status=Job.Status.RUNNING, due_at__gt=Now())
    return running.filter(queue=Queue.BULK).exists() or running.filter(kind=REANALYZE.name).exists()
