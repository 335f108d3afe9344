"""A clinician uploads, corrects, moves and downloads a walk."""

import csv
import io
from dataclasses import replace
from datetime import UTC, datetime
from urllib.parse import unquote

import pytest
from django.test import Client

from analysis import Stretch
from analysis.simulator import Foot, Gait, Straight, Walk, simulate
from gaitweb.care import notes, reviews
from gaitweb.clinic.models import AuditEvent
from gaitweb.results.models import Session
from tests.clinic_fixtures import make_report, named, run_jobs, stored_path
from tests.frontend.pages import words
from uploads import exclusions

DETAILS = {"protocol": "free", "medication_state": "unknown"}


@pytest.fixture(scope="module")
def walk_folder(tmp_path_factory):
    """Slow enough for findings, and the left foot stands for longer than the right."""
    gait = Gait(stride_length_m=0.7, left=Foot(stance_ratio=0.68))
    return simulate(Walk(gait=gait, route=(Straight(steps=24),))).write(tmp_path_factory.mktemp("walk"))


@pytest.fixture
def post(client, owner):
    client.force_login(owner)

    def send(walk, page, **data):
        response = client.post(f"/sessions/{walk.pk}/{page}/", data)
        assert response.status_code == 302, words(response)

    return send


@pytest.fixture
def send_files(client, owner, patient):
    client.force_login(owner)
    return lambda **data: client.post("/sessions/upload/", DETAILS | {"patient": patient.pk} | data, follow=True)


def settled():
    run_jobs()
    return Session.objects.get()


def longer_stance(walk):
    return walk.analysis.measures.filter(key="stance_ratio").exclude(side="both").latest("value").side


def audited(who, action, patient):
    return AuditEvent.objects.filter(actor_id=who.pk, action=action, patients__contains=[patient.pk]).exists()


def open_findings(patient):
    return set(patient.alerts.filter(reason="finding", state="new").values_list("key", flat=True))


def test_an_upload_is_timed_in_the_patients_zone_and_kept_once(send_files, feet, owner, patient):
    for outcome in ("safely stored", "uploaded before"):
        files = {foot: named(content) for foot, content in feet.items()}
        assert outcome in words(send_files(recorded_at="2025-03-04T11:30", **files))
    walk = settled()
    assert (walk.recorded_at, longer_stance(walk)) == (datetime(2025, 3, 4, 8, 30, tzinfo=UTC), "left")
    assert audited(owner, "upload", patient)


@pytest.mark.parametrize(
    ("files", "why"),
    [
        ({}, "Add the walk's files"),
        ({"left_foot.csv": b""}, "is empty"),
        ({"walk.zip": b"PK"}, "damaged or incomplete zip"),
        ({"left_foot.csv": b"1", "LEFT_FOOT.CSV": b"2"}, "Two files are for the left foot"),
    ],
)
def test_a_refused_upload_says_why(send_files, files, why):
    assert why in words(send_files(file=[named(content, name) for name, content in files.items()]))
    assert not Session.objects.exists()


def test_an_upload_needs_the_forms_token_and_a_patient_of_ones_own(client, owner, outsider, patient):
    strict = Client(enforce_csrf_checks=True)
    strict.force_login(owner)
    client.force_login(outsider)
    for sender, status in ((strict, 403), (client, 200)):
        form = DETAILS | {"patient": patient.pk, "left_foot": named(b"1")}
        assert sender.post("/sessions/upload/", form).status_code == status
    assert not Session.objects.exists()


def test_corrected_details_outrank_the_dock(post, analysed, upload, owner, patient):
    post(analysed, "correct", recorded_at="2025-03-04T11:30", protocol="2min", medication_state="off")
    assert Session.objects.get().analysis is None
    assert upload(protocol="free", medication_state="on").status_code == 200
    walk = settled()
    assert (walk.analysis.protocol, walk.medication_state, walk.recorded_at.hour) == ("2min", "off", 8)
    assert audited(owner, "correct_details", patient)


def test_a_time_that_was_not_touched_does_not_replace_one_found_meanwhile(post, get, make_session):
    walk = make_session(recorded_at_source="upload")
    form = get(f"/sessions/{walk.pk}/correct/").text
    assert 'name="initial-recorded_at" value="2025-03-04 11:30:00"' in form
    found = datetime(2025, 3, 1, 7, 0, 5, tzinfo=UTC)
    Session.objects.update(recorded_at=found, recorded_at_source="file")
    shown = {"recorded_at": "2025-03-04T11:30", "initial-recorded_at": "2025-03-04 11:30:00"}
    post(walk, "correct", **DETAILS | shown | {"medication_state": "on"})
    walk.refresh_from_db()
    assert (walk.recorded_at, walk.medication_state, walk.status) == (found, "on", "done")


def test_swapped_feet_stay_right_whichever_way_the_dock_sends_them_again(post, analysed, upload, feet):
    post(analysed, "swap-feet")
    post(analysed, "swap-feet")
    assert upload().status_code == 200
    assert longer_stance(settled()) == "right"
    upload({"left_foot": feet["right_foot"], "right_foot": feet["left_foot"]})
    assert longer_stance(settled()) == "right"


def test_feet_that_a_clinician_uploaded_anew_outrank_the_dock(send_files, analysed, upload, feet):
    send_files(left_foot=named(feet["right_foot"]), right_foot=named(feet["left_foot"]))
    assert upload().status_code == 200
    assert upload(protocol="2min").status_code == 202
    assert longer_stance(settled()) == "right"


