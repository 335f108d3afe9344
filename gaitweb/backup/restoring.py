"""Restoring a backup. The files go first, and then all rows in one transaction, so that no row is without its file."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.db import connection, transaction
from django.db.models import F
from django.db.models.functions import Greatest, Now

from gaitweb.api.exports import ending
from gaitweb.api.exports.models import Export
from gaitweb.backup import copying, database, loading, verifying
from gaitweb.backup.folder import DUMP, SECRET_KEY, BackupFolder
from gaitweb.backup.manifest import Manifest, mark_of, newer_release, numbers, release
from gaitweb.backup.needs import File
from gaitweb.backup.progress import SILENT, Progress
from gaitweb.embedded.errors import StartError
from gaitweb.embedded.folder import write_private
from gaitweb.jobs.models import Job
from gaitweb.results import store
from gaitweb.results.keeping import keeping_files


@contextmanager
def opened(path: Path) -> Iterator[tuple[BackupFolder, Manifest]]:
    """What can be refused at a glance is, before a database is made or reached."""
    folder = BackupFolder(path)
    with folder.reading() as manifest:
        theirs, ours = numbers(manifest.release), numbers(release())
        if theirs > ours or (theirs == ours and set(manifest.migrations) - database.known_migrations()):
            raise newer_release(manifest.release)
        yield folder, manifest


def restore(
    folder: BackupFolder, manifest: Manifest, progress: Progress = SILENT, *, skip_damaged: bool = False
) -> list[str]:
    """Returns what the operator has to be warned of."""
    lacking = manifest.files_not_saved
    database.lift_time_limits()
    if not loading.is_loaded(manifest):
        loading.require_room(manifest)
        store.check()
        damaged = _check(folder, manifest, progress, skip_damaged)
        lacking += len(damaged)
        # A scheduler that runs already would take the parts for strays until their rows are there.
        with closing(connection), keeping_files():
            sound = (file for file in folder.files(manifest) if file.key not in damaged)
            copies = copying.each(partial(_restore_file, folder), sound)
            for _ in progress.over(copies, "Restoring the files", manifest.files - len(damaged)):
                pass
            _restore_secret_key(folder, manifest)
            progress.say("Loading the database")
            loading.load(folder.path / manifest.snapshot / DUMP, manifest)
    _finish(progress)
    lost = f"Files that the backup lacked or had damaged: {lacking:,}. `gaitweb verify` names their walks."
    return [*([lost] if lacking else []), *_secret_key_warning(folder, manifest)]


def _check(folder: BackupFolder, manifest: Manifest, progress: Progress, skip_damaged: bool) -> set[str]:
    if broken := folder.damaged_in_snapshot(manifest):
        raise StartError(
            f"The backup's {broken[0]} is damaged or missing, so nothing was restored. Use another backup."
        )
    damaged = {file.key for file, _ in verifying.damaged_copies(folder, manifest, progress)}
    if damaged and not skip_damaged:
        raise StartError(
            f"Nothing was restored, since {len(damaged):,} of the backup's {manifest.files:,} files failed the check. "
            "Use another backup, or restore all the rest with --skip-damaged."
        )
    return damaged


def _restore_file(folder: BackupFolder, file: File) -> None:
    if copying.check(store.current(), file) and copying.copy(folder.raw, store.current(), file):
        raise StartError(f"The backup's {file.key} was sound a moment ago, and is not now. Check its disk.")


def _restore_secret_key(folder: BackupFolder, manifest: Manifest) -> None:
    """A key that the data folder has already belongs to the empty database, and has signed nothing that lasts."""
    if SECRET_KEY in manifest.sha256 and not os.environ.get("GAITWEB_SECRET_KEY"):
        settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_private(settings.DATA_DIR / "secret_key", (folder.path / manifest.snapshot / SECRET_KEY).read_text())


def _secret_key_warning(folder: BackupFolder, manifest: Manifest) -> list[str]:
    given, saved = os.environ.get("GAITWEB_SECRET_KEY"), SECRET_KEY in manifest.sha256
    if mark_of(given) == manifest.secret_key_mark if given else saved:
        return []
    where = f"the text of {folder.path / manifest.snapshot / SECRET_KEY}" if saved else "the value that it had then"
    return [
        "The secret key is not the one that the backup was made with. Push addresses and the links in reminders would "
        f"stop working, and research exports would shift dates anew. Set GAITWEB_SECRET_KEY to {where}."
    ]


def _finish(progress: Progress) -> None:
    """Each of these steps can be taken twice."""
    progress.say("Migrating")
    database.lift_time_limits()
    # First too, since a migration of data needs statistics as much as a page does.
    database.execute(f"ANALYZE {_all_tables()}")
    call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
    database.execute(f"VACUUM (ANALYZE) {_all_tables()}")
    with transaction.atomic():
        Job.objects.filter(status=Job.Status.RUNNING).update(
            status=Job.Status.QUEUED, lease=None, attempts=Greatest(F("attempts") - 1, 0), due_at=Now()
        )
        for export in ending.live().filter(status=Export.Status.READY):
            ending.end(export, Export.Ending.LOST)
        database.execute(f"DROP TABLE {database.UNFINISHED_RESTORE}")


def _all_tables() -> str:
    return ", ".join(map(database.quoted, database.tables()))
