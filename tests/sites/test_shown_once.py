"""Reloading a page that shows a new secret sends its form again."""

import re

import pytest
from django.urls import reverse

from gaitweb.api.oauth.clients import create_client, find_client
from gaitweb.clinic.models import AuditEvent
from tests.frontend.pages import words

DOCK = {"name": "Room 4", "kind": "dock"}


@pytest.fixture
def fill_in(as_user, admin):
    """Opens a form, and gives what sends it."""
    client = as_user(admin)

    def fill(route, *parts, **fields):
        path = reverse(route, args=parts)
        fields["csrfmiddlewaretoken"] = re.search(r'"csrfmiddlewaretoken" value="(\w+)"', client.get(path).text)[1]
        return lambda **changes: client.post(path, fields | changes, follow=True)

    return fill


def test_a_reload_makes_nothing_and_says_so(fill_in, site, patient):
    forms = [
        fill_in("issue_token", site.pk, **DOCK),
        fill_in("add_client", site.pk, name="Records", scopes="results:read"),
        fill_in("invite", site.pk, email="new@example.org", role="clinician"),
        fill_in("pair_phone", patient.pk),
        fill_in("pair_sensor_logger", patient.pk, acc_sign="usual", agreed="on"),
    ]
    changes = AuditEvent.objects.exclude(action="read")
    for send in forms:
        before = changes.count()
        assert send().redirect_chain == []
        assert changes.count() > before
    before = changes.count()
    for send in forms:
        assert "nothing was made again" in words(send())
    assert changes.count() == before


def test_a_reload_does_not_end_the_secret_that_was_just_copied(fill_in, admin, site):
    device, _ = create_client(admin, site, "Records", ["results:read"])
    send = fill_in("rotate_client", site.pk, device.pk)
    secret = send().context["secret"]
    assert secret not in send().text
    assert find_client(str(device.pk), secret) == device


def test_a_form_that_is_corrected_changed_or_opened_anew_is_no_reload(fill_in, site):
    send = fill_in("issue_token", site.pk, **DOCK)
    assert send(name="").context["form"].errors
    send()
    send(name="Room 5")
    fill_in("issue_token", site.pk, **DOCK)()
    assert sorted(site.devices.values_list("name", flat=True)) == ["Room 4", "Room 4", "Room 5"]
