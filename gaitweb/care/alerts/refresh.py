"""Bringing one patient's alerts up to date. They follow from the whole record, in whatever order it came."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import Any
from uuid import UUID

from django.db import connection, transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from gaitweb.care.alerts.arrivals import failure_concerns, silence_concern
from gaitweb.care.alerts.concerns import Concern, Levels
from gaitweb.care.alerts.course import change_concerns, limit_concerns
from gaitweb.care.alerts.findings import finding_concerns
from gaitweb.care.alerts.lists import open_alerts
from gaitweb.care.alerts.planned import plan_concerns
from gaitweb.care.alerts.reported import reported_concerns
from gaitweb.care.models import Acknowledgement, Alert
from gaitweb.care.rescaling import at_one_scale
from gaitweb.care.signals import alert_raised
from gaitweb.clinic import access
from gaitweb.clinic.models import Patient
from gaitweb.jobs.leases import Lease
from gaitweb.jobs.models import Job, Queue
from gaitweb.jobs.queue import Kind, enqueue, follow_up

logger = logging.getLogger(__name__)

# Whatever was not announced, or could not be refreshed, is put right within this time.
CHECK_EVERY = timedelta(days=1)
# A round of checks holds a worker for a few seconds at most.
CHECKS_A_ROUND = 100

_COPIED = ("title", "detail", "history", "severity", "urgency", "since", "as_of", "levels")
# Decoding these for a whole history would be a good part of each walk's job.
_NOT_JUDGED = ("contents", "recalled", "reading_options", "choices", "cues", "analysis__parts", "analysis__inputs")
_ENDED = {"state": Alert.State.ENDED, "due_at": None, "answer_id": None}

Matter = tuple[str, str]  # reason and key


def on_patient_changed(patient_id: UUID, **_: Any) -> None:
    """In the transaction of the change, which must neither fail for this nor wait for another's lock.

    Two transactions cannot see each other's walks. So the second leaves a job, which runs when both have ended.
    """
    if not try_refresh(patient_id):
        enqueue(REFRESH, patient_id=str(patient_id))


def refresh_after(job: Job, patient_id: UUID) -> None:
    """For the job that stores a walk. Judging a whole history takes longer than analysing one ordinary walk.

    So it is left to a job of its own, which a patient's backlog needs only once. Other queues would keep it waiting.
    """
    if job.queue == Queue.WALKS:
        follow_up(job, REFRESH, patient_id=str(patient_id))
    else:
        on_patient_changed(patient_id)


def check_neglected() -> None:
    """In random order, so that no fault blocks the rest."""
    checked = Alert.objects.filter(patient=OuterRef("pk"), checked_at__gt=timezone.now() - CHECK_EVERY)
    neglected = access.rows(access.SYSTEM, Patient).filter(~Exists(checked), archived_at=None)
    for patient_id in neglected.order_by("?").values_list("pk", flat=True)[:CHECKS_A_ROUND]:
        try_refresh(patient_id)


def announce_due() -> None:
    """Announce the alerts that time alone has opened. A patient who is locked is left for the next round."""
    for patient_id in set(_unannounced().order_by("?").values_list("patient", flat=True)[:CHECKS_A_ROUND]):
        with transaction.atomic():
            if lock(patient_id, wait=False):
                _announce(patient_id)


def lock(patient_id: UUID, *, wait: bool = True) -> bool:
    """Take the patient's alerts until the transaction ends. Wait only while holding no lock on a row."""
    function = "pg_advisory_xact_lock" if wait else "pg_try_advisory_xact_lock"
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s)", [int.from_bytes(UUID(str(patient_id)).bytes[:8], signed=True)])
        return wait or bool(cursor.fetchone()[0])


@transaction.atomic
def catch_up(patient_id: UUID) -> None:
    """Refresh now, after whoever is doing so."""
    lock(patient_id)
    refresh(patient_id)


def try_refresh(patient_id: UUID) -> bool:
    try:
        with transaction.atomic():
            if locked := lock(patient_id, wait=False):
                refresh(patient_id)
            return locked
    except Exception:
        logger.exception("Could not refresh the alerts of patient %s.", patient_id)
        return False


def _run(lease: Lease, patient_id: str) -> None:
    with lease.finishing():
        catch_up(UUID(patient_id))


def _leave_to_the_checks(patient_id: str) -> None:
    Alert.objects.filter(patient=UUID(patient_id)).update(checked_at=timezone.now() - CHECK_EVERY)


REFRESH = Kind("refresh_alerts", run=_run, give_up=_leave_to_the_checks)


def refresh(patient_id: UUID) -> None:
    """The caller holds the patient's `lock`."""
    patient = access.rows(access.SYSTEM, Patient).select_related("site").filter(pk=patient_id).first()
    if patient is None:
        return
    _store(patient, _concerns(patient), patient.alerts.all())
    patient.alerts.filter(reason=Alert.Reason.NO_WALK).update(checked_at=timezone.now())


