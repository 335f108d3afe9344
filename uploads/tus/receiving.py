"""Adding a request's bytes to an upload.

No lock is held while bytes arrive, or a dead connection would keep the client from resuming. Instead the latest request
becomes the upload's writer, and an earlier one finds that out when it comes to add its part.
"""

import hashlib
import math
from collections.abc import Callable, Iterable, Iterator
from http import HTTPStatus
from uuid import UUID, uuid4

from django.db import transaction
from django.http import Http404, HttpRequest
from django.utils import timezone

from gaitweb.api.problems import CHECKSUM_MISMATCH, Problem
from gaitweb.clinic.models import Device
from uploads.tus import parts
from uploads.tus.body import Body
from uploads.tus.headers import Checksum, state_of
from uploads.tus.lifetime import KEPT_FOR, find
from uploads.tus.models import Upload

# A long request is saved this often, and so a killed server or a stalled connection costs no more of it.
PART_BYTES = 8 * 2**20
PART_S = 5.0


def receive(device: Device, pk: UUID, offset_bytes: int, request: HttpRequest, checksum: Checksum | None) -> Upload:
    if (upload := find(device, pk)).awaits_session:
        # Without waiting for its lock, which is held for as long as it takes to make the session.
        _require_offset(upload, offset_bytes)
        return upload
    writer = uuid4()
    with transaction.atomic():
        upload = find(device, pk, lock=True)
        _require_offset(upload, offset_bytes)
        body = Body(request, upload.length_bytes - offset_bytes)
        _take_over(upload, writer)
    try:
        while not body.ended:
            upload = _add_part(device, upload, body, checksum)
    finally:
        Upload.objects.filter(pk=pk, writer=writer).update(writer=None)
    if body.cut:
        kept = "Without all of it the checksum cannot be checked, so none" if checksum else "What arrived"
        detail = f"The body was cut short. {kept} was kept. Ask for the offset with HEAD, and go on from there."
        raise Problem(HTTPStatus.BAD_REQUEST, "cut_short", detail)
    return upload


def conflict(upload: Upload, cause: str) -> Problem:
    detail = f"{cause} Ask for the offset with HEAD, and go on from there."
    # The full length without a session would tell a client that it is done.
    state = {} if upload.awaits_session else state_of(upload)
    return Problem(HTTPStatus.CONFLICT, "offset_conflict", detail, state)


def _require_offset(upload: Upload, offset_bytes: int) -> None:
    if offset_bytes != upload.offset_bytes:
        raise conflict(upload, "Upload-Offset is not where this upload stands.")


def _take_over(upload: Upload, writer: UUID) -> None:
    if upload.writer:
        # That request stalled or was killed. The part that it was writing can never count now.
        for part in parts.list_parts(upload.pk) - set(upload.parts.values_list("pk", flat=True)):
            parts.delete(upload.pk, part)
    upload.writer = writer
    upload.expires_at = timezone.now() + KEPT_FOR
    upload.save(update_fields=["writer", "expires_at"])


def _add_part(device: Device, upload: Upload, body: Body, checksum: Checksum | None) -> Upload:
    part, before_bytes = uuid4(), body.read_bytes
    # A checksum is of the whole body, so none of that can count before its end.
    blocks = body.blocks(math.inf, math.inf) if checksum else body.blocks(PART_BYTES, PART_S)
    digests = {name: hashlib.new(name) for name in {"sha256", checksum.algorithm if checksum else "sha256"}}
    try:
        parts.put(upload.pk, part, _copied(blocks, [digest.update for digest in digests.values()]))
    except FileNotFoundError:
        _still_writing(device, upload)  # The folder goes when the upload is deleted, or finished by another request.
        raise
    try:
        if checksum and not body.cut and digests[checksum.algorithm].digest() != checksum.digest:
            detail = "The body does not have its Upload-Checksum, and none of it was kept. Send it again."
            raise Problem(CHECKSUM_MISMATCH, "checksum_mismatch", detail)
        if body.read_bytes == before_bytes or (checksum and body.cut):
            parts.delete(upload.pk, part)
            return upload
        with transaction.atomic():
            upload = _still_writing(device, upload, lock=True)
            upload.parts.create(id=part, start_bytes=upload.offset_bytes, sha256=digests["sha256"].hexdigest())
            upload.offset_bytes += body.read_bytes - before_bytes
            upload.expires_at = timezone.now() + KEPT_FOR
            upload.save(update_fields=["offset_bytes", "expires_at"])
    except (Problem, Http404):
        # Not after an error of the database, which may have committed all the same.
        parts.delete(upload.pk, part)
        raise
    return upload


def _still_writing(device: Device, upload: Upload, *, lock: bool = False) -> Upload:
    current = find(device, upload.pk, lock=lock)
    if current.writer != upload.writer:
        raise conflict(current, "A later request has taken this upload over.")
    return current


def _copied(blocks: Iterable[bytes], takers: list[Callable[[bytes], None]]) -> Iterator[bytes]:
    for block in blocks:
        for take in takers:
            take(block)
        yield block
