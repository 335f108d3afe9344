"""Which stored files the database's rows name.

In SQL, so that it also reads a database that has not been migrated to this release yet.
"""

from collections.abc import Iterator
from typing import NamedTuple

from django.db import connection


class File(NamedTuple):
    key: str
    sha256: str  # empty for an export, which has none
    size_bytes: int | None  # an analysis does not note it
    required: bool = True


# Retention takes all of a walk's files, and sending it again may not bring back those of its earlier analyses.
_INPUTS = """
    SELECT left(sha256, 2) || '/' || sha256, sha256, NULL::bigint,
        files_restored_at IS NULL OR analysis.created_at > files_restored_at, 'session ' || session_id
    FROM results_analysis analysis JOIN results_session session ON session.id = session_id,
        LATERAL (SELECT jsonb_path_query(inputs, '$.files[*].sha256') #>> '{}' AS sha256) input
    WHERE files_removed_at IS NULL
"""
_WALKS = """
    SELECT left(sha256, 2) || '/' || sha256, sha256, size_bytes, true, 'session ' || session_id
    FROM results_rawfile JOIN results_session session ON session.id = session_id
    WHERE files_removed_at IS NULL
"""
_STREAMS = """
    SELECT left(sha256, 2) || '/' || sha256, sha256, size_bytes, true, 'stream ' || stream_id
    FROM live_archive JOIN live_track track ON track.id = track_id JOIN live_stream stream ON stream.id = stream_id
        LEFT JOIN results_session session ON session.id = session_id
    WHERE files_removed_at IS NULL
"""
_PARTS = """
    SELECT 'parts/' || upload_id || '/' || part.id, sha256,
        lead(start_bytes, 1, offset_bytes) OVER (PARTITION BY upload_id ORDER BY start_bytes) - start_bytes,
        true, 'upload ' || upload_id
    FROM tus_part part JOIN tus_upload upload ON upload.id = upload_id
"""
_EXPORTS = """
    SELECT 'exports/' || id || '.zip', '', size_bytes, true, 'export ' || id FROM exports_export WHERE status = 'ready'
"""


def needed(*, exports: bool) -> Iterator[File]:
    """Each file once, in the order of the keys, as of one moment."""
    with connection.chunked_cursor() as cursor:
        cursor.execute(
            f"""
            SELECT key, sha256, max(size_bytes), bool_or(required)
            FROM {_union(_WALKS, _INPUTS, _STREAMS, _PARTS, *([_EXPORTS] if exports else []))}
            GROUP BY key, sha256 ORDER BY key COLLATE "C"
            """
        )
        while rows := cursor.fetchmany(2000):
            yield from map(File._make, rows)


def owners(file: File, *, required: bool = True) -> list[str]:
    """Those that need it now, each like `session ID`. Without `required`, also those that can do without."""
    inputs = f"{_INPUTS} AND inputs -> 'files' @> jsonb_build_array(jsonb_build_object('sha256', %(sha256)s::text))"
    walks, streams = (f"{query} AND sha256 = %(sha256)s" for query in (_WALKS, _STREAMS))
    queries = [walks, inputs, streams] if is_raw(file.key) else [_PARTS, _EXPORTS]
    with connection.cursor() as cursor:
        cursor.execute(
            f"SELECT DISTINCT owner FROM {_union(*queries)} WHERE key = %(key)s AND required >= %(required)s",
            {"key": file.key, "sha256": file.sha256, "required": required},
        )
        return sorted(owner for (owner,) in cursor.fetchall())


def is_raw(key: str) -> bool:
    """Whether it is kept under its hash."""
    return not key.startswith(("parts/", "exports/"))


def _union(*queries: str) -> str:
    return f"({' UNION ALL '.join(queries)}) AS named (key, sha256, size_bytes, required, owner)"
