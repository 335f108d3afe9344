"""Deleting from the raw store. Walks with the same bytes share one file, so it goes only when no walk needs it."""

import logging
from collections.abc import Iterable
from contextlib import suppress
from datetime import timedelta
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from gaitweb.jobs.leases import Lease
from gaitweb.jobs.models import Queue
from gaitweb.jobs.queue import Kind, enqueue, enqueue_again
from gaitweb.results import signal_cache, store
from gaitweb.results.keeping import files_are_kept
from gaitweb.results.models import Analysis, RawFile, Session

logger = logging.getLogger(__name__)

# After a database is restored from a backup, the files of later uploads have no rows. This leaves time to save them.
STRAYS_KEPT_FOR = timedelta(days=14)

ASK_AFTER_BACKUP_S = 60


class _KeptError(Exception):
    """A backup is under way, and may still have to copy the file."""


def hashes_of(sessions: Iterable[UUID]) -> set[str]:
    """Their files, and those that their earlier analyses were made from."""
    now = RawFile.objects.filter(session__in=sessions).values_list("sha256", flat=True)
    before = Analysis.objects.filter(session__in=sessions).values_list("inputs__files", flat=True)
    return {*now, *(file["sha256"] for files in before for file in files or ())}


def discard_later(hashes: Iterable[str]) -> None:
    """Call it in the transaction in which rows stop needing these files. Signal caches that no walk needs go too."""
    enqueue(DISCARD, hashes=sorted(hashes))


@transaction.atomic
def discard(sha256: str) -> bool:
    """Whether the file is gone. It waits for any upload of the same bytes to commit, and then sees its row."""
    store.hold(sha256, alone=True)
    # In this order: a file passes from a walk's own rows to its earlier analyses, and never back without `store.put`.
    if _kept_files().filter(sha256=sha256).exists() or _is_an_input(sha256):
        return False
    if files_are_kept():
        raise _KeptError
    store.delete(sha256)
    return True


def sweep() -> int:
    """Delete old files that no row names, such as those of an upload whose server was killed. Returns how many."""
    _delete_unneeded_signals()  # such as one whose writing timed out, and took effect after the erasure
    before_s = (timezone.now() - STRAYS_KEPT_FOR).timestamp()
    total, strays = 0, []
    for written_s in store.list_files():
        named = set(_kept_files().filter(sha256__in=written_s).values_list("sha256", flat=True))
        total += len(written_s)
        strays += [each for each in written_s.keys() - named if written_s[each] < before_s and not _is_an_input(each)]
    if 2 * len(strays) > total:
        logger.error(
            "The database knows nothing of %d of the raw store's %d files, so none is deleted. "
            "Check that DATABASE_URL and the store (GAITWEB_DATA_DIR or GAITWEB_STORE_URL) belong together.",
            len(strays),
            total,
        )
        return 0
    deleted = 0
    with suppress(_KeptError):
        for sha256 in strays:
            deleted += discard(sha256)
    return deleted


def _kept_files() -> QuerySet[RawFile]:
    return RawFile.objects.filter(session__files_removed_at=None)


def _is_an_input(sha256: str) -> bool:
    """The signal of an earlier analysis is drawn from the files that it was made from."""
    return Analysis.objects.filter(
        inputs__files__contains=[{"sha256": sha256}], session__files_removed_at=None
    ).exists()


def _delete_unneeded_signals() -> None:
    cached = signal_cache.list_sessions()
    kept = Session.objects.filter(pk__in=cached, files_removed_at=None).values_list("pk", flat=True)
    signal_cache.delete(cached - set(kept))


def _discard(lease: Lease, hashes: list[str]) -> None:
    _delete_unneeded_signals()  # First, since no backup needs them.
    try:
        for sha256 in hashes:
            discard(sha256)
    except _KeptError:
        with lease.postponing(ASK_AFTER_BACKUP_S):
            return
    with lease.finishing():
        pass


def _try_again(hashes: list[str]) -> None:
    enqueue_again(DISCARD, hashes=hashes)


# Secret, since a hash would show whoever has a copy of the file that it was once here.
DISCARD = Kind("discard_files", run=_discard, give_up=_try_again, queue=Queue.BULK, secret=True)
