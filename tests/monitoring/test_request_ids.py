import re

import pytest

from gaitweb.jobs import context, mail
from gaitweb.jobs.models import Job
from gaitweb.results.signals import analysis_ended
from tests.clinic_fixtures import run_jobs


def test_every_kind_of_answer_has_an_id_of_its_own(client, db, settings):
    paths = ["/", "/healthz", "/nowhere", "/api/v1/patients/", "/fhir/Patient", "/static/frontend/logo.svg"]
    answers = [client.get(path) for path in paths] + [client.get("/", headers={"Host": "elsewhere"})]
    ids = {answer["X-Request-ID"] for answer in answers}
    assert len(ids) == len(answers)
    assert all(re.fullmatch("[0-9a-f]{16}", each) for each in ids)
    assert not context.request_id.get()


@pytest.mark.parametrize("sent", ["Lovelace", 'a"}\n{"level":"forged', "{patient.pk}", "0123456789abcdef"])
def test_an_id_from_outside_goes_nowhere(upload, dock, patient, log, sent):
    dock.defaults["HTTP_X_REQUEST_ID"] = sent = sent.replace("{patient.pk}", str(patient.pk))
    own = upload()["X-Request-ID"]
    assert own != sent
    assert {line["request_id"] for line in log()} == set(Job.objects.values_list("request_id", flat=True)) == {own}


def test_problem_details_and_error_pages_show_it(client, app):
    for answer in (app.get("/api/v1/nowhere/"), app.get("/api/v1/sessions/?status=odd"), client.get("/api/v1/me/")):
        assert answer.json()["request_id"] == answer["X-Request-ID"]
    page = client.get("/nowhere")
    assert page["X-Request-ID"] in page.text


def test_the_id_on_the_page_of_a_server_error_finds_its_stack(client, owner, log, monkeypatch):
    monkeypatch.setattr("frontend.views.worklist.render", lambda *_: {}[owner.name])
    client.force_login(owner)
    client.raise_request_exception = False
    page = client.get("/")
    assert page.status_code == 500
    assert page["X-Request-ID"] in page.text
    assert [(line["level"], line.get("error"), line["request_id"]) for line in log()] == [
        ("error", "KeyError", page["X-Request-ID"]),
        ("error", None, page["X-Request-ID"]),
    ]
    assert owner.name not in str(log())


def test_it_follows_an_upload_into_its_job_and_the_jobs_that_this_starts(upload, log, request):
    def start_another(**_):
        mail.send_later("someone@example.org", "Analysed", "")

    analysis_ended.connect(start_another)
    request.addfinalizer(lambda: analysis_ended.disconnect(start_another))
    request_id = upload()["X-Request-ID"]
    run_jobs()
    jobs = set(Job.objects.values_list("pk", "kind", "queue", "request_id"))
    logged = {(each["job_id"], each["kind"], each["queue"], each["request_id"]) for each in log() if "job_id" in each}
    assert len(jobs) > 1
    assert logged == jobs
    assert {each[-1] for each in jobs} == {request_id}
