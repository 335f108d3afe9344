"""Making patients' summaries from their whole records."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from typing import Any
from uuid import UUID

from django.db import connection
from django.db.models import Case, Q, When
from django.utils import timezone

from gaitweb.care import evidence, reviews
from gaitweb.care.models import Activity, Series, StaleMark, Summary
from gaitweb.care.plans.adherence import Standing, recent_adherence
from gaitweb.care.summaries import latest
from gaitweb.clinic import access
from gaitweb.clinic.folding import fold
from gaitweb.clinic.models import Patient
from gaitweb.results.models import Session
from gaitweb.results.scale import is_uncalibrated

# The longest period that figures can be of. What is older is left out of `Activity` and `Series`.
MAX_WEEKS = 52

# Behind a set-up, where that matters to the metric.
UNCALIBRATED = "-uncalibrated"

_WALKED = (
    Q(analysis__isnull=False)
    & (evidence.USABLE | ~evidence.warned(frozenset({"no_walking", "no_strides"})))
    & ~evidence.MISPLACED
)
# The trigger on sessions watches these columns, and the plan's figure also reads `protocol`.
_OF_SESSION = ("patient", "received_at", "recorded_at", "recorded_at_source", "medication_state", "status")
_OF_ANALYSIS = ("setup", "protocol", "calibrated", "summary", "warnings")


def make(patients: Sequence[Patient]) -> None:
    """In a fixed number of queries. They have no summaries now."""
    # A week more, for a reader whose clock is behind.
    since = timezone.now() - timedelta(weeks=MAX_WEEKS + 1)
    sessions, standings = _sessions(patients), recent_adherence(patients)
    waiting = set(reviews.backlog(access.SYSTEM).filter(patient__in=patients).values_list("pk", flat=True))
    Summary.objects.bulk_create(_summary(each, sessions[each.pk], standings.get(each.pk)) for each in patients)
    Activity.objects.bulk_create(_activity(each, sessions[each.pk], waiting, since) for each in patients)
    _copy_series(row for each in patients for row in _series(each, sessions[each.pk], since))
    StaleMark.objects.bulk_create(StaleMark(patient_id=pk, due_at=each.holds_until) for pk, each in standings.items())


def _sessions(patients: Sequence[Patient]) -> dict[UUID, list[Any]]:
    """Newest first, each with whether it is `judged`, and whether it shows that the patient `walked`."""
    found = (
        access.rows(access.SYSTEM, Session)
        .filter(patient__in=patients)
        .select_related("analysis")
        .only(*_OF_SESSION, *(f"analysis__{name}" for name in _OF_ANALYSIS))
        .annotate(
            judged=Case(When(latest.JUDGED, True), default=False), walked=Case(When(_WALKED, True), default=False)
        )
    )
    by_patient = defaultdict(list)
    for session in sorted(found, key=lambda each: (each.recorded_at, each.pk), reverse=True):
        by_patient[session.patient_id].append(session)
    return by_patient


def _summary(patient: Patient, sessions: Sequence[Any], standing: Standing | None) -> Summary:
    judged = [walk for walk in sessions if walk.judged]
    failed = latest.failed_since(sessions, judged)
    return Summary(
        patient=patient,
        family_name=fold(patient.family_name),
        given_name=fold(patient.given_name),
        words=fold(f"{patient.name} {patient.record_number} {patient.diagnosis}"),
        walked_at=next((walk.recorded_at for walk in sessions if walk.status == Session.Status.DONE), None),
        latest=latest.glimpses(judged),
        failed_id=failed.pk if failed else None,
        plan={"paused": standing.plan.paused, **standing.adherence._asdict()} if standing else None,
    )


def _activity(patient: Patient, sessions: Sequence[Any], waiting: set[UUID], since: datetime) -> Activity:
    def in_order(moments: Iterable[datetime]) -> list[datetime]:
        return sorted(moment for moment in moments if moment > since)

    backlog = [walk.pk for walk in sessions if walk.pk in waiting]
    return Activity(
        patient=patient,
        began_at=min([patient.created_at, *(walk.recorded_at for walk in sessions if walk.analysis_id)]),
        backlog=len(backlog),
        waiting_id=next(iter(backlog), None),
        uploaded=in_order(each.received_at for each in sessions),
        failed=in_order(each.received_at for each in sessions if each.status == Session.Status.FAILED),
        walked=in_order(each.recorded_at for each in sessions if each.walked),
    )


def _series(patient: Patient, sessions: Sequence[Session], since: datetime) -> Iterator[tuple[Any, ...]]:
    """Arrays are written out here, since psycopg would take ten times as long over their elements."""
    points = defaultdict(list)
    for walk in reversed(sessions):
        if (analysis := walk.analysis) and walk.recorded_at > since:
            time = walk.recorded_at.isoformat()
            for key, value in evidence.values_that_count(walk).items():
                setup = analysis.setup + UNCALIBRATED * is_uncalibrated(analysis, key)
                points[key, setup, analysis.protocol, walk.medication_state].append((time, repr(value)))
    for kind, own in points.items():
        yield patient.pk, *kind, *("{" + ",".join(column) + "}" for column in zip(*own, strict=True))


def _copy_series(rows: Iterable[tuple[Any, ...]]) -> None:
    columns = "patient_id, metric, setup, protocol, medication_state, times, numbers"
    with (
        connection.cursor() as cursor,
        connection.wrap_database_errors,
        cursor.copy(f"COPY {Series._meta.db_table} ({columns}) FROM STDIN") as copy,
    ):
        for row in rows:
            copy.write_row(row)
