"""Keeping summaries true. A reader calls `catch_up` first; the scheduler's round sees to it that little is left."""

from collections.abc import Iterable, Sequence
from typing import Any
from uuid import UUID

from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Q, QuerySet
from django.utils import timezone

from gaitweb.care.models import Activity, Series, StaleMark, Summary
from gaitweb.care.summaries.making import make
from gaitweb.clinic import access
from gaitweb.clinic.models import Patient, Site

# A reader may have to wait for one batch of another's: about half a second.
PATIENTS_A_BATCH = 40
BATCHES_A_ROUND = 4

# Locks named by two numbers are apart from those named by one.
_LOCK = (int.from_bytes(b"summ"), 0)


def catch_up(sites: Iterable[Site]) -> None:
    """For finding, sorting and counting their patients. One query, unless some record has changed."""
    _renew_all(StaleMark.objects.filter(due_at=None, patient__site__in=sites))


def summaries_of(patients: Sequence[Patient]) -> dict[UUID, Summary]:
    """As they are now, the plans' figures too. The patients have come through the door."""
    _renew_all(_due().filter(patient__in=patients))
    return {summary.pk: summary for summary in Summary.objects.filter(patient__in=patients)}


def renew_some() -> None:
    _renew_all(_due(), PATIENTS_A_BATCH * BATCHES_A_ROUND)


def rebuild() -> None:
    """Make everyone's again, as after rows were loaded with the triggers off."""
    everyone = access.rows(access.SYSTEM, Patient).values_list("pk", flat=True)
    StaleMark.objects.bulk_create((StaleMark(patient_id=pk) for pk in everyone), batch_size=1000)
    _renew_all(_due())


def on_migrated(plan: Sequence[object] = (), **_: Any) -> None:
    """So that the first reader after an upgrade does not wait. Today's models cannot read an older schema."""
    if plan:
        executor = MigrationExecutor(connection)
        if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
            _renew_all(_due())


def _due() -> QuerySet[StaleMark]:
    return StaleMark.objects.filter(Q(due_at=None) | Q(due_at__lte=timezone.now()))


def _renew_all(marks: QuerySet[StaleMark], limit: int | None = None) -> None:
    stale = list(marks.values_list("patient", flat=True).distinct()[:limit])
    for start in range(0, len(stale), PATIENTS_A_BATCH):
        _renew(marks.filter(patient__in=stale[start : start + PATIENTS_A_BATCH]))


@transaction.atomic
def _renew(marks: QuerySet[StaleMark]) -> None:
    """Marks go before the records are read, so a change that commits meanwhile keeps its own."""
    with connection.cursor() as cursor:
        # One at a time, or an older reading of a record could be the last to be written.
        cursor.execute("SELECT pg_advisory_xact_lock(%s, %s)", _LOCK)
        still_stale = list(marks.values_list("patient", flat=True).distinct())
        # An erasure waits for these rows and takes them along, or has ended before they are made.
        cursor.execute(f"SELECT FROM {Patient._meta.db_table} WHERE id = ANY(%s) FOR KEY SHARE", [still_stale])
    for model in (StaleMark, Summary, Activity, Series):
        model._default_manager.filter(patient__in=still_stale).delete()
    if patients := list(access.rows(access.SYSTEM, Patient).filter(pk__in=still_stale).select_related("site")):
        make(patients)
