import json
from dataclasses import replace
from ipaddress import ip_network
from unittest import mock

import pytest
import standardwebhooks
from django.conf import settings
from django.db import IntegrityError, connection

from gaitweb.api.exports.models import Export
from gaitweb.api.webhooks import administration
from gaitweb.api.webhooks.models import Delivery
from gaitweb.backup import database, restoring
from gaitweb.backup.manifest import Manifest
from gaitweb.clinic.enrolment import add_staff, create_site
from gaitweb.clinic.models import AuditEvent, Patient
from gaitweb.embedded.errors import StartError
from gaitweb.jobs.leases import Lease, due_jobs
from gaitweb.jobs.mail import send_later
from gaitweb.privacy.record import request_record
from gaitweb.results.models import Session
from tests.backup.places import contents, flip_a_bit, key_of
from tests.clinic_fixtures import assert_problem, run_jobs
from tests.live.streaming import Sender, chunks_of, still_rows, stored_rows
from tests.privacy.planting import tables
from tests.tus import protocol
from tests.webhooks.receiver import receiving

pytestmark = [pytest.mark.slow, pytest.mark.django_db(transaction=True)]

AWKWARD = "tab\t \\. back\\slash\n\\.\nCOPY x FROM stdin;\r\n\\restrict me\nŞule 步"


@pytest.fixture
def receiver(settings):
    settings.WEBHOOK_NETWORKS, settings.WEBHOOK_HTTP = [ip_network("127.0.0.1")], True
    with receiving() as server:
        yield server


def test_work_under_way_goes_on_after_a_restore(
    command, saved, elsewhere, send, site, patient, dock, phone, app, mailoutbox, receiver
):
    admin = add_staff(site, "admin@example.org", "admin")
    export = request_record(admin, patient.pk)
    run_jobs()
    Patient.objects.update(medication=AWKWARD)
    walk = send(b"being analysed")
    running = Lease.claim().job
    send_later("someone@example.org", "Waiting", "A mail")
    webhook = administration.add(admin, site, "Hospital record", receiver.url, ["analysis.finished"])
    administration.ping(admin, webhook)
    delivery = Delivery.objects.get()
    url = protocol.create(dock, length=10, patient=patient.pk)["Location"]
    protocol.patch(dock, url, 0, b"first")
    sender, rows = Sender(phone), still_rows(2)
    sender.send(chunks_of(rows)[:1])
    behind = app.get("/api/v1/changes/").json()["cursor"]
    command("backup", saved)
    send(b"after the backup")
    ahead = app.get("/api/v1/changes/", {"cursor": behind}).json()["cursor"]
    key = (settings.DATA_DIR / "secret_key").read_text()

    with elsewhere():
        assert "Warning" not in command("restore", saved).output
        assert (settings.DATA_DIR / "secret_key").read_text() == key
        assert Patient.objects.get().medication == AWKWARD
        assert database.column("SELECT reltuples FROM pg_class WHERE relname = 'results_session'") == [1]
        assert Export.objects.get(pk=export.pk).ending == "lost"
        assert due_jobs().values_list("status", "attempts").get(pk=running.pk) == ("queued", 0)
        run_jobs()
        assert Session.objects.get(pk=walk).status == "failed"  # It is no recording.
        assert [mail.subject for mail in mailoutbox] == ["Waiting"]
        (ping,) = receiver.requests
        assert standardwebhooks.Webhook(webhook.secret).verify(ping.body, ping.headers)
        assert Delivery.objects.get(pk=delivery.pk).state == "delivered"

        assert protocol.offset_of(dock, url) == 5
        assert protocol.patch(dock, url, 5, b"-last").status_code == 204
        assert b"first-last" in contents(settings.RAW_STORE_DIR)
        sender.send(chunks_of(rows)[1:])
        assert (stored_rows(sender.session()) == rows).all()

        # The triggers feed it, and its numbers have by now passed those of the mirror that was ahead.
        news = app.get("/api/v1/changes/", {"cursor": behind, "page_size": 100}).json()["results"]
        assert len([each for each in news if each["type"] == "session"]) == 3
        assert_problem(app.get("/api/v1/changes/", {"cursor": ahead}), 410, "backup")
        with pytest.raises(IntegrityError, match="only be added to"):
            AuditEvent.objects.update(detail="")
        assert command("verify").status == 0
        with pytest.raises(StartError, match="already holds data"):
            command("restore", saved)


def test_a_restore_that_is_cut_off_leaves_all_rows_or_none_and_can_be_run_again(
    command, saved, elsewhere, send, monkeypatch
):
    send(b"a walk")
    command("backup", saved)
    before = tables()
    with elsewhere():
        with mock.patch.object(database, "count_rows", side_effect=KeyboardInterrupt), pytest.raises(KeyboardInterrupt):
            command("restore", saved)
        assert database.tables() == []
        with (
            mock.patch.object(restoring, "call_command", side_effect=KeyboardInterrupt),
            pytest.raises(KeyboardInterrupt),
        ):
            command("restore", saved)
        with pytest.raises(StartError, match="was cut off"):
            command("verify")
        monkeypatch.setenv("GAITWEB_SECRET_KEY", "another key")
        assert "Set GAITWEB_SECRET_KEY to the text of" in command("restore", saved).output
        assert tables() == before


def test_a_wiped_database_cannot_replace_its_backup_and_takes_it_back(command, saved, send, raw_store):
    """It is then as after `migrate`: every table and trigger is there, and nobody's rows."""
    send(b"a walk")
    send(b"another")
    command("backup", saved)
    before = tables()
    command("flush", "--no-input")
    with pytest.raises(StartError, match="of another database"):
        command("backup", saved)

    database.execute("CREATE TABLE someone_elses ()")
    with pytest.raises(StartError, match="someone_elses"):
        command("restore", saved)
    database.execute("DROP TABLE someone_elses")

    for content in (b"a walk", b"another"):
        (raw_store / key_of(content)).unlink()
    flip_a_bit(saved / "raw" / key_of(b"another"))
    with pytest.raises(StartError, match=r"1 of the backup's 2 files.*--skip-damaged"):
        command("restore", saved)
    assert (contents(raw_store), Session.objects.count()) == (set(), 0)
    assert "damaged: 1" in command("restore", saved, "--skip-damaged").output
    assert (contents(raw_store), tables()) == ({b"a walk"}, before)
    assert create_site("Another", "UTC")


def test_a_damaged_or_newer_backup_is_refused(command, saved, elsewhere, site):
    command("backup", saved)
    file = saved / "manifest.json"
    text = file.read_text()
    manifest = Manifest.from_json(text)
    refusals = {
        text[:100]: "is damaged",
        json.dumps(json.loads(text) | {"files": 7}): "is damaged",
        json.dumps({"format": 2, "release": "9.0"}): r"newer Gaitweb \(9.0\)",
        replace(manifest, release="10.0.0").to_json(): "Install that release",
        replace(manifest, migrations=[*manifest.migrations, "results.9999_later"]).to_json(): "newer Gaitweb",
        replace(manifest, schema="other").to_json(): "schema other",
        text: "database.sql.gz is damaged",
    }
    flip_a_bit(next(saved.glob("*/database.sql.gz")))
    with elsewhere():
        for changed, words in refusals.items():
            file.write_text(changed)
            with pytest.raises(StartError, match=words):
                command("restore", saved)
        assert connection.introspection.table_names() == []
        assert command("verify", "--backup", saved).status == 1
        with pytest.raises(StartError, match="not a backup"):
            command("restore", saved.parent)
