"""Making a backup: the database as of one moment, and every file that it named then."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from gaitweb.backup import copying, database, dumping, needs
from gaitweb.backup import folder as layout
from gaitweb.backup.copying import Fault
from gaitweb.backup.database import column
from gaitweb.backup.folder import BackupFolder
from gaitweb.backup.manifest import FORMAT, Manifest, mark_of, release
from gaitweb.backup.needs import File
from gaitweb.backup.progress import SILENT, Progress
from gaitweb.clinic.models import AuditEvent
from gaitweb.embedded.errors import StartError
from gaitweb.embedded.folder import DataFolder, write_private
from gaitweb.results import store
from gaitweb.results.keeping import keeping_files

_NEEDED = "needed.jsonl.gz"


@dataclass
class Tally:
    copied: int = 0
    size_bytes: int = 0
    pruned: int = 0
    not_saved: dict[File, Fault] = field(default_factory=dict)


def back_up(path: Path, progress: Progress = SILENT, *, recheck: bool = False) -> tuple[Manifest, Tally]:
    """With `recheck`, the copies that the folder has already are read, and made again if they are damaged."""
    folder, tally, now = BackupFolder(path), Tally(), timezone.now()
    database.require_gaitweb()
    database.lift_time_limits()
    program = dumping.find_pg_dump(dumping.server_version())
    with folder.writing() as previous:
        _require_same_database(folder, previous)
        folder.clear_drafts(kept=previous)
        with folder.new_snapshot(now) as snapshot, keeping_files():
            progress.say("Dumping the database")
            facts, count = _save_database(program, snapshot)
            copies = copying.each(partial(_save_file, folder, recheck), layout.read_list(snapshot / _NEEDED))
            saved = _tallied(folder, progress.over(copies, "Saving the files", count), tally)
            files = layout.write_list(snapshot / layout.FILES, saved)
            layout.write_list(snapshot / layout.NOT_SAVED, tally.not_saved)
            (snapshot / _NEEDED).unlink()
            manifest = Manifest(
                format=FORMAT,
                release=release(),
                taken_at=now.isoformat(timespec="seconds"),
                snapshot=snapshot.name,
                secret_key_mark=_save_secret_key(snapshot),
                sha256={each.name: layout.hash_of(each) for each in sorted(snapshot.iterdir())},
                files=files,
                files_bytes=tally.size_bytes,
                files_not_saved=len(tally.not_saved),
                **facts,
            )
        folder.commit(manifest)
        folder.clear_drafts(kept=manifest)
        tally.pruned = folder.prune(manifest)
    return manifest, tally


def _require_same_database(folder: BackupFolder, previous: Manifest | None) -> None:
    """A nightly run against a wiped or wrong database must not replace the one backup that could mend it."""
    if previous and previous.last_audited:
        pk, at = previous.last_audited
        if not AuditEvent.objects.filter(pk=pk, at=at).exists():
            raise StartError(
                f"The backup in {folder.path} is of another database, or of a later state of this one, and would be "
                "lost. Check DATABASE_URL and --data, or name a new folder."
            )


@transaction.atomic(durable=True)
def _save_database(program: Path, snapshot: Path) -> tuple[dict[str, Any], int]:
    """The dump, the list of files and the counts all see one snapshot. It is let go before any file is copied."""
    database.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
    schema = column("SELECT current_schema")[0]
    with layout.packing(snapshot / layout.DUMP) as packed:
        dumping.dump(program, column("SELECT pg_export_snapshot()")[0], database.quoted(schema), packed)
    last = AuditEvent.objects.order_by("pk").values_list("pk", "at").last()
    facts = {
        "postgres": dumping.server_version(),
        "schema": schema,
        "migrations": database.applied_migrations(),
        "rows": database.count_rows(),
        "last_audited": last and (last[0], last[1].isoformat()),
    }
    return facts, layout.write_list(snapshot / _NEEDED, needs.needed(exports=False))


def _save_file(folder: BackupFolder, recheck: bool, file: File) -> Fault | bool:
    """Whether it had to be copied, or why it could not be."""
    path = folder.raw.local_path(file.key)
    is_there = path.is_file() and file.size_bytes in (None, path.stat().st_size)
    if is_there and not (recheck and copying.check(folder.raw, file)):
        return False
    return copying.copy(store.current(), folder.raw, file) or True


def _tallied(folder: BackupFolder, outcomes: Iterator[tuple[File, Fault | bool]], tally: Tally) -> Iterator[File]:
    for file, outcome in outcomes:
        if not isinstance(outcome, Fault):
            size_bytes = folder.raw.local_path(file.key).stat().st_size
            tally.copied += outcome
            tally.size_bytes += size_bytes
            yield file._replace(size_bytes=size_bytes)
        elif file.required:
            tally.not_saved[file] = outcome


def _save_secret_key(snapshot: Path) -> str:
    """A key from the environment is the operator's to keep. Returns the mark of the key in use."""
    if key := os.environ.get("GAITWEB_SECRET_KEY"):
        return mark_of(key)
    key = DataFolder(settings.DATA_DIR).secret_key()
    write_private(snapshot / layout.SECRET_KEY, key)
    return mark_of(key)