def refresh_reported(patient: Patient) -> None:
    """Only falls and messages, so that no fault in a walk can hold them up. The caller holds the patient's `lock`."""
    _store(patient, reported_concerns(patient), patient.alerts.filter(reason__in=Alert.REPORTED))


def _store(patient: Patient, found: Iterable[Concern], alerts: Iterable[Alert]) -> None:
    """Those of the `alerts` that are no longer `found` have ended."""
    now = timezone.now()
    concerns = {(concern.reason.value, concern.key): concern for concern in found}
    stored = {(alert.reason, alert.key): alert for alert in alerts}
    answers = _answers(patient, stored, concerns)
    wanted: dict[Matter, dict[str, Any]] = dict.fromkeys(stored, _ENDED)
    for matter, concern in concerns.items():
        if concern.stands:
            kin = [each for key in (concern.key, *concern.akin) if (each := (concern.reason.value, key)) in concerns]
            reviewed = [levels for each in kin for levels in concerns[each].reviewed]
            given = sorted((answer for each in kin for answer in answers[each]), key=lambda answer: answer.created_at)
            wanted[matter] = {
                **{name: getattr(concern, name) for name in _COPIED},
                "session_id": concern.session.pk if concern.session else None,
                **_standing(concern, reviewed, given, now),
            }
    for (reason, key), values in wanted.items():
        if not values.get("due_at") or values["due_at"] > timezone.now():
            values = values | {"announced": False}
        if (alert := stored.get((reason, key))) is None:
            Alert.objects.create(patient=patient, reason=reason, key=key, checked_at=now, **values)
        elif changed := {name: value for name, value in values.items() if getattr(alert, name) != value}:
            if reason == Alert.Reason.FALL and "levels" in changed:  # Each fall is news, even on an open alert.
                changed["announced"] = False
            Alert.objects.filter(pk=alert.pk).update(**changed)
    _announce(patient.pk)


def _unannounced() -> QuerySet[Alert]:
    shown = Q(patient__archived_at=None) | Q(reason__in=Alert.REPORTED)
    return access.rows(access.SYSTEM, Alert).filter(open_alerts(), shown, announced=False)


def _announce(patient_id: UUID) -> None:
    for alert in _unannounced().filter(patient=patient_id):
        alert.announced = True
        alert.save(update_fields=["announced"])
        alert_raised.send(sender=None, alert=alert)


def _concerns(patient: Patient) -> Iterable[Concern]:
    own = patient.sessions.select_related("analysis").defer(*_NOT_JUDGED)
    sessions = at_one_scale(patient, list(own.order_by("recorded_at", "id")))
    return (
        *reported_concerns(patient),
        *change_concerns(patient, sessions),
        *limit_concerns(patient, sessions),
        *finding_concerns(sessions, patient.zone),
        *failure_concerns(patient, sessions),
        *plan_concerns(patient, sessions, silence_concern(patient, sessions)),
    )


def _answers(
    patient: Patient, stored: dict[Matter, Alert], concerns: dict[Matter, Concern]
) -> dict[Matter, list[Acknowledgement]]:
    """What was said of an earlier spell says nothing of this one."""
    matters = {alert.pk: matter for matter, alert in stored.items()}
    answers = defaultdict(list)
    for answer in Acknowledgement.objects.filter(patient=patient, alert__in=list(matters)):
        matter = matters[answer.alert_id]
        if matter in concerns and answer.as_of >= concerns[matter].since:
            answers[matter].append(answer)
    return answers


def _standing(
    concern: Concern, reviewed: list[Levels], answers: Sequence[Acknowledgement], now: datetime
) -> dict[str, Any]:
    """Whether the concern is known, snoozed or new. `answers` are oldest first."""
    if concern.reason == Alert.Reason.IMPROVEMENT:
        return {"state": Alert.State.NOTED}
    lasting = [answer for answer in answers if answer.until is None]
    known = reviewed + [answer.levels for answer in lasting]
    if concern.is_covered_by(known):
        answer_id = None if concern.is_covered_by(reviewed) else lasting[-1].pk
        return {"state": Alert.State.KNOWN, "due_at": None, "answer_id": answer_id, "worsened": False}
    snoozes = [answer for answer in answers if answer.until and answer.until > now]
    for snooze in reversed(snoozes):
        if concern.is_covered_by([*known, snooze.levels]):
            return {"state": Alert.State.SNOOZED, "due_at": snooze.until, "answer_id": snooze.pk, "worsened": False}
    due_at = concern.due_at or min(concern.since, now)
    return {"state": Alert.State.NEW, "due_at": due_at, "answer_id": None, "worsened": bool(known or snoozes)}
