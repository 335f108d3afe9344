"""What every kind of export has in common, shown with a kind that lists its patients."""

from datetime import timedelta
from uuid import uuid4

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from gaitweb.api.exports import ending, files, kinds, making
from gaitweb.api.exports.models import Export
from gaitweb.clinic import administration, consenting, enrolment
from gaitweb.clinic.models import AuditEvent, Consent, Membership, Patient, Role
from gaitweb.clinic.signals import patient_erased
from gaitweb.jobs.leases import Lease
from gaitweb.jobs.limits import MemoryLimitError
from gaitweb.jobs.models import Job
from gaitweb.jobs.worker import settle_for_the_dead
from gaitweb.results import store
from tests.clinic_fixtures import run_jobs
from tests.exports.zips import download
from uploads.corrections import move_walk

RESEARCH = Consent.Purpose.RESEARCH


def write_names(export, archive):
    archive.add_text("names.txt", " ".join(patient.name for patient in making.patients_of(export)))


@pytest.fixture
def ask(monkeypatch, owner, patient, client):
    consenting.give(owner, patient.pk, RESEARCH)
    client.force_login(owner)

    def ask(who=owner, write=write_names, identified=False):
        monkeypatch.setitem(kinds.KINDS, "names", kinds.Kind("names", "Names", write, needs_research_consent=True))
        chosen = Patient.objects.filter(pk=patient.pk)
        return making.request_export(who, kinds.KINDS["names"], chosen, identified=identified)

    return ask


@pytest.fixture
def changes(site, other_site, owner, patient, session, make_patient):
    admin = enrolment.add_staff(site, "admin@example.org", "admin")
    for user in (admin, owner):
        Membership.objects.create(user=user, site=other_site, role="admin")

    def close_account():
        owner.is_active = False
        owner.save()

    return {
        "consent": lambda: consenting.withdraw(admin, patient.pk, RESEARCH),
        "moved": lambda: enrolment.move_patient(admin, patient.pk, other_site, ""),
        "walk_moved": lambda: move_walk(admin, session.pk, make_patient().pk),
        "erased": lambda: patient_erased.send(None, patient_id=patient.pk, site_id=site.pk),
        "rights removed": lambda: administration.remove_staff(admin, site, owner.pk),
        "rights lowered": lambda: administration.set_role(admin, site, owner.pk, Role.READ_ONLY),
        "rights closed": close_account,
    }


def test_export_is_made_downloaded_and_audited_with_its_patients(ask, client, owner, patient):
    export = ask()
    assert "Being made" in client.get("/exports/").text
    assert "still being made" in client.get(f"/exports/{export.pk}/download/", follow=True).text
    run_jobs()
    assert download(client, export).read("names.txt") == b"Ada Example"
    trail = AuditEvent.objects.filter(subject="export", subject_id=export.pk).order_by("id")
    assert list(trail.values_list("action", "actor_id", "patients")) == [
        ("export", owner.pk, [patient.pk]),
        ("create", None, [patient.pk]),
        ("download", owner.pk, [patient.pk]),
    ]


def test_export_is_its_authors_alone(ask, client, site):
    export = ask()
    run_jobs()
    client.force_login(enrolment.add_staff(site, "admin@example.org", "admin"))
    assert client.get(f"/exports/{export.pk}/download/").status_code == 404
    assert client.post(f"/exports/{export.pk}/delete/").status_code == 404
    assert str(export.pk) not in client.get("/exports/").text


def test_export_takes_a_clinician_and_an_identified_one_an_admin(ask, owner, teammate, outsider):
    for who, identified in [(teammate, False), (outsider, False), (owner, True)]:
        with pytest.raises(PermissionDenied):
            ask(who, identified=identified)


@pytest.mark.parametrize(
    "change", ["consent", "moved", "walk_moved", "erased", "rights removed", "rights lowered", "rights closed"]
)
def test_change_ends_pending_and_finished_exports_at_once(ask, changes, change, django_capture_on_commit_callbacks):
    finished = ask()
    run_jobs()
    ask()
    with store.current().open(files.key_of(finished.pk)) as under_way:
        with django_capture_on_commit_callbacks(execute=True):
            changes[change]()
        assert under_way.read() == b""
    assert list(Export.objects.values_list("status", "ending")) == [("ended", change.split()[0])] * 2
    Job.objects.exclude(kind=making.MAKE.name).delete()
    run_jobs()
    assert files.stored_ids() == set()


@pytest.mark.parametrize("moment", ["before the job", "during the job", "before the download"])
def test_withdrawal_that_nothing_announced_is_found_by_the_job_and_the_download(ask, client, moment):
    def at(now):
        if now == moment:
            Consent.objects.update(withdrawn_at=timezone.now())

    written = []
    export = ask(write=lambda *_: written.append(at("during the job")))
    at("before the job")
    run_jobs()
    assert (bool(written), bool(files.stored_ids())) == (moment != "before the job", moment == "before the download")
    at("before the download")
    assert "no longer consents" in client.get(f"/exports/{export.pk}/download/", follow=True).text
    assert not AuditEvent.objects.filter(action="download").exists()


def test_export_that_ends_while_it_is_made_stops_and_leaves_nothing(ask, owner, patient):
    def write(export, archive):
        consenting.withdraw(owner, patient.pk, RESEARCH)
        write_names(export, archive)
        pytest.fail("It went on writing.")

    ask(write=write)
    run_jobs()
    assert (Job.objects.get(kind=making.MAKE.name).status, files.stored_ids()) == ("done", set())


def test_sweep_deletes_expired_exports_and_leftovers_and_no_others(ask):
    old, fresh = ask(), ask()
    run_jobs()
    Export.objects.filter(pk=old.pk).update(expires_at=timezone.now() - timedelta(seconds=1))
    with store.staged(files.key_of(uuid4()), [b"left"]) as leftover:
        leftover.publish()
    ending.sweep()
    assert files.stored_ids() == {str(fresh.pk)}
    assert Export.objects.get(pk=old.pk).ending == "expired"


def test_export_that_keeps_failing_or_loses_its_file_says_so(ask, client):
    lost = ask()
    run_jobs()
    store.current().delete(files.key_of(lost.pk))
    assert "missing from the server" in client.get(f"/exports/{lost.pk}/download/", follow=True).text
    ask(write=lambda *_: 1 / 0)
    while Job.objects.filter(finished_at=None).update(due_at=timezone.now() - timedelta(hours=1)):
        run_jobs()
    assert "could not make it" in client.get("/exports/").text
    assert files.stored_ids() == set()


def test_export_past_its_limit_says_so_and_is_not_tried_again(ask, client):
    ask()
    job = Lease.claim("bulk").job
    settle_for_the_dead(job.pk, job.lease, MemoryLimitError("bulk"), seconds=1)
    assert "Export fewer patients" in client.get("/exports/").text
    assert Job.objects.get(pk=job.pk).status == "failed"


def test_author_waits_for_a_few_at_most_and_can_delete_one(ask, client):
    exports = [ask() for _ in range(making.MAX_PENDING)]
    with pytest.raises(ValidationError, match="still being made"):
        ask()
    assert "You deleted it" in client.post(f"/exports/{exports[0].pk}/delete/", follow=True).text
    assert ask().status == "pending"
