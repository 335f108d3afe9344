import io

import pytest
from django.core.management import call_command

from gaitweb.clinic import access, first_run, operators
from gaitweb.clinic.models import Patient, User
from gaitweb.embedded.errors import StartError
from gaitweb.results.models import Session
from tests.clinic_fixtures import PASSWORD


def run(*arguments):
    call_command("operator", *arguments, stdout=(printed := io.StringIO()))
    return printed.getvalue()


def test_the_first_account_is_an_operator_and_other_admins_are_not(db, request):
    first_run.set_up(email="first@example.org", name="", password=PASSWORD, site_name="First", time_zone="UTC")
    request.getfixturevalue("outsider")
    assert run("list") == "first@example.org\n"


def test_the_role_gives_no_patient_data(operator, session, client):
    assert not access.rows(operator, Patient).exists()
    assert not access.rows(operator, Session).exists()
    client.force_login(operator)
    assert client.get(f"/patients/{session.patient_id}/").status_code == 404


def test_granting_and_revoking_are_audited_once_each(owner):
    assert "is now" in run("grant", "OWNER@example.org")
    assert "is already" in run("grant", owner.email)
    assert run("list") == "owner@example.org\n"
    run("revoke", owner.email)
    assert "no operator" in run("list")
    assert [(each.action, each.actor_kind) for each in operators.history()] == [
        ("revoke", "system"),
        ("grant", "system"),
    ]


def test_an_operator_at_no_site_chooses_a_password_by_the_printed_link(owner, client):
    link = run("grant", "it@example.org", "--create").split()[-1]
    form = client.get(link.removeprefix("http://127.0.0.1:8000")).url
    client.post(form, dict.fromkeys(("password", "again"), "four unrelated words here"))
    made = User.objects.get(email="it@example.org")
    assert made.check_password("four unrelated words here")
    assert made.is_operator
    assert not made.memberships.exists()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("grant", "onwer@example.org"), "add --create"),
        (("grant", "nobody", "--create"), "not an email address"),
        (("revoke", "owner@example.org"), "No operator has"),
    ],
)
def test_a_slip_makes_no_account_and_no_operator(owner, arguments, words):
    with pytest.raises(StartError, match=words):
        run(*arguments)
    assert list(User.objects.values_list("is_operator", flat=True)) == [False]


def test_no_account_is_made_before_the_first_since_that_would_end_the_set_up_link(db):
    with pytest.raises(StartError, match="setuplink"):
        run("grant", "it@example.org", "--create")
    assert first_run.is_due()
