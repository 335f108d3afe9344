"""The one door to patient data: given who asks, it hands out their rows and writes the audit trail.

    access.rows(request.user, Session).filter(status="failed")
    access.get(request.user, Patient, patient_id)

What hangs below a row that came through the door (a session's strides, say) is reached from that row.
"""

from collections.abc import Iterable
from enum import Enum, StrEnum
from typing import Any, Final, Self, TypeVar
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import connection
from django.db.models import Model, Q, QuerySet
from django.http import Http404

from gaitweb.clinic.models import (
    AuditEvent,
    Device,
    Membership,
    Patient,
    PatientData,
    Role,
    Scope,
    Site,
    User,
)
from gaitweb.clinic.queries import among


class System(Enum):
    """Gaitweb itself: a worker, or a command run by the operator."""

    SYSTEM = "system"


SYSTEM: Final = System.SYSTEM

Actor = User | Device | System
Row = TypeVar("Row", bound=PatientData)


class Right(StrEnum):
    READ = "read"
    IDENTIFY = "identify"  # names, other details and free text
    READ_RAW = "read_raw"
    UPLOAD = "upload"
    CHANGE = "change"
    MANAGE = "manage"  # the site itself, its staff and its tokens


_ROLES = {
    Right.READ: [Role.ADMIN, Role.CLINICIAN, Role.READ_ONLY],
    Right.IDENTIFY: [Role.ADMIN, Role.CLINICIAN, Role.READ_ONLY],
    Right.READ_RAW: [Role.ADMIN, Role.CLINICIAN, Role.READ_ONLY],
    Right.UPLOAD: [Role.ADMIN, Role.CLINICIAN],
    Right.CHANGE: [Role.ADMIN, Role.CLINICIAN],
    Right.MANAGE: [Role.ADMIN],
}
_SITE_TOKENS: dict[str, set[Right]] = {
    Device.Kind.DOCK: {Right.UPLOAD},
    Device.Kind.PHONE: {Right.UPLOAD},
    Device.Kind.APP: {Right.READ, Right.IDENTIFY},
}
SCOPES = {
    Right.READ: Scope.RESULTS,
    Right.IDENTIFY: Scope.IDENTITY,
    Right.READ_RAW: Scope.RAW,
    Right.UPLOAD: Scope.UPLOAD,
    Right.CHANGE: Scope.PATIENTS,
}


def device_may(device: Device, right: Right) -> bool:
    if device.revoked_at is not None:
        return False
    if device.kind != Device.Kind.CLIENT:
        return right in _SITE_TOKENS[device.kind]
    scope = SCOPES.get(right)
    return scope in device.scopes and (device.token_scopes is None or scope in device.token_scopes)


def sites(who: Actor, to: Right = Right.READ) -> QuerySet[Site]:
    """The sites at which `who` has this right."""
    if isinstance(who, User) and who.is_active:
        return Site.objects.filter(pk__in=Membership.objects.filter(user=who, role__in=_ROLES[to]).values("site"))
    if isinstance(who, Device) and device_may(who, to):
        return Site.objects.filter(pk=who.site_id)
    return Site.objects.all() if who is SYSTEM else Site.objects.none()


def rows(who: Actor, model: type[Row], to: Right = Right.READ) -> QuerySet[Row]:
    """The rows that `who` has this right to. Fetching them, however filtered or sliced, writes one audit event.

    `count`, `exists`, `aggregate` and use as a subquery write none: they hand out no patient's row. Nor does
    `SYSTEM`, which shows nothing to anyone, and `record`s what it changes.
    """
    queryset: _Audited[Row] = _Audited(model)
    if who is SYSTEM:
        return queryset
    queryset.reader = who
    if isinstance(who, Device) and to is Right.READ and model.sender_path and not device_may(who, Right.READ):
        return queryset.filter(_of_patients(who, model, Right.UPLOAD), **{model.sender_path: who})
    if isinstance(who, Device) and to is Right.READ and model is Patient and device_may(who, Right.IDENTIFY):
        to = Right.IDENTIFY  # A register of patients needs no results.
    return queryset.filter(_of_patients(who, model, to))


def get(who: Actor, model: type[Row], pk: UUID | str, to: Right = Right.READ) -> Row:
    """One row, or 404: whoever may not have it does not learn that it exists."""
    try:
        row = rows(who, model, to).filter(pk=pk).first()
    except ValidationError:
        row = None
    if row is None:
        raise _not_found(model)
    return row