def test_a_moved_walk_takes_its_alerts_and_notes_along_and_does_not_come_back(
    post, analysed, upload, owner, patient, make_patient
):
    other, findings = make_patient(height_m=1.7, sex="female", birth_date=patient.birth_date), open_findings(patient)
    assert findings
    notes.add_note(owner, analysed, "Limps.")
    post(analysed, "move", patient=other.pk)
    assert upload().json()["id"] == str(analysed.pk)
    walk = settled()
    assert (walk.patient, walk.analysis.inputs["height_m"]) == (other, 1.7)
    assert (open_findings(patient), open_findings(other)) == (set(), findings)
    assert [note["text"] for note in notes.notes_on_patient(other)] == ["Limps."]
    assert audited(owner, "correct_patient", other)
    assert audited(owner, "create", patient)


def test_a_sign_off_for_the_wrong_patient_silences_nothing_for_the_right_one(
    post, analysed, owner, patient, make_patient
):
    other = make_patient()
    reviews.sign_off(owner, analysed.analysis)
    assert not open_findings(patient)
    post(analysed, "move", patient=other.pk)
    walk = settled()
    assert open_findings(other)
    assert list(reviews.backlog(owner)) == [walk]
    reviews.sign_off(owner, walk.analysis)
    assert not open_findings(other)


def test_a_walk_moved_onto_its_twin_loses_nothing_that_was_done_on_it(post, analysed, upload, owner, make_patient):
    other = make_patient()
    twin = upload(patient=other.pk, note="From the dock.").json()["id"]
    reviews.sign_off(owner, analysed.analysis)
    exclusions.exclude(owner, analysed.analysis, [Stretch(6.0, 8.0)], "Stumbled")
    notes.add_note(owner, analysed, "Limps.")
    post(analysed, "swap-feet")
    post(analysed, "correct", recorded_at="2025-03-04T11:30", protocol="free", medication_state="off", note="Tired.")
    post(analysed, "move", patient=other.pk)
    assert upload().json()["id"] == twin
    walk = settled()
    assert (str(walk.pk), walk.medication_state, walk.note) == (twin, "off", "From the dock.\nTired.")
    assert (longer_stance(walk), walk.notes.count(), len(reviews.sign_offs(walk))) == ("right", 1, 1)
    assert len(walk.analysis.inputs["exclude"]) == 1
    assert walk.analysis == walk.analyses.latest("version")


def test_readers_download_and_only_the_sites_clinicians_correct(client, analysed, teammate, outsider, patient):
    walk = f"/sessions/{analysed.pk}"
    downloads = (f"{walk}/strides.csv", f"{walk}/files/{analysed.files.first().pk}/")
    for who, download, upload in ((teammate, 200, 403), (outsider, 404, 200)):
        client.force_login(who)
        for page in ("correct", "swap-feet", "unswap-feet", "move"):
            assert client.post(f"{walk}/{page}/").status_code == 404
        assert client.get(f"/sessions/upload/?patient={patient.pk}").status_code == 404
        assert client.get("/sessions/upload/").status_code == upload
        for path in downloads:
            response = client.get(path)
            assert response.status_code == download
            assert response.getvalue()
        assert audited(who, "download", patient) == (who == teammate)


def test_a_walk_cannot_be_moved_to_another_sites_patient(client, owner, session, make_patient, other_site):
    client.force_login(owner)
    response = client.post(f"/sessions/{session.pk}/move/", {"patient": make_patient(other_site).pk})
    assert "valid choice" in words(response)
    assert Session.objects.get().patient == session.patient


def test_a_raw_file_comes_back_as_it_was_sent_under_a_harmless_name(get, client, upload, session):
    walk = Session.objects.get(pk=upload({"left_foot": b"<script>"}).json()["id"])
    walk.files.update(name='../ş"\r\nSet-Cookie: a;\u202e.html')
    file = walk.files.get()
    response = get(f"/sessions/{walk.pk}/files/{file.pk}/")
    assert (response.getvalue(), response["Content-Type"]) == (b"<script>", "application/octet-stream")
    assert unquote(response["Content-Disposition"]) == "attachment; filename*=utf-8''_ş___Set-Cookie_ a;_.html"
    assert client.get(f"/sessions/{session.pk}/files/{file.pk}/").status_code == 404
    stored_path(file.sha256).unlink()
    assert "damaged or missing" in words(client.get(f"/sessions/{walk.pk}/files/{file.pk}/", follow=True))


def test_in_the_strides_text_stays_text_and_numbers_stay_numbers(get, make_session):
    reasons = {"=1+1": "'=1+1", " @SUM(A1)": "' @SUM(A1)", "a;=1+1": "a;'=1+1", 'ş, "b"\nc': 'ş, "b"\nc', None: ""}
    report = make_report(stride_count=len(reasons))
    strides = [replace(each, excluded=why, turn_deg=-3.5) for each, why in zip(report.strides, reasons, strict=True)]
    walk = make_session(replace(report, strides=tuple(strides)))
    rows = list(csv.DictReader(io.StringIO(get(f"/sessions/{walk.pk}/strides.csv").getvalue().decode("utf-8-sig"))))
    assert [row["excluded"] for row in rows] == list(reasons.values())
    assert [rows[1][name] for name in ("foot", "length_m", "turn_deg", "rise_m")] == ["right", "1.2", "-3.5", ""]
