"""Calibrating a patient's step length from the lower back, and ending a calibration that has lost its grounds.

calibrate(clinician, patient.pk, {corridor_walk.pk: 20.0, walk_with_shoes.pk: None})
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from analysis.clinical.calibration import MIN_STEPS, Fit, KnownWalk, evidence, fit
from analysis.cues import HAS_CUE
from analysis.errors import RecordingError
from analysis.report import Pendulum
from gaitweb.care import rescaling
from gaitweb.care.models import Calibration
from gaitweb.clinic import access
from gaitweb.clinic.models import Patient, User
from gaitweb.clinic.queries import built_once
from gaitweb.jobs.leases import Lease
from gaitweb.jobs.queue import Kind, enqueue
from gaitweb.results.models import Session

# The pendulum's length is taken from the first of these that is known.
BODY_MEASURES = ("sensor_height_m", "leg_length_m", "height_m")
# A calibration outlives a new analysis of its walks if they still give its factor to within this share.
TOLERANCE = 0.02

Distances = Mapping[UUID, float | None]  # in metres, by walk; None where its shoe sensors tell


@dataclass(frozen=True)
class Candidate:
    """A walk with lengths from the lower back."""

    session: Session
    pendulum: Pendulum

    @property
    def has_shoes(self) -> bool:
        return self.pendulum.paired_strides >= MIN_STEPS

    @property
    def obstacle(self) -> str | None:
        """Why it cannot serve. A distance is of use only if every step of it was measured."""
        assert self.session.analysis
        codes = {warning["code"] for warning in self.session.analysis.warnings}
        if "not_at_lower_back" in codes:
            return "The sensor was not at the lower back throughout."
        if "poor_signal" in codes:
            return "Its signal is not good enough."
        if HAS_CUE in codes:
            return "A metronome sounded, which changes the steps."
        if self.has_shoes:
            return None
        if self.session.protocol in (Session.Protocol.TUG, Session.Protocol.DAILY_LIFE):
            return "It is not a plain walk."
        if "gaps" in codes:
            return "Steps may be missing: its signal has a gap."
        if self.session.analysis.summary.get("freeze_count"):
            return "It has a suspected freeze."
        return f"It has fewer than {MIN_STEPS} steps." if self.pendulum.step_count < MIN_STEPS else None


def in_force(patient: Patient) -> Calibration | None:
    return next(iter(_unended(patient.pk)), None)


@built_once
def _unended(patient_id: UUID) -> QuerySet[Calibration]:
    return Calibration.objects.filter(patient=patient_id, ending="")


def body_measure(patient: Patient) -> tuple[str, float] | None:
    """The name and the value of the one that lengths from the lower back rest on."""
    return next(((name, value) for name in BODY_MEASURES if (value := getattr(patient, name))), None)


def with_pendulum(who: access.Actor, patient: Patient) -> QuerySet[Session]:
    """Newest first, for `candidates`."""
    return (
        access.rows(who, Session)
        .filter(patient=patient, status=Session.Status.DONE, analysis__parts__pendulum__has_key="factor")
        .select_related("analysis")
        .defer("analysis__parts")
        .annotate(pendulum=F("analysis__parts__pendulum"))
        .order_by("-recorded_at", "-id")
    )


def candidates(walks: Iterable[Any]) -> list[Candidate]:
    return [Candidate(walk, Pendulum(**walk.pendulum)) for walk in walks]


def propose(who: access.Actor, patient: Patient, distances_m: Distances) -> Fit:
    """Its walks are in the given order. Raises `ValidationError`, keyed by a walk's id where one is at fault."""
    found = {each.session.pk: each for each in candidates(with_pendulum(who, patient).filter(pk__in=distances_m))}
    if len(found) < len(distances_m):
        raise ValidationError(
            "A chosen walk is being analysed again, or has no lengths from this patient's lower back. Choose again."
        )
    known = {
        walk_id: KnownWalk(found[walk_id].pendulum, distance_m=distance_m)
        for walk_id, distance_m in distances_m.items()
    }
    faults = {str(walk_id): found[walk_id].obstacle or _fault(each) for walk_id, each in known.items()}
    if any(faults.values()):
        raise ValidationError({walk_id: fault for walk_id, fault in faults.items() if fault})
    try:
        return fit(known.values())
    except RecordingError as refusal:
        raise ValidationError(str(refusal)) from None


