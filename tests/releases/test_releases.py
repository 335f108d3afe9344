"""What each release stored is still whole in this one. `make.py` makes a release's fixture.

A fixture never changes. A migration that changes stored values on purpose makes the same change to `recorded` here.
"""

import gzip
import hashlib
import io
import json
from pathlib import Path

import pypdfium2
import pytest
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.test import Client

from gaitweb.api.exports.models import Export
from gaitweb.backup import manifest, verifying
from gaitweb.clinic import tokens
from gaitweb.results.models import Session
from tests.backup.places import another_installation
from tests.clinic_fixtures import run_jobs
from tests.live import streaming
from tests.releases import reading
from tests.tus import protocol

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob(f"*/{reading.RECORDED}"))

# Made again from the other tables after any migration. The pages show whether they are right.
DERIVED_TABLES = {"care_summary", "care_activity", "care_series", "care_stalemark"}


def test_this_release_has_its_fixture():
    assert manifest.release() in [each.name for each in RELEASES], "Run `python -m tests.releases.make`."


def test_a_gain_is_no_difference_and_a_change_or_a_loss_is():
    recorded = {"a": [{"b": 1}], "c": None}
    assert not list(reading.differences(recorded, {"a": [{"b": 1, "new": 2}], "c": None, "new": 3}, ""))
    assert list(reading.differences(recorded, {"a": [{"b": 2}]}, "")) == [".a[0].b was 1 and is 2", ".c is gone"]
    rows = {"table": [{"id": 1, "note": None}]}
    assert not list(reading.lost_rows(rows, {"table": [{"new": 2, "note": None, "id": 1}], "new": [{"id": 1}]}))
    for found in ({}, {"table": [{"id": 1}]}, {"table": [{"id": 1, "note": ""}]}):
        assert list(reading.lost_rows(rows, found))


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_a_releases_backup_is_restored_migrated_and_read_back_whole(
    release, tmp_path, settings, django_db_setup, django_db_blocker
):
    recorded = json.loads(gzip.decompress((release / reading.RECORDED).read_bytes()))
    keys = recorded["keys"]
    with django_db_blocker.unblock(), another_installation(tmp_path), reading.at(recorded["made_at"]):
        call_command("restore", str(release / "backup"), stdout=io.StringIO())
        settings.SECRET_KEY = (tmp_path / "secret_key").read_text()
        migrations = MigrationExecutor(connection)
        assert migrations.migration_plan(migrations.loader.graph.leaf_nodes()) == []
        kept = {table: rows for table, rows in recorded["rows"].items() if table not in DERIVED_TABLES}
        assert list(reading.lost_rows(kept, reading.rows())) == []
        report = verifying.verify()
        assert (report.problems, report.strays) == ([], [])

        app = reading.bearer(keys["access_token"])
        for path, said in recorded["answers"].items():
            assert list(reading.differences(said, reading.answer(app, path), path)) == []
        _download_the_files(app, recorded["rows"]["results_rawfile"])
        _read_the_pages(keys, recorded["rows"])
        _use_the_other_keys(keys)
        _finish_what_was_under_way(keys)


def _download_the_files(app, files):
    for file in files:
        response = app.get(f"/api/v1/sessions/{file['session_id']}/files/{file['sha256']}/")
        assert hashlib.sha256(response.getvalue()).hexdigest() == file["sha256"]


def _read_the_pages(keys, rows):
    staff, name = Client(), rows["clinic_patient"][0]["family_name"]
    assert staff.post("/accounts/login/", {"username": keys["email"], "password": keys["password"]}).status_code == 302
    for path in ("/", "/patients/", f"/patients/{keys['patient']}/"):
        assert name in staff.get(path).text
    assert name in _printed(staff.get(f"/patients/{keys['patient']}/report.pdf"))
    current = {walk["analysis_id"] for walk in rows["results_session"]}
    for analysis in (each for each in rows["results_analysis"] if each["id"] in current):
        walk, length_m = f"/sessions/{analysis['session_id']}/", analysis["summary"].get("stride_length_m")
        for text in (staff.get(walk).text, _printed(staff.get(f"{walk}report.pdf"))):
            assert name in text
            assert length_m is None or f"{length_m:.2f}" in text


def _printed(response):
    with pypdfium2.PdfDocument(response.getvalue()) as document:
        return " ".join(page.get_textpage().get_text_range() for page in document)


def _use_the_other_keys(keys):
    token = reading.access_token(keys["client"])
    assert reading.answer(reading.bearer(token), f"/api/v1/patients/{keys['patient']}/")
    assert tokens.find_pushing_device(keys["push_key"]) == tokens.find_device(keys["phone"]) is not None
    news = reading.answer(reading.bearer(keys["app"]), f"/api/v1/changes/?cursor={keys['cursor']}")["results"]
    assert keys["queued_walk"] in [each["id"] for each in news]


def _finish_what_was_under_way(keys):
    upload, stream, phone = keys["upload"], keys["stream"], reading.bearer(keys["phone"])
    before = Session.objects.count()
    sent = protocol.patch(reading.bearer(keys["dock"]), upload["url"], upload["offset"], bytes.fromhex(upload["rest"]))
    assert sent.status_code == 204
    assert streaming.post(phone, f"{stream['id']}/chunks/", stream["last_chunk"]).status_code == 200
    assert streaming.post(phone, f"{stream['id']}/finish/", {}).json()["session"]
    run_jobs()
    assert list(Session.objects.values_list("status", flat=True)) == ["done"] * (before + 2)
    assert Export.objects.get(pk=keys["queued_export"]).status == "ready"
