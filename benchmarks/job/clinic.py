"""A clinic whose patients have a history of real walks, and more of them to queue. Django is set up."""

import io
from collections.abc import Iterator
from datetime import UTC, datetime, time, timedelta
from itertools import count, islice
from pathlib import Path

from django.db import connection, transaction
from django.db.models import Sum

from gaitweb.api.feed import tasks as feed
from gaitweb.care.models import Plan
from gaitweb.clinic import access, enrolment, tokens
from gaitweb.clinic.models import Device, Role
from gaitweb.results.models import Analysis, Finding, Measure, RawFile, Session, Stride
from uploads.intake import Details, IncomingFile, accept_upload

PATIENTS = 8
HISTORY_WALKS = 50
WALK_S = 120
FEET = ("left_foot", "right_foot")
WALKED_AT = time(9)
# The history and the walks that follow it, one a day, all lie in the past.
DAYS = 80
LARGEST_TABLES = (Stride, Measure, Analysis, Finding, Session)


def two_minutes(folder: Path, rate_hz: float, skipped: int = 0) -> dict[str, bytes]:
    """Of each foot, after `skipped` samples. A shorter recording begins again where it ends."""
    files = {}
    for foot in FEET:
        header, *rows = (folder / f"{foot}.csv").read_text().splitlines()
        samples = (rows[(skipped + index) % len(rows)].partition(",")[2] for index in range(round(WALK_S * rate_hz)))
        lines = (f"{index / rate_hz:.4f},{sample}" for index, sample in enumerate(samples))
        files[foot] = "\n".join([header, *lines, ""]).encode()
    return files


class Clinic:
    """Each patient has a plan of one walk a day, and a dock sends their walks."""

    def __init__(self, folder: Path, rate_hz: float, height_m: float | None) -> None:
        self.settle()
        self._bytes_before = _bytes_by_table()
        site = enrolment.create_site(folder.name)
        self._walks = Session.objects.filter(patient__site=site)
        author = enrolment.add_staff(site, f"{folder.name}@example.org", Role.CLINICIAN)
        self._dock, _ = tokens.issue_token(site, Device.Kind.DOCK, "Dock")
        self._patients = [
            enrolment.enrol_patient(access.SYSTEM, site, family_name=f"P{number}", height_m=height_m, simulated=True)
            for number in range(PATIENTS)
        ]
        self._first_at = datetime.combine(datetime.now(UTC).date(), WALKED_AT, UTC) - timedelta(DAYS)
        daily = {"starts_at": self._first_at, "weekdays": list(range(7)), "times": [WALKED_AT], "reminders": False}
        Plan.objects.bulk_create(Plan(patient=patient, author=author, **daily) for patient in self._patients)
        self._uploads = self._upload(folder, rate_hz)

    @transaction.atomic
    def queue(self, walks: int) -> None:
        """No worker sees any of them before this returns."""
        for _ in islice(self._uploads, walks):
            pass

    def settle(self) -> None:
        """What the scheduler and autovacuum do in time."""
        feed.number()
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")

    def strides_a_walk(self) -> float:
        return Stride.objects.filter(analysis__session__in=self._walks).count() / self._walks.count()

    def bytes_a_walk(self) -> dict[str, float]:
        """By how much each table has grown, with its indexes."""
        self.settle()
        grown = {table: size - self._bytes_before[table] for table, size in _bytes_by_table().items()}
        whole = sum(grown.values())
        sizes = {model._meta.db_table: grown.pop(model._meta.db_table) for model in LARGEST_TABLES}
        raw = RawFile.objects.filter(session__in=self._walks).aggregate(size=Sum("size_bytes"))["size"]
        sizes |= {"other tables": sum(grown.values()), "the database in all": whole, "the raw store": raw}
        walks = self._walks.count()
        return {place: size / walks for place, size in sizes.items()}

    def _upload(self, folder: Path, rate_hz: float) -> Iterator[None]:
        for day in count():
            files, details = two_minutes(folder, rate_hz, day), Details(self._first_at + timedelta(day))
            for patient in self._patients:
                sent = [IncomingFile(io.BytesIO(content), f"{foot}.csv", foot) for foot, content in files.items()]
                accept_upload(self._dock, patient.pk, sent, details)
                yield


def _bytes_by_table() -> dict[str, int]:
    with connection.cursor() as cursor:
        cursor.execute("SELECT relname, pg_total_relation_size(relid) FROM pg_stat_user_tables")
        return dict(cursor.fetchall())