def _fault(known: KnownWalk) -> str | None:
    try:
        evidence(known)
    except RecordingError as refusal:
        return str(refusal)
    return None


@transaction.atomic
def calibrate(who: User, patient_id: UUID, distances_m: Distances, seen_factor: float | None = None) -> Calibration:
    """Has the patient's lower-back walks analysed again. Raises as `propose`, and if the factor is not the one seen."""
    access.get(who, Patient, patient_id, access.Right.CHANGE)
    patient = rescaling.hold(patient_id)
    walks = {str(walk_id): distance_m for walk_id, distance_m in distances_m.items()}
    before = in_force(patient)
    if before and before.walks == walks and before.factor == seen_factor:
        return before  # a second click
    fitted = propose(who, patient, distances_m)
    if seen_factor not in (None, fitted.factor):
        raise ValidationError("These walks or distances no longer give the factor that you saw. Work it out again.")
    if before:
        end(who, before, Calibration.Ending.REPLACED)
    calibration = Calibration.objects.create(
        patient=patient, author=who, factor=fitted.factor, worst_error_pct=fitted.worst_error_pct, walks=walks
    )
    access.record(who, "calibrate", calibration)
    if before is None or before.factor != calibration.factor:
        rescaling.rescale(patient_id)
    return calibration


@transaction.atomic
def remove(who: User, patient_id: UUID) -> None:
    """Back to the published factor."""
    access.get(who, Patient, patient_id, access.Right.CHANGE)
    if calibration := in_force(rescaling.hold(patient_id)):
        end(who, calibration, Calibration.Ending.REMOVED)
        rescaling.rescale(patient_id)


def end(who: access.Actor, calibration: Calibration, ending: Calibration.Ending) -> None:
    """The caller holds the patient, and rescales their walks."""
    calibration.ending, calibration.ended_at = ending, timezone.now()
    calibration.save()
    access.record(who, "end", calibration)


def on_walk_changed(patient_id: UUID, session_id: UUID) -> None:
    """It was analysed again, or has left the patient. The check is a job, since it locks all their walks."""
    if Calibration.objects.filter(patient=patient_id, ending="", walks__has_key=str(session_id)).exists():
        enqueue(CHECK, patient_id=str(patient_id))


def _check(lease: Lease, patient_id: str) -> None:
    with lease.finishing():
        patient = rescaling.hold(UUID(patient_id))
        if (calibration := in_force(patient)) and (ending := _lost_grounds(patient, calibration)):
            end(access.SYSTEM, calibration, ending)
            rescaling.rescale(patient.pk)


def _lost_grounds(patient: Patient, calibration: Calibration) -> Calibration.Ending | None:
    statuses = list(patient.sessions.filter(pk__in=calibration.distances_m).values_list("status", flat=True))
    if len(statuses) < len(calibration.walks):
        return Calibration.Ending.WALK_MOVED
    if any(status != Session.Status.DONE for status in statuses):
        return None  # each is checked when it is done
    try:
        factor = propose(access.SYSTEM, patient, calibration.distances_m).factor
    except ValidationError:
        return Calibration.Ending.WALK_CHANGED
    return Calibration.Ending.WALK_CHANGED if abs(factor / calibration.factor - 1) > TOLERANCE else None


# If a check fails for good the calibration stays, as its clinician confirmed it.
CHECK = Kind("check_calibration", run=_check, give_up=lambda patient_id: None)
