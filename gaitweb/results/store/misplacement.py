"""Telling a store in the wrong place from a new one. A wrong prefix and a disk that is not mounted both look empty."""

import errno
import re

from gaitweb.results.models import RawFile
from gaitweb.results.store.backend import Backend
from gaitweb.results.store.errors import UnavailableError

# Fewer can all be lost one by one, and must then be mendable by sending them again.
FEWEST_FILES = 10

# A bucket cannot be unmounted, so one look is enough.
_buckets_in_place: set[Backend] = set()


def raw_folders(backend: Backend) -> list[str]:
    return sorted(name for name in backend.names("") if re.fullmatch("[0-9a-f]{2}", name))


def require_in_place(backend: Backend) -> None:
    """Raises `UnavailableError` if the database names many files and the store has none at all."""
    if backend in _buckets_in_place:
        return
    if raw_folders(backend):
        if backend.local_path("") is None:
            _buckets_in_place.add(backend)
        return
    named = RawFile.objects.filter(session__files_removed_at=None).order_by("sha256").values("sha256").distinct()
    # Listed again, since the first uploads may have come in between.
    if len(named[:FEWEST_FILES]) == FEWEST_FILES and not raw_folders(backend):
        raise UnavailableError(
            errno.ENXIO,
            "The store has none of the files that the database names. Mount its disk, or correct GAITWEB_STORE_URL "
            "or GAITWEB_DATA_DIR. If the files are lost, see docs/storage.md.",
        )
