import logging
from datetime import timedelta

from django.contrib.auth.tokens import default_token_generator
from django.test import Client
from django.utils import timezone

from gaitweb.clinic.models import RateCount, User
from gaitweb.logs.formats import JsonFormatter
from tests.clinic_fixtures import PASSWORD, run_jobs
from tests.frontend.pages import words
from tests.sites.links import CHOSEN, NEW_PASSWORD, mailed_path


def ask(email="owner@example.org", **headers):
    return Client().post("/accounts/reset/", {"email": email}, headers=headers)


def test_a_reset_link_works_once_ends_other_logins_and_is_not_logged(client, as_user, owner, mailoutbox, caplog):
    caplog.set_level(logging.INFO)
    elsewhere = as_user(owner)
    ask("OWNER@example.org")
    path = mailed_path(mailoutbox)
    assert Client(enforce_csrf_checks=True).post(path).status_code == 403
    form = client.get(path).url
    assert "differ" in words(client.post(form, CHOSEN | {"again": "other"}))
    assert "Your password is set" in words(client.post(form, CHOSEN, follow=True))
    assert elsewhere.get("/").status_code == 302
    assert "This link does not work" in words(client.get(path))
    assert client.login(username=owner.email, password=NEW_PASSWORD)
    log = "\n".join(map(JsonFormatter().format, caplog.records))
    assert "/accounts/reset/<uidb64>/<token>/" in log
    assert path.split("/")[-2] not in log + form


def test_the_link_ignores_the_host_header(owner, mailoutbox, settings):
    settings.ALLOWED_HOSTS = ["*"]
    ask(host="other.example.net")
    assert mailed_path(mailoutbox).startswith("/accounts/reset/")
    assert "example.net" not in mailoutbox[0].body


def test_the_link_ends_after_two_hours(client, owner, mailoutbox, monkeypatch):
    ask()
    path, later = mailed_path(mailoutbox), default_token_generator._now() + timedelta(hours=2, seconds=2)
    monkeypatch.setattr(default_token_generator, "_now", lambda: later)
    assert "This link does not work" in words(client.get(path))


def test_an_unknown_address_gets_the_same_answers_and_no_mail(owner, mailoutbox):
    known, unknown = ([ask(email) for _ in range(6)] for email in (owner.email, "nobody@example.org"))
    assert [each.status_code for each in known] == [200] * 5 + [429]
    assert list(map(words, known)) == list(map(words, unknown))
    run_jobs()
    assert [mail.to for mail in mailoutbox] == [[owner.email]] * 5
    RateCount.objects.update(ends_at=timezone.now())
    assert ask().status_code == 200


def test_changing_the_password_takes_the_current_one(as_user, owner):
    client, elsewhere = as_user(owner), as_user(owner)
    assert "not your current password" in words(client.post("/accounts/password/", CHOSEN | {"current": "wrong"}))
    client.post("/accounts/password/", CHOSEN | {"current": PASSWORD})
    assert [each.get("/").status_code for each in (client, elsewhere)] == [200, 302]
    assert User.objects.get(pk=owner.pk).check_password(NEW_PASSWORD)


def test_the_digest_is_switched_on_and_off(as_user, teammate):
    for form, wanted in (({"wants_digest": "on"}, True), ({}, False)):
        as_user(teammate).post("/accounts/", {"name": "Tea", **form})
        assert User.objects.get(name="Tea").wants_digest is wanted


def test_a_form_sent_from_the_public_address_is_accepted_whatever_host_a_proxy_names(gaitweb_settings):
    assert gaitweb_settings(GAITWEB_URL="https://gait.example.org:8443/")["CSRF_TRUSTED_ORIGINS"] == [
        "https://gait.example.org:8443"
    ]
