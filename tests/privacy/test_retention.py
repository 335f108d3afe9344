from datetime import UTC, datetime, timedelta

import pytest
from django.utils import timezone

from gaitweb.clinic.enrolment import add_staff, move_patient
from gaitweb.clinic.models import AuditEvent, Patient
from gaitweb.privacy import retention
from gaitweb.privacy.models import Retention
from gaitweb.privacy.tasks import apply_retention
from gaitweb.results.models import Session
from tests.clinic_fixtures import assert_problem, make_back_report, run_jobs
from tests.frontend.pages import words
from tests.frontend.test_walk_signal import ask
from tests.live.streaming import Sender
from tests.privacy.planting import chunk, drop_analysis_jobs, files
from uploads.corrections import correct_patient


def ago(days):
    return timezone.now() - timedelta(days=days)


@pytest.fixture
def enrolled(make_patient):
    def make(at, **details):
        patient = make_patient(**details)
        Patient.objects.filter(pk=patient.pk).update(created_at=at)
        return patient

    return make


@pytest.fixture
def remove_files(site):
    def apply():
        Session.objects.update(received_at=ago(40))
        Retention.objects.update_or_create(site=site, defaults={"file_months": 1, "starts_at": ago(1)})
        apply_retention()
        run_jobs()

    return apply


def test_it_is_shown_before_it_is_saved_and_nothing_goes_in_the_grace(admin, site, other_site, enrolled):
    old, *_ = (enrolled(ago(days)) for days in (800, 600, 100))
    enrolled(ago(9000), site=other_site)
    url, start = f"/sites/{site.pk}/retention/", ago(-30).astimezone(site.zone)
    apply_retention()

    shown = admin.post(url, {"record_years": 2})
    assert f"1 of 3 records would be erased on {start.day} {start:%b %Y}, and 1 more within a year" in words(shown)
    admin.post(url, {"record_years": 1, "seen": "2 None"})
    assert not Retention.objects.exists()
    assert "records are erased 2 years after" in words(
        admin.post(url, {"record_years": 2, "seen": "2 None"}, follow=True)
    )
    apply_retention()
    assert Patient.objects.count() == 4

    Retention.objects.update(starts_at=ago(0))
    apply_retention()
    assert Patient.objects.count() == 3
    assert AuditEvent.objects.values_list("actor_kind", "patients").get(action="erase") == ("system", [old.pk])
    admin.post(url)
    assert not Retention.objects.exists()
    assert AuditEvent.objects.filter(action="set_retention", actor_id=admin.user.pk, site_id=site.pk).count() == 2


@pytest.mark.parametrize(
    ("years", "months", "waits"), [(10, None, False), (11, None, False), (1, None, True), (10, 24, True)]
)
def test_only_what_removes_sooner_begins_the_grace_anew(admin, site, years, months, waits):
    Retention.objects.create(site=site, record_years=10, starts_at=ago(1))
    retention.save(admin.user, site, years, months)
    assert (Retention.objects.get().starts_at > ago(-29)) == waits


def test_bad_numbers_and_other_staff_are_refused(admin, client, owner, site):
    url = f"/sites/{site.pk}/retention/"
    for years, months in ((0, ""), (-1, ""), (10**30, ""), (1.5, ""), (1, 13), ("", 0)):
        sent = {"record_years": years, "file_months": months, "seen": f"{years or None} {months or None}"}
        assert admin.post(url, sent).context["form"].errors
    client.force_login(owner)
    assert client.post(url, {"record_years": 1, "seen": "1 None"}).status_code == 404
    assert not Retention.objects.exists()


def test_activity_keeps_a_record_and_reading_does_not(admin, site, other_site, enrolled, make_session):
    walked, wrote, read = (enrolled(ago(800)) for _ in range(3))
    moved = enrolled(ago(800), site=other_site)
    make_session(patient=walked, received_at=ago(300))
    make_session(patient=read, received_at=ago(400))
    wrote.messages.create(text="Hello", sent_at=ago(300))
    admin.get(f"/patients/{read.pk}/")
    add_staff(other_site, admin.user.email, "admin")
    move_patient(admin.user, moved.pk, site, "")
    Retention.objects.create(site=site, record_years=1, starts_at=ago(1))

    apply_retention()

    assert set(Patient.objects.filter(created_at__lt=ago(1))) == {walked, wrote, moved}


def test_years_are_the_calendars(site, enrolled):
    enrolled(datetime(2020, 3, 1, 12, tzinfo=UTC))
    records, _ = retention.outlook(retention.proposed(site, 50, None))
    assert records.first_at == datetime(2070, 3, 1, 12, tzinfo=UTC)


def test_without_its_files_a_walk_keeps_its_results_and_says_what_it_cannot_do(
    admin, upload, patient, make_patient, remove_files
):
    upload()
    run_jobs()
    walk = Session.objects.get()
    page, file = f"/sessions/{walk.pk}/", walk.files.first()
    ask(admin, walk)
    run_jobs()
    assert any(name.startswith("raw/signals/") for name in files())

    remove_files()

    assert files() == {}
    assert AuditEvent.objects.get(action="remove_files").subject_id == walk.pk
    said = "removed under the site's retention setting"
    assert said in words(admin.get(page))
    signal = ask(admin, walk)
    assert (signal.status_code, said in signal.json()["detail"]) == (410, True)
    assert admin.get(f"{page}files/{file.pk}/").url == page
    assert "Nothing was changed" in words(admin.post(f"{page}swap-feet/", follow=True))
    assert "Nothing was changed" in words(admin.post(f"{page}move/", {"patient": make_patient().pk}, follow=True))
    assert correct_patient(admin.user, patient.pk, height_m=1.8) == 0
    assert Session.objects.values_list("status", "analysis", "feet_swapped").get() == ("done", walk.analysis_id, False)

    upload()
    apply_retention()
    run_jobs()
    assert admin.get(f"{page}files/{file.pk}/").status_code == 200
    assert said not in words(admin.get(page))


def test_a_walk_that_waits_for_its_analysis_keeps_its_files(upload, remove_files):
    upload({"file": b"a walk"})
    drop_analysis_jobs()
    remove_files()
    assert list(files().values()) == [b"a walk"]


def test_lengths_on_an_old_scale_leave_the_trend_until_the_scale_is_theirs_again(
    admin, patient, make_session, remove_files
):
    walk = make_session(make_back_report(), inputs={"height_m": 1.66})
    remove_files()

    correct_patient(admin.user, patient.pk, height_m=1.86)
    assert Session.objects.get().analysis is None
    assert "This walk is left out of trends" in words(admin.get(f"/sessions/{walk.pk}/"))
    assert f"/sessions/{walk.pk}/?version=1" in admin.get(f"/sessions/{walk.pk}/").text
    assert not patient.alerts.filter(reason="failed_upload").exists()

    correct_patient(admin.user, patient.pk, height_m=1.66)
    assert Session.objects.values_list("status", "analysis").get() == ("done", walk.analysis_id)


def test_a_late_chunk_of_a_walk_without_files_is_refused(phone, remove_files):
    sender = Sender(phone)
    sender.send([chunk(0, 0.5)])
    sender.finish()
    drop_analysis_jobs()
    Session.objects.update(status="failed")
    remove_files()

    assert files() == {}
    assert_problem(sender.post(chunk(1, 0.5)), 410, "retention")
