import io
import json
from uuid import uuid4

import pytest

from gaitweb.backup import copying, needs
from gaitweb.backup.copying import Fault
from gaitweb.clinic.enrolment import add_staff
from gaitweb.jobs.models import Job
from gaitweb.privacy.erasure import erase_patient
from gaitweb.privacy.record import request_record
from gaitweb.results import removal, store
from gaitweb.results.models import Analysis, Session
from tests.backup.places import flip_a_bit, key_of
from tests.clinic_fixtures import make_report, run_jobs
from tests.live.streaming import Sender, chunks_of, still_rows
from tests.tus import protocol


@pytest.fixture
def verify(command):
    def run():
        done = command("verify", "--json")
        report = json.loads(done.output)
        assert (done.status, report["ok"]) == ((1, False) if report["problems"] else (0, True))
        return report

    return run


def faults(report):
    return {(each["fault"], *each["needed_by"]) for each in report["problems"]}


def test_each_kind_of_file_is_checked_and_named_by_its_owner(
    verify, command, send, make_session, dock, phone, patient, site, raw_store
):
    walk = send(b"a walk")
    earlier = make_session(make_report(), inputs={"files": [{"sha256": store.put(io.BytesIO(b"earlier")).sha256}]})
    url = protocol.create(dock, patient=patient.pk)["Location"]
    protocol.patch(dock, url, 0, b"a part")
    sender = Sender(phone)
    sender.send(chunks_of(still_rows(1)))
    streamed = sender.session()
    Job.objects.all().delete()
    export = request_record(add_staff(site, "admin@example.org", "admin"), patient.pk)
    run_jobs()
    assert verify() == {"ok": True, "files_checked": 5, "problems": [], "mended": [], "strays": [], "remedies": []}

    flip_a_bit(raw_store / key_of(b"a walk"))
    flip_a_bit(next(raw_store.glob("parts/*/*")))
    (raw_store / key_of(b"earlier")).unlink()
    (archive := raw_store / store.key_of(streamed.files.get().sha256)).unlink()
    archive.mkdir()
    (zipped := next(raw_store.glob("exports/*"))).chmod(0o600)
    zipped.write_bytes(b"cut short")

    assert faults(verify()) == {
        ("damaged", f"session {walk}"),
        ("missing", f"session {earlier.pk}"),
        ("damaged", f"upload {url.split('/')[-2]}"),
        ("unreadable", f"session {streamed.pk}", f"stream {sender.id}"),
        ("damaged", f"export {export.pk}"),
    }
    said = command("verify").output
    assert walk in said
    assert "--mend-from" in said
    assert not any(detail in said for detail in (patient.family_name, patient.record_number, "recording.csv"))


def test_what_retention_removed_is_not_missed(verify, send, make_session, raw_store):
    removed = send(b"removed")
    sent_again = make_session(make_report(), inputs={"files": [{"sha256": uuid4().hex * 2}]})
    (raw_store / key_of(b"removed")).unlink()
    assert len(verify()["problems"]) == 2

    now = Analysis.objects.get().created_at
    Session.objects.filter(pk=removed).update(files_removed_at=now)
    Session.objects.filter(pk=sent_again.pk).update(files_restored_at=now)
    assert verify()["ok"]


def test_a_stray_is_no_fault_and_a_file_that_is_about_to_go_is_no_stray(verify, site, raw_store):
    store.put(io.BytesIO(b"stray"))
    flip_a_bit(raw_store / key_of(b"stray"))
    removal.discard_later([store.put(io.BytesIO(b"erased")).sha256])
    report = verify()
    assert (report["ok"], report["strays"]) == (True, [{"fault": "damaged", "key": key_of(b"stray"), "needed_by": []}])


def test_a_done_walk_without_an_analysis_is_a_fault(verify, make_session):
    make_session(None, status="failed")
    bare = make_session(None, status="done")
    report = verify()
    assert faults(report) == {("no_analysis", f"session {bare.pk}")}
    assert "reanalyze" in report["remedies"][0]


def test_an_erasure_after_the_files_were_listed_is_no_alarm(verify, send, site, patient, monkeypatch):
    send(b"a walk")
    listed = list(needs.needed(exports=True))
    erase_patient(add_staff(site, "admin@example.org", "admin"), patient.pk)
    run_jobs()
    assert copying.check(store.current(), listed[0]) == Fault.MISSING
    monkeypatch.setattr(needs, "needed", lambda **_: listed)
    assert verify()["ok"]


def test_a_store_without_any_of_the_files_is_first_taken_for_misplaced(verify, send, raw_store, monkeypatch):
    monkeypatch.setattr("gaitweb.results.store.misplacement.FEWEST_FILES", 1)
    walk = send(b"a walk")
    raw_store.rename(raw_store.with_name("unmounted"))
    report = verify()
    assert faults(report) == {("missing", f"session {walk}")}
    assert "Mount its disk" in report["remedies"][0]
