"""A stay on deleting from the store, for a backup that still has to copy what its snapshot of the database names.

Whoever deletes first sees that no row needs a file, and only then asks `files_are_kept`. A backup that begins after
that question takes its snapshot later still, and so does not name the file. Neither ever waits for the other.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.db import Error, connection

_LOCK = int.from_bytes(b"keep")


@contextmanager
def keeping_files() -> Iterator[None]:
    """The stay ends with the connection, so a killed process leaves none. If it ended early, this raises."""
    with connection.cursor() as cursor:
        cursor.execute("SET idle_session_timeout = 0")
        cursor.execute("SELECT pg_advisory_lock_shared(%s, 0)", [_LOCK])
    try:
        yield
    except BaseException:
        with suppress(Error):
            _release()
        raise
    _release()


def files_are_kept() -> bool:
    with connection.cursor() as cursor:
        cursor.execute(
            """
            SELECT FROM pg_locks JOIN pg_database ON pg_database.oid = database
            WHERE locktype = 'advisory' AND classid = %s AND objsubid = 2 AND datname = current_database()
            """,
            [_LOCK],
        )
        return bool(cursor.rowcount)


def _release() -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_unlock_shared(%s, 0)", [_LOCK])
