import hashlib
import io
import json
import subprocess
import sys
import zipfile

import pytest

from gaitweb.results.models import Session
from tests.clinic_fixtures import named, run_jobs, stored_path


def test_upload_is_acknowledged_as_queued_with_its_bytes_stored(upload, dock, feet):
    response = upload()

    assert response.status_code == 202
    assert response.json() == {"id": str(Session.objects.get().pk), "status": "queued"}
    for content in feet.values():
        assert stored_path(hashlib.sha256(content).hexdigest()).read_bytes() == content
    session = dock.get(response["Location"]).json()
    assert (session["status"], session["summary"], session["error"]) == ("queued", None, None)
    assert (session["protocol"], session["medication_state"]) == ("free", "unknown")
    assert dock.get(response["Location"] + "strides/").json() == {"results": [], "next": None}


def test_api_gives_exactly_what_the_command_prints(upload, app, patient, walk_folder):
    patient.birth_date, patient.sex = None, ""
    patient.save()
    command = [sys.executable, "-m", "gaitweb", "analyze", walk_folder, "--json", "--height-m", str(patient.height_m)]
    printed = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)

    address = upload()["Location"]
    run_jobs()

    session = app.get(address).json()
    assert session["status"] == "done"
    assert len(printed["strides"]) >= 20
    for part in ("strides", "steps", "bouts", "turns"):
        assert app.get(f"{address}{part}/").json()["results"] == printed[part]
    assert sorted(session["metrics"], key=str) == sorted(printed["metrics"], key=str)
    for part in ("summary", "findings", "warnings", "profiles", "feet_clock", "clock_offset_s"):
        assert session[part] == printed[part]


def as_zip(feet):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as packed:
        for placement, content in feet.items():
            packed.writestr(f"walk/{placement}.csv", content)
    return {"file": named(archive.getvalue(), "walk.zip")}


def as_named_files(feet):
    return {"file": [named(content, f"{placement}.csv") for placement, content in feet.items()]}


@pytest.mark.parametrize("pack", [as_zip, as_named_files])
def test_names_give_the_placements_in_the_file_field(upload, dock, feet, pack):
    address = upload(pack(feet))["Location"]
    run_jobs()

    assert {stride["foot"] for stride in dock.get(address + "strides/").json()["results"]} == {"left", "right"}


def test_details_come_back_as_they_were_sent(upload, dock):
    details = {"protocol": "2min", "medication_state": "off", "walking_aid": "cane", "note": "<b>Çok</b> yorgun =1+1"}

    session = dock.get(upload(**details)["Location"]).json()

    assert {name: session[name] for name in details} == details


def test_fields_left_empty_count_as_not_given(upload, dock):
    session = dock.get(upload(protocol="", recorded_at="", note=" ", lower_back="")["Location"]).json()

    assert (session["protocol"], session["recorded_at_estimated"], session["note"]) == ("free", True, "")


def test_analysis_is_told_about_the_patient_as_they_were_on_the_day(upload):
    upload(recorded_at="2021-06-14T22:30:00Z", protocol="2min")  # already her birthday in Istanbul
    run_jobs()

    inputs = Session.objects.get().analysis.inputs
    assert (inputs["age_years"], inputs["sex"], inputs["height_m"], inputs["protocol"]) == (70, "female", 1.66, "2min")


@pytest.mark.parametrize("name", ["..", "../../left.csv", "x" * 300 + ".csv", "Ayşe'nin yürüyüşü.csv"])
def test_any_file_name_is_taken(upload, feet, name):
    assert upload({"left_foot": named(feet["left_foot"], name), "right_foot": feet["right_foot"]}).status_code == 202
    assert Session.objects.get().files.count() == 2


def test_phone_uploads_for_its_own_patient_without_naming_them(upload, make_device, patient):
    assert upload(client=make_device("phone", patient=patient), patient=None).status_code == 202
    assert Session.objects.get().patient == patient
