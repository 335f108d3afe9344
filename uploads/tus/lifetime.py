"""Beginning, finding and ending an upload."""

import time
from datetime import timedelta
from http import HTTPStatus
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404
from django.utils import timezone

from gaitweb.api.problems import Problem
from gaitweb.clinic import access
from gaitweb.clinic.models import Device, Patient
from uploads.tus import parts
from uploads.tus.description import describe
from uploads.tus.models import Upload

# From the latest bytes on: a dock can be switched off for a holiday.
KEPT_FOR = timedelta(days=14)
# So that a client which begins uploads and forgets them does not use up its device's share for long.
KEPT_EMPTY_FOR = timedelta(days=1)

RETRY_WHEN_TOO_MANY_S = 60

# Long enough for a request that was just cut to store what it got; and, for one look, to have named itself the writer.
SETTLE_LOOKS = 30
SETTLE_LOOK_S = 0.1


def begin(device: Device, length_bytes: int, metadata: str) -> Upload:
    """Refuses now whatever would be refused after the last byte."""
    if length_bytes > settings.UPLOAD_MAX_BYTES:
        detail = f"An upload can be up to {settings.UPLOAD_MAX_BYTES:,} bytes. Zip it, or split the recording."
        raise Problem(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, "too_large", detail)
    patient = access.get(device, Patient, describe(device, metadata).patient_id, access.Right.UPLOAD)
    with transaction.atomic():
        Device.objects.select_for_update(no_key=True).get(pk=device.pk)  # Requests at one moment count in turn.
        unfinished = _open_to(device).filter(session=None, expires_at__gt=timezone.now())
        if unfinished.count() >= settings.UPLOAD_MAX_UNFINISHED:
            detail = f"This token has {settings.UPLOAD_MAX_UNFINISHED} unfinished uploads. Finish or DELETE some."
            retry = {"Retry-After": str(RETRY_WHEN_TOO_MANY_S)}
            raise Problem(HTTPStatus.TOO_MANY_REQUESTS, "too_many_uploads", detail, retry)
        return Upload.objects.create(
            device=device,
            patient=patient,
            metadata=metadata,
            length_bytes=length_bytes,
            expires_at=timezone.now() + KEPT_EMPTY_FOR,
        )


def find(device: Device, pk: UUID, *, lock: bool = False) -> Upload:
    """Asked again before each change, since a token can be revoked or a patient moved while a body arrives."""
    uploads = _open_to(device).filter(pk=pk)
    upload = (uploads.select_for_update(of=["self"]) if lock else uploads).first()
    if upload is None:
        raise Http404(
            "No upload with this id is open to this token: it was deleted, it expired, or its patient has left the "
            "site. Begin a new one."
        )
    if upload.expires_at <= timezone.now():
        raise Problem(HTTPStatus.GONE, "expired", "This upload has expired. Begin a new one.")
    return upload


def find_settled(device: Device, pk: UUID) -> Upload:
    """A client asks for the offset the moment that its connection breaks, and should hear of all that arrived."""
    upload = find(device, pk)
    for _ in range(0 if upload.session_id else SETTLE_LOOKS):
        time.sleep(SETTLE_LOOK_S)
        if not (upload := find(device, pk)).writer:
            break
    return upload


def terminate(device: Device, pk: UUID) -> None:
    """A session that the upload has become stays."""
    with transaction.atomic():
        find(device, pk, lock=True).delete()
    parts.delete_all(pk)


def _open_to(device: Device) -> QuerySet[Upload]:
    """Not audited piece by piece: a device learns here only what it sent itself, and `accept_upload` records it."""
    patients = access.rows(device, Patient, access.Right.UPLOAD).values("pk")
    return Upload.objects.filter(device=device, device__revoked_at=None, patient__in=patients)
