from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection
from django.test import Client

from gaitweb.jobs.models import Job
from gaitweb.results.models import Session
from tests.clinic_fixtures import named, run_jobs


def swapped(feet):
    return {"left_foot": feet["right_foot"], "right_foot": feet["left_foot"]}


def stance_ratios(session):
    return {metric["side"]: metric["value"] for metric in session["metrics"] if metric["key"] == "stance_ratio"}


def test_same_bytes_again_give_the_same_session_and_change_nothing(upload):
    first = upload(medication_state="on", protocol="2min").json()
    run_jobs()

    again = upload(medication_state="off")

    assert (again.status_code, again.json()) == (200, {"id": first["id"], "status": "done"})
    assert Job.objects.filter(kind="analyze").count() == 1
    assert (Session.objects.get().medication_state, Session.objects.get().protocol) == ("on", "2min")


def test_order_names_and_the_way_a_placement_is_given_make_no_difference(upload, feet):
    first = upload().json()

    again = upload({"file": [named(feet["right_foot"], "Right_Foot.CSV"), named(feet["left_foot"], "left_foot.csv")]})

    assert (again.status_code, again.json()["id"]) == (200, first["id"])


def test_same_bytes_for_another_patient_are_another_session(upload, make_patient):
    first, second = upload(), upload(patient=make_patient().pk)

    assert second.status_code == 202
    assert second.json()["id"] != first.json()["id"]


def test_other_placements_analyse_the_session_again_and_keep_the_first_analysis(upload, app, feet):
    address = upload()["Location"]
    run_jobs()
    before, first_strides = app.get(address).json(), app.get(address + "strides/").json()

    again = upload(swapped(feet))

    assert (again.status_code, again.json()) == (202, {"id": before["id"], "status": "queued"})
    assert app.get(address).json()["summary"] is None
    run_jobs()
    after = app.get(address).json()
    assert after["analysis"]["version"] == 2
    assert stance_ratios(before)["left"] > stance_ratios(before)["right"]
    assert stance_ratios(after)["left"] < stance_ratios(after)["right"]
    assert app.get(address + "strides/?version=1").json() == first_strides


def test_swapped_file_names_are_other_placements(upload, feet):
    upload()

    assert upload({"file": [named(data, f"{name}.csv") for name, data in swapped(feet).items()]}).status_code == 202


def test_another_protocol_analyses_the_session_again(upload):
    upload()
    run_jobs()

    assert upload(protocol="2min").status_code == 202
    run_jobs()
    assert Session.objects.get().analysis.protocol == "2min"


def test_a_failed_upload_is_mended_by_giving_its_placement(upload, dock, feet):
    address = upload({"file": named(feet["left_foot"], "sensor-1.csv")})["Location"]
    run_jobs()
    assert dock.get(address).json()["error_code"] == "unknown_placement"

    assert upload({"left_foot": feet["left_foot"]}).status_code == 202
    run_jobs()

    session = dock.get(address).json()
    assert (session["status"], session["error"]) == ("done", None)


def test_a_second_dock_that_sends_the_same_walk_can_read_it_back(upload, make_device):
    upload()
    second = make_device("dock")

    assert second.get(upload(client=second)["Location"]).status_code == 200


@pytest.mark.django_db(transaction=True)
def test_identical_uploads_at_one_moment_make_one_session_and_one_job(upload, dock):
    senders = 6
    together = Barrier(senders)

    def send(_):
        together.wait()
        try:
            return upload(client=Client(headers={"Authorization": f"Bearer {dock.token}"}))
        finally:
            connection.close()

    with ThreadPoolExecutor(senders) as pool:
        responses = list(pool.map(send, range(senders)))

    assert sorted(response.status_code for response in responses) == [200] * (senders - 1) + [202]
    assert {response.json()["id"] for response in responses} == {str(Session.objects.get().pk)}
    assert (Job.objects.count(), Session.objects.get().files.count()) == (1, 2)
