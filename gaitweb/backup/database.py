"""Reaching the database, whether or not Gaitweb runs, and what its catalogue says."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import Any

from django.conf import settings
from django.db import OperationalError, connection
from django.db.migrations.loader import MigrationLoader

from gaitweb.embedded.errors import StartError
from gaitweb.embedded.folder import DataFolder
from gaitweb.embedded.postgres import start_postgres
from gaitweb.embedded.supervisor import Supervisor

# A table that exists from the commit of a restore's rows until its last step. It names the backup.
UNFINISHED_RESTORE = "gaitweb_unfinished_restore"


@contextmanager
def reached(*, alone: bool = False) -> Iterator[None]:
    """A stopped embedded Postgres runs for the while. With `alone` it must be stopped, and is made if need be."""
    folder = DataFolder(settings.DATA_DIR)
    with ExitStack() as running:
        if folder.database_url == settings.DATABASE_URL and (alone or not _answers()):
            if not alone and not folder.postgres.exists():
                raise StartError(f"{folder.path} holds no database. Name the folder with --data, or set DATABASE_URL.")
            start_postgres(running.enter_context(Supervisor(folder)))
            running.enter_context(closing(connection))
        yield


def column(sql: str, *values: Any) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(sql, values or None)
        return [row[0] for row in cursor.fetchall()]


def execute(sql: str, *values: Any) -> None:
    with connection.cursor() as cursor:
        cursor.execute(sql, values or None)


def lift_time_limits() -> None:
    """Those that the server or the role sets are meant for requests."""
    column("""
        SELECT set_config(name, '0', false) FROM pg_settings
        WHERE name IN ('statement_timeout', 'transaction_timeout', 'idle_in_transaction_session_timeout')
    """)


def tables() -> list[str]:
    """In Gaitweb's schema, without those of extensions."""
    return column("""
        SELECT relname FROM pg_class
        WHERE relkind IN ('r', 'p') AND NOT relispartition
            AND relnamespace = to_regnamespace(quote_ident(current_schema))
            AND NOT EXISTS (SELECT FROM pg_depend WHERE objid = pg_class.oid AND deptype = 'e')
        ORDER BY relname
    """)


def count_rows() -> dict[str, int]:
    return {table: column(f"SELECT count(*) FROM {quoted(table)}")[0] for table in tables()}


def quoted(name: str) -> str:
    return '"{}"'.format(name.replace('"', '""'))


def known_migrations() -> set[str]:
    loader = MigrationLoader(None)
    replaced = (key for migration in loader.disk_migrations.values() for key in migration.replaces)
    return {f"{app}.{name}" for app, name in (*loader.disk_migrations, *replaced)}


def applied_migrations() -> list[str]:
    return sorted(column("SELECT app || '.' || name FROM django_migrations"))


def require_gaitweb() -> None:
    """Refuses a database of which this release cannot tell what files it needs."""
    found = tables()
    if UNFINISHED_RESTORE in found:
        raise StartError("A restore into this database was cut off. Run the same `gaitweb restore` again first.")
    if "results_rawfile" not in found:
        raise StartError("The database holds no Gaitweb. Check DATABASE_URL and --data.")
    if set(applied_migrations()) - known_migrations():
        raise StartError("A newer Gaitweb has migrated this database. Run this command with that release.")


def _answers() -> bool:
    try:
        connection.ensure_connection()
    except OperationalError:
        return False
    return True
