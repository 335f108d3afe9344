import re
import uuid

import pytest
from django.template.loader import render_to_string
from django.test import Client

from gaitweb.clinic.models import AuditEvent
from tests.clinic_fixtures import PASSWORD
from tests.frontend.pages import apart_from_its_id, words


@pytest.fixture
def pages(session):
    return ["/", "/patients/", f"/patients/{session.patient_id}/", f"/sessions/{session.pk}/"]


def test_every_page_sends_a_stranger_to_the_login(client, pages):
    for path in pages:
        assert client.get(path).url == f"/accounts/login/?next={path}"


def test_signing_in_leads_to_the_page_that_was_asked_for_and_signing_out_ends_it(client, owner):
    form = {"username": owner.email.upper(), "password": PASSWORD, "next": "/patients/"}
    assert client.post("/accounts/login/", form).url == "/patients/"
    assert client.get("/patients/").status_code == 200
    assert client.post("/accounts/logout/").url == "/accounts/login/"
    assert client.get("/patients/").status_code == 302


def test_a_wrong_password_is_said_and_the_email_is_kept(client, owner):
    response = client.post("/accounts/login/", {"username": owner.email, "password": "wrong"})
    assert "do not match" in words(response)
    assert f'value="{owner.email}"' in response.text


def test_another_sites_patient_and_walk_look_like_ones_that_do_not_exist(client, outsider, session):
    client.force_login(outsider)
    unknown = client.get(f"/patients/{uuid.uuid4()}/")
    assert "There is no such page" in words(unknown)
    for path in (f"/patients/{session.patient_id}/", f"/sessions/{session.pk}/"):
        response = client.get(path)
        assert (response.status_code, apart_from_its_id(response)) == (404, apart_from_its_id(unknown))


def test_lists_leave_out_another_sites_patients(client, outsider, session):
    client.force_login(outsider)
    for path in ("/", "/patients/", "/patients/?q=Example"):
        assert "Ada" not in client.get(path).text


def test_each_page_is_open_to_read_only_staff_audited_and_not_cached(client, teammate, patient, pages):
    client.force_login(teammate)
    for path in pages:
        before = AuditEvent.objects.filter(actor_id=teammate.pk, patients__contains=[patient.pk]).count()
        response = client.get(path)
        assert re.search("Ada Example (walk of 4 Mar 2025 )?Simulated", words(response))
        assert "not a diagnosis" in words(response)
        assert "no-store" in response["Cache-Control"]
        assert AuditEvent.objects.filter(actor_id=teammate.pk, patients__contains=[patient.pk]).count() > before


def test_an_expired_form_says_what_to_do(db):
    response = Client(enforce_csrf_checks=True).post("/accounts/login/", {})
    assert response.status_code == 403
    assert "reload the page" in words(response)


@pytest.mark.parametrize("status", [400, 403, 500])
def test_error_pages_need_no_request_and_no_database(status):
    assert "Go to the worklist" in render_to_string(f"{status}.html")


def test_this_host_serves_plotly_and_nothing_else_of_its_package(client):
    assert b"plotly.js v" in next(iter(client.get("/static/plotly.min.js").streaming_content))
    assert client.get("/static/widgetbundle.js").status_code == 404
