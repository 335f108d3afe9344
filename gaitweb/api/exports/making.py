"""Asking for an export, and the job that makes it."""

from contextlib import ExitStack
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from gaitweb.api.exports import ending, files
from gaitweb.api.exports.archive import Archive
from gaitweb.api.exports.kinds import KINDS, Kind
from gaitweb.api.exports.models import Export, Member
from gaitweb.clinic import access
from gaitweb.clinic.models import Patient, User
from gaitweb.jobs import queue
from gaitweb.jobs.leases import Lease
from gaitweb.jobs.limits import OverLimitError
from gaitweb.jobs.models import Queue
from gaitweb.results import store

KEPT_DAYS = 7

# Exports share the workers with the analyses, and the disk with the recordings.
MAX_PENDING = 3
MAX_KEPT = 50


class _EndedError(Exception):
    """The export ended while it was being made."""


@transaction.atomic
def request_export(
    who: User,
    kind: Kind,
    patients: QuerySet[Patient],
    *,
    identified: bool,
    options: dict[str, Any] | None = None,
    summary: str = "",
) -> Export:
    """Raises `PermissionDenied`, or `ValidationError` with words for the author."""
    _check_room(who)
    chosen = access.rows(access.SYSTEM, Patient).filter(pk__in=patients.values("pk"))
    sites = dict(chosen.values_list("pk", "site_id"))
    if not sites:
        raise ValidationError("There is no patient to export.")
    if not set(sites.values()) <= set(access.sites(who, kind.right(identified)).values_list("pk", flat=True)):
        raise PermissionDenied("Your role at the patients' site does not allow this export.")
    export = Export.objects.create(
        author=who,
        kind=kind.name,
        options=options or {},
        summary=summary,
        identified=identified,
        patient_count=len(sites),
        expires_at=timezone.now() + timedelta(days=KEPT_DAYS),
    )
    members = [Member(export=export, patient_id=pk, site_id=site_id) for pk, site_id in sites.items()]
    Member.objects.bulk_create(members, batch_size=1000)
    access.record(who, "export_identified" if identified else "export", export)
    queue.enqueue(MAKE, export_id=str(export.pk))
    return export


def patients_of(export: Export) -> QuerySet[Patient]:
    return access.rows(access.SYSTEM, Patient).filter(export_memberships__export=export)


def _check_room(who: User) -> None:
    User.objects.select_for_update(no_key=True).get(pk=who.pk)
    own = ending.live().filter(author=who)
    if own.filter(status=Export.Status.PENDING).count() >= MAX_PENDING:
        raise ValidationError(f"{MAX_PENDING} of your exports are still being made. Wait for one, or delete one.")
    if own.count() >= MAX_KEPT:
        raise ValidationError(f"You have {MAX_KEPT} exports. Delete one that you no longer need.")


def _make(lease: Lease, export_id: str) -> None:
    pending = ending.live().filter(pk=export_id, status=Export.Status.PENDING)
    ending.review(pending)
    export = pending.first()
    if export is None:
        with lease.finishing():
            return
    with store.scratch_folder() as workspace, ExitStack() as held:
        draft = None
        if made := _write(export, workspace, pending):
            blocks = store.blocks_of(held.enter_context(made.open("rb")))
            draft = held.enter_context(store.staged(files.key_of(export.pk), blocks))
        with lease.finishing():
            # From here on, whoever ends the export waits for this transaction, and then finds the file.
            ending.review(pending.select_for_update(of=["self"]))
            if made and draft and pending.exists():
                _mark_ready(export, made.stat().st_size)
                draft.publish()


def _write(export: Export, workspace: Path, pending: QuerySet[Export]) -> Path | None:
    path = workspace / "export.zip"
    try:
        with ZipFile(path, "w") as zipped:
            KINDS[export.kind].write(export, Archive(zipped, workspace, partial(_require, pending)))
    except Exception:
        # An erasure takes the rows away, which can show as any error.
        if pending.exists():
            raise
        return None
    return path


def _require(pending: QuerySet[Export]) -> None:
    if not pending.exists():
        raise _EndedError


def _mark_ready(export: Export, size_bytes: int) -> None:
    export.status, export.size_bytes = Export.Status.READY, size_bytes
    export.save(update_fields=["status", "size_bytes"])
    access.record(access.SYSTEM, "create", export)


def _give_up(export_id: str, reason: Export.Ending = Export.Ending.FAILED) -> None:
    for export in ending.live().filter(pk=export_id):
        ending.end(export, reason)


def _over_limit(_: OverLimitError, export_id: str) -> None:
    _give_up(export_id, Export.Ending.OVER_LIMIT)


MAKE = queue.Kind("make_export", run=_make, give_up=_give_up, over_limit=_over_limit, queue=Queue.BULK, retryable=False)
