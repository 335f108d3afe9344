"""Loading a dump into a database that holds nothing, in one transaction."""

import gzip
import re
from collections.abc import Iterator
from pathlib import Path

from django.apps import apps
from django.db import connection, transaction

from gaitweb.backup import database
from gaitweb.backup.database import UNFINISHED_RESTORE, column, execute, quoted
from gaitweb.backup.folder import DUMP
from gaitweb.backup.manifest import Manifest
from gaitweb.embedded.errors import StartError
from gaitweb.results.store import BLOCK_BYTES

# Everything of worth hangs from one of these. Other tables get rows from `migrate` or an idle server alone.
ROOT_TABLES = ("clinic_site", "clinic_user", "clinic_patient")

NEW_DATABASE = "Restore into a new data folder (--data) or a new, empty database (DATABASE_URL)."

# For psql alone; unknown before Postgres 17; and there already.
_SKIPPED = re.compile(rb"\\(un)?restrict \w+$|SET transaction_timeout = |CREATE SCHEMA ")
_COPY = re.compile(rb"COPY .* FROM stdin;$")


def is_loaded(manifest: Manifest) -> bool:
    """Whether a restore of this very backup was cut off after its rows were committed."""
    if UNFINISHED_RESTORE not in database.tables():
        return False
    return column(f"SELECT sha256 FROM {UNFINISHED_RESTORE}") == [manifest.sha256[DUMP]]


def require_room(manifest: Manifest) -> None:
    if (encoding := column("SHOW server_encoding")[0]) != "UTF8":
        raise StartError(f"The database's encoding is {encoding}. Create one with ENCODING 'UTF8' TEMPLATE template0.")
    if column("SELECT current_schema") != [manifest.schema]:
        raise StartError(
            f"The backup's tables belong in the schema {manifest.schema}. "
            "Create that schema for this database user, and put it first in the user's search_path."
        )
    if not column("SELECT has_schema_privilege(current_schema, 'CREATE')")[0]:
        raise StartError("This database user may not create tables. Make it the database's owner.")
    found = database.tables()
    if any(column(f"SELECT true FROM {table} LIMIT 1") for table in ROOT_TABLES if table in found):
        raise StartError(f"The database already holds data, and a restore never writes over any. {NEW_DATABASE}")
    ours = {model._meta.db_table for model in apps.get_models(include_auto_created=True)}
    if foreign := sorted(set(found) - ours - {"django_migrations", UNFINISHED_RESTORE}):
        raise StartError(f"The database has tables that are not Gaitweb's, such as {foreign[0]}. {NEW_DATABASE}")


@transaction.atomic
def load(dump: Path, manifest: Manifest) -> None:
    """The dump's own settings stay on the connection, so the caller closes it afterwards."""
    _drop_empty_tables(manifest)
    search_path = column("SHOW search_path")[0]
    with gzip.open(dump) as lines:
        _run(iter(lines))
    column("SELECT set_config('search_path', %s, false)", search_path)
    if database.count_rows() != manifest.rows:
        raise StartError("The dump does not have the rows that its manifest counts. Use another backup.")
    execute(f"CREATE TABLE {UNFINISHED_RESTORE} AS SELECT %s::text AS sha256", manifest.sha256[DUMP])


def _drop_empty_tables(manifest: Manifest) -> None:
    """Those of a `migrate` that came first. The backup may be of an older release, so it brings its own."""
    if not (tables := ", ".join(map(quoted, database.tables()))):
        return
    execute(f"LOCK TABLE {tables}")
    require_room(manifest)  # Again: somebody may have set the server up meanwhile.
    execute(f"DROP TABLE {tables} CASCADE")
    routines = column("""
        SELECT oid::regprocedure::text FROM pg_proc
        WHERE pronamespace = to_regnamespace(quote_ident(current_schema)) AND pg_get_userbyid(proowner) = current_user
            AND NOT EXISTS (SELECT FROM pg_depend WHERE objid = pg_proc.oid AND deptype = 'e')
    """)
    if routines:
        execute(f"DROP ROUTINE {', '.join(routines)} CASCADE")


def _run(lines: Iterator[bytes]) -> None:
    statements: list[bytes] = []
    with connection.wrap_database_errors, connection.connection.cursor() as cursor:
        for line in lines:
            if _COPY.match(line):
                cursor.execute(b"".join(statements))
                statements.clear()
                with cursor.copy(line) as copy:
                    for block in _rows(lines):
                        copy.write(block)
            elif not _SKIPPED.match(line):
                statements.append(line)
        cursor.execute(b"".join(statements))


def _rows(lines: Iterator[bytes]) -> Iterator[bytes]:
    block = bytearray()
    for line in lines:
        if line == b"\\.\n":
            break
        block += line
        if len(block) >= BLOCK_BYTES:
            yield bytes(block)
            block.clear()
    yield bytes(block)