def may_change(who: Actor, patient: Patient) -> bool:
    """For showing a button. The change itself gets its row with `Right.CHANGE`."""
    return sites(who, Right.CHANGE).filter(pk=patient.site_id).exists()


def require_patient(who: Actor, pk: UUID) -> None:
    """404 unless `who` has some right to this patient. For an id in a filter, where an empty list would mislead."""
    if not any(rows(who, Patient, right).filter(pk=pk).exists() for right in (Right.READ, Right.UPLOAD)):
        raise _not_found(Patient)


def record(who: Actor, action: str, row: PatientData) -> None:
    """Write a change to the audit trail. Call it in the transaction that makes the change."""
    _write(who, action, type(row), _patient_ids(type(row), [row]), row.pk)


def managed_site(who: User, pk: UUID) -> Site:
    """A site of which `who` is an admin, or 404."""
    site = sites(who, Right.MANAGE).filter(pk=pk).first()
    if site is None:
        raise Http404("You are not an admin of a site with this id.")
    return site


def record_setting(who: User, action: str, row: Model, site: Site | None = None, detail: str = "") -> None:
    """As `record`, for a change that concerns no patient. A site's admins read its `detail`."""
    AuditEvent.objects.create(
        actor_kind="user",
        actor_id=who.pk,
        action=action,
        subject=str(row._meta.model_name),
        subject_id=row.pk,
        patients=[],
        site_id=site.pk if site else None,
        detail=detail,
    )


def _not_found(model: type[PatientData]) -> Http404:
    return Http404(f"No {model._meta.verbose_name} with this id is open to you. Check the id and the site.")


def _of_patients(who: User | Device, model: type[PatientData], to: Right) -> Q:
    patients = Patient.objects.filter(site__in=sites(who, to))
    if isinstance(who, Device) and who.patient_id:
        patients = patients.filter(pk=who.patient_id)
    return Q(**{f"{model.patient_path}__in": patients.values("pk")})


def _patient_ids(model: type[PatientData], found: list[Any]) -> Iterable[UUID]:
    if "__" not in model.patient_path:
        return {getattr(row, model.patient_path) for row in found}
    same_rows = model._default_manager.filter(among("pk", [row.pk for row in found])).order_by()
    return same_rows.values_list(model.patient_path, flat=True).distinct()


def _write(who: Actor, action: str, model: type[PatientData], patients: Iterable[UUID], pk: object) -> None:
    """One row for each site that these patients are at now, so that a site's trail holds nothing of another's."""
    kind = "system" if who is SYSTEM else who.kind if isinstance(who, Device) else "user"
    subject = [model._meta.model_name, pk if isinstance(pk, UUID) else None]
    with connection.cursor() as cursor:
        cursor.execute(
            """
            INSERT INTO clinic_auditevent (actor_kind, actor_id, action, subject, subject_id, patients, site_id)
            SELECT %s, %s::uuid, %s, %s, %s::uuid, array_remove(array_agg(named ORDER BY named), NULL), patient.site_id
            FROM unnest(%s::uuid[]) AS named LEFT JOIN clinic_patient AS patient ON patient.id = named
            GROUP BY patient.site_id
            """,
            [kind, None if who is SYSTEM else who.pk, action, *subject, list(patients) or [None]],
        )


class _Audited(QuerySet[Row]):
    """Auditing on fetch means that no view can forget it, and that a page names only the patients that it shows."""

    reader: Actor | None = None

    def _clone(self) -> Self:
        clone: Self = super()._clone()  # type: ignore[misc]
        clone.reader = self.reader
        return clone

    def _fetch_all(self) -> None:
        fetched_before = self._result_cache is not None
        super()._fetch_all()
        found = self._result_cache
        if fetched_before or not found or self.reader is None:
            return
        if isinstance(found[0], self.model):
            only = found[0].pk if len(found) == 1 else None
            _write(self.reader, "read", self.model, _patient_ids(self.model, found), only)
        else:
            self._audit_all_matches(self.reader)

    def iterator(self, chunk_size: int | None = None) -> Any:
        if self.reader is not None:
            self._audit_all_matches(self.reader)
        return super().iterator(chunk_size)

    def _audit_all_matches(self, reader: Actor) -> None:
        """Bare values and streams do not say whose they are, so name everyone whom the filters match."""
        matches = self._clone()
        matches.reader = None
        matches.query.clear_limits()
        patients = matches.order_by().distinct().values_list(self.model.patient_path, flat=True)
        _write(reader, "read", self.model, patients, None)
