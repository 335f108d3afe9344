"""Where the parts of unfinished uploads are kept.

Each part is written once, under a name of its own, and Postgres says which of them count. So this needs no append,
rename or lock: only what an object store has too.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from uuid import UUID

from django.db import Error as DatabaseError

from gaitweb.results import store
from gaitweb.results.keeping import files_are_kept


def put(upload: UUID, part: UUID, blocks: Iterable[bytes]) -> None:
    """Once this returns, the bytes survive a power cut."""
    with store.staged(f"parts/{upload}/{part}", blocks) as draft:
        draft.publish()


def read(upload: UUID, part: UUID) -> Iterator[bytes]:
    """A part that is gone, or that the store knows to be damaged, reads short."""
    with suppress(FileNotFoundError, store.DamagedFileError), store.current().open(f"parts/{upload}/{part}") as file:
        yield from store.blocks_of(file)


def delete(upload: UUID, part: UUID) -> None:
    store.current().delete(f"parts/{upload}/{part}")


def delete_all(upload: UUID) -> None:
    """Once their rows are gone. Never fails: the sweep finds what is left, as it does after a backup."""
    with suppress(OSError, DatabaseError):
        if not files_are_kept():
            store.current().delete_folder(f"parts/{upload}")


def list_uploads() -> set[UUID]:
    return _ids_in("parts")


def list_parts(upload: UUID) -> set[UUID]:
    return _ids_in(f"parts/{upload}")


def _ids_in(folder: str) -> set[UUID]:
    ids = set()
    for name in store.current().names(folder):
        with suppress(ValueError):
            ids.add(UUID(name))
    return ids
