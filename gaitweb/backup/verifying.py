"""Checking the store against the database while both are in use, and checking a backup. Only ids are reported."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

from django.db import transaction

from gaitweb.backup import copying, database, needs
from gaitweb.backup.copying import Fault
from gaitweb.backup.folder import NOT_SAVED, BackupFolder
from gaitweb.backup.manifest import Manifest
from gaitweb.backup.needs import File
from gaitweb.backup.progress import SILENT, Progress
from gaitweb.jobs.models import Job
from gaitweb.results import removal, store
from gaitweb.results.models import RawFile, Session

NO_ANALYSIS = "no_analysis"
NEVER_SAVED = "not_saved"


@dataclass(frozen=True)
class Problem:
    fault: str
    key: str | None
    needed_by: list[str] = field(default_factory=list)


@dataclass
class Report:
    files_checked: int = 0
    problems: list[Problem] = field(default_factory=list)
    mended: list[Problem] = field(default_factory=list)
    strays: list[Problem] = field(default_factory=list)


def verify(progress: Progress = SILENT, mend_from: BackupFolder | None = None) -> Report:
    database.require_gaitweb()
    database.lift_time_limits()
    report = Report()
    checks = copying.each(partial(copying.check, store.current()), needs.needed(exports=True))
    for file, fault in progress.over(checks, "Checking the files"):
        report.files_checked += 1
        if fault:
            _look_again(file, report, mend_from)
    for hashes in progress.over(store.list_files(), "Looking for files that no row names"):
        named = RawFile.objects.filter(sha256__in=hashes, session__files_removed_at=None)
        for sha256 in sorted(hashes.keys() - set(named.values_list("sha256", flat=True))):
            _note_if_stray(File(store.key_of(sha256), sha256, None), report)
    unanalysed = Session.objects.filter(status=Session.Status.DONE, analysis=None).values_list("pk", flat=True)
    report.problems += [Problem(NO_ANALYSIS, None, [f"session {pk}"]) for pk in unanalysed]
    return report


def verify_backup(folder: BackupFolder, manifest: Manifest, progress: Progress = SILENT) -> Report:
    if broken := folder.damaged_in_snapshot(manifest):
        return Report(problems=[Problem(Fault.DAMAGED, f"{manifest.snapshot}/{name}") for name in broken])
    problems = [Problem(fault, file.key) for file, fault in damaged_copies(folder, manifest, progress)]
    return Report(
        manifest.files, problems + [Problem(NEVER_SAVED, file.key) for file in folder.files(manifest, NOT_SAVED)]
    )


def damaged_copies(folder: BackupFolder, manifest: Manifest, progress: Progress) -> Iterator[tuple[File, Fault]]:
    checks = copying.each(partial(copying.check, folder.raw), folder.files(manifest))
    return ((file, fault) for file, fault in progress.over(checks, "Checking the backup", manifest.files) if fault)


@transaction.atomic
def _look_again(file: File, report: Report, mend_from: BackupFolder | None) -> None:
    """It may have been erased since the list was made, and even sent again. A fault needs an owner all the while."""
    if needs.is_raw(file.key):
        store.hold(file.sha256)
    if not needs.owners(file, required=False) or not (fault := copying.check(store.current(), file)):
        return
    if owners := needs.owners(file, required=fault == Fault.MISSING):
        mended = mend_from and file.sha256 and not copying.copy(mend_from.raw, store.current(), file)
        (report.mended if mended else report.problems).append(Problem(fault, file.key, owners))


def _note_if_stray(file: File, report: Report) -> None:
    with transaction.atomic():
        store.hold(file.sha256, alone=True)  # This waits for the upload that has just stored it to commit.
        if needs.owners(file, required=False):
            return
    to_go = Job.objects.filter(kind=removal.DISCARD.name, finished_at=None, arguments__hashes__contains=file.sha256)
    if not to_go.exists() and (fault := copying.check(store.current(), file)) != Fault.MISSING:
        report.files_checked += 1
        report.strays.append(Problem(fault or "none", file.key))
