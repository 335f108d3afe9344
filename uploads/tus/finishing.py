"""Making a session of an upload whose last byte is here.

The last PATCH does it. If that is killed or finds the store down or full, the next request or the sweep does.
"""

import hashlib
import io
import logging
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from django.db import transaction
from django.http import Http404

from gaitweb.jobs.leases import Lease
from gaitweb.jobs.models import Job, Queue
from gaitweb.jobs.queue import Kind, enqueue
from uploads.intake import IncomingFile, accept_upload
from uploads.tus import parts
from uploads.tus.description import describe
from uploads.tus.lifetime import find
from uploads.tus.models import Part, Upload

logger = logging.getLogger(__name__)

# Up to these, an upload is put together in a few seconds, even in a bucket.
QUICK_BYTES = 64 * 2**20
QUICK_PARTS = 50


class DamagedPartError(Exception):
    def __init__(self, part: Part) -> None:
        self.part = part


def takes_long(upload: Upload) -> bool:
    return upload.length_bytes > QUICK_BYTES or upload.parts.count() > QUICK_PARTS


def finish(upload: Upload, *, unless_begun: bool = False) -> Upload:
    """The upload as it stands afterwards. A client is told of the full length only together with the session."""
    if not upload.awaits_session:
        return upload
    with transaction.atomic():
        if unless_begun and not Upload.objects.filter(pk=upload.pk).select_for_update(skip_locked=True).first():
            return upload
        upload = find(upload.device, upload.pk, lock=True)
        if upload.awaits_session:
            try:
                _become_session(upload)
            except DamagedPartError as error:
                _go_back_to(upload, error.part)
            upload.save()
    if upload.session_id:
        parts.delete_all(upload.pk)
    return upload


def _become_session(upload: Upload) -> None:
    walk = describe(upload.device, upload.metadata)
    with io.BufferedReader(_Joined(_checked_blocks(upload))) as stream:
        file = IncomingFile(stream, walk.filename, walk.placement)
        upload.session = accept_upload(upload.device, upload.patient_id, [file], walk.details).session
    upload.parts.all().delete()


def _go_back_to(upload: Upload, part: Part) -> None:
    """The client still has the file, since it was never told that the upload is finished."""
    logger.error("A part of an upload is damaged or gone, and is asked for again. Check the store.")
    upload.parts.filter(start_bytes__gte=part.start_bytes).delete()
    upload.offset_bytes, upload.writer = part.start_bytes, None


def _checked_blocks(upload: Upload) -> Iterator[bytes]:
    for part in upload.parts.order_by("start_bytes").iterator():
        digest = hashlib.sha256()
        for block in parts.read(upload.pk, part.pk):
            digest.update(block)
            yield block
        if digest.hexdigest() != part.sha256:
            raise DamagedPartError(part)


class _Joined(io.RawIOBase):
    def __init__(self, blocks: Iterator[bytes]) -> None:
        self._blocks = blocks
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        block = self._rest or memoryview(next(self._blocks, b""))
        size = min(len(buffer), len(block))
        buffer[:size], self._rest = block[:size], block[size:]
        return size


def finish_later(upload: Upload) -> None:
    """By a job, unless one is waiting already. Raises `Http404` for an upload that can no longer be finished."""
    find(upload.device, upload.pk)
    if not Job.objects.filter(kind=FINISH.name, arguments__upload_id=str(upload.pk), finished_at=None).exists():
        enqueue(FINISH, upload_id=str(upload.pk))


def _finish_job(lease: Lease, upload_id: str) -> None:
    if upload := Upload.objects.filter(pk=upload_id).first():
        with suppress(Http404):
            finish(upload, unless_begun=True)
    with lease.finishing():
        return


# The sweep asks again for as long as the upload waits.
FINISH = Kind("finish_upload", run=_finish_job, give_up=lambda **_: None, queue=Queue.LONG)
