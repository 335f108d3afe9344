"""What the scheduler does for uploads that no client comes back to. Running it twice does no harm."""

import logging

from django.db import transaction
from django.db.models import F
from django.http import Http404
from django.utils import timezone

from gaitweb.jobs.celery import app
from gaitweb.results import store
from uploads.tus import parts
from uploads.tus.finishing import finish, finish_later, takes_long
from uploads.tus.models import Upload

logger = logging.getLogger(__name__)


@app.task(name="uploads.tus.sweep")
def sweep() -> None:
    # In this order, since the room that the others make may be what the last is waiting for.
    _forget_expired()
    _delete_stray_parts()
    store.clear_abandoned()
    _finish_complete()


@transaction.atomic
def _forget_expired() -> None:
    expired = Upload.objects.filter(expires_at__lte=timezone.now()).select_for_update(skip_locked=True)
    Upload.objects.filter(pk__in=list(expired.values_list("pk", flat=True))).delete()


def _delete_stray_parts() -> None:
    # Listed first: an upload has its row before it has a part, so one that begins now is not taken for a stray.
    stored = parts.list_uploads()
    for pk in stored - set(Upload.objects.filter(session=None).values_list("pk", flat=True)):
        parts.delete_all(pk)


def _finish_complete() -> None:
    complete = Upload.objects.filter(session=None, offset_bytes=F("length_bytes"))
    with transaction.atomic():
        # A locked one is being finished by its request.
        waiting = list(complete.select_for_update(skip_locked=True))
    for upload in waiting:
        try:
            (finish_later if takes_long(upload) else finish)(upload)
        except Http404:
            continue  # Its token was revoked or its patient has left. It waits out its time.
        except Exception:
            logger.exception("A complete upload could not be made a session. The next sweep tries again.")
