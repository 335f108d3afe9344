import io
import json
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest
from django.core.management import call_command

import analysis
from gaitweb.results.models import Analysis, RawFile
from tests.clinic_fixtures import make_report, run_jobs
from uploads.reanalysis import following


@pytest.fixture
def algorithm(monkeypatch):
    """Stands in for the readers and the analysis. A test sets `gives`, which is given the walk's day."""
    new = SimpleNamespace(gives=lambda day: make_report(), days=[])

    def analyze(recording, **options):
        new.days.append(recording.day)
        return new.gives(recording.day)

    def read(files, *_, **__):
        return SimpleNamespace(day=int(files[0]["name"]), started_at=None, signals={})

    monkeypatch.setattr("uploads.answers.stored._find", lambda *_: [])
    monkeypatch.setattr("uploads.measuring.read_stored", read)
    monkeypatch.setitem(vars(analysis), "analyze", analyze)
    return new


@pytest.fixture
def old_walk(make_session, algorithm):
    """`old_walk(day)` was analysed by version 0."""

    def make(day=0, report=make_report(), **details):  # noqa: B008 (a report is frozen)
        recorded_at = datetime(2025, 3, 1, 9, tzinfo=UTC) + timedelta(day)
        walk = make_session(report and replace(report, algorithm_version="0"), recorded_at=recorded_at, **details)
        RawFile.objects.create(session=walk, name=str(day), size_bytes=1)
        return walk

    return make


@pytest.fixture
def reanalyze(db, monkeypatch):
    """Gives the status, the output and the errors. While the command waits, `meanwhile` plays the workers."""

    def run(*arguments, meanwhile=run_jobs):
        clock = SimpleNamespace(monotonic=following.time.monotonic, sleep=lambda seconds: meanwhile())
        out, err, status = io.StringIO(), io.StringIO(), 0
        with monkeypatch.context() as patch:
            patch.setattr(following, "time", clock)
            try:
                call_command("reanalyze", *map(str, arguments), stdout=out, stderr=err)
            except SystemExit as ended:
                status = ended.code
            except KeyboardInterrupt:
                status = 130
        found = json.loads(out.getvalue()) if "--json" in arguments and status != 130 else None
        outcomes = {name: count for name, count in (found or {}).get("outcomes", {}).items() if count}
        return SimpleNamespace(status=status, out=out.getvalue(), err=err.getvalue(), json=found, outcomes=outcomes)

    return run


def refuse(day):
    raise analysis.RecordingError("ada-example.csv is too noisy.", "too_noisy")


def versions(walk):
    return list(Analysis.objects.filter(session=walk).order_by("version").values_list("algorithm_version", flat=True))
