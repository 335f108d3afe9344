import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.db.models.functions import Now

import analysis
from gaitweb.jobs.leases import Lease, LeaseLostError
from gaitweb.jobs.models import Job
from gaitweb.jobs.worker import MAX_ATTEMPTS, MAX_LAPSES, run_next
from gaitweb.results.models import Analysis, Session, Stride
from tests.clinic_fixtures import run_jobs, stored_path
from uploads.analysis_job import ANALYZE


def let_time_pass():
    """Leases end, and so do the pauses between attempts."""
    Job.objects.update(due_at=Now())


@pytest.fixture
def during_analysis(monkeypatch):
    """Have something happen while the next analysis is under way."""
    analyze = analysis.analyze

    def arrange(event):
        def interrupted(*args, **kwargs):
            monkeypatch.setattr(analysis, "analyze", analyze)
            event()
            return analyze(*args, **kwargs)

        monkeypatch.setattr(analysis, "analyze", interrupted)

    return arrange


def test_session_shows_processing_while_its_job_runs(upload, during_analysis):
    upload()
    seen = []
    during_analysis(lambda: seen.append(Session.objects.get().status))

    run_jobs()

    assert (seen, Session.objects.get().status) == (["processing"], "done")
    assert Job.objects.get(kind="analyze").status == "done"


def test_job_is_left_alone_until_its_lease_ends_and_then_taken_over(upload):
    upload()
    Lease.claim()
    assert not run_next()

    let_time_pass()

    assert run_next()
    assert (Session.objects.get().status, Job.objects.get(kind="analyze").attempts) == ("done", 2)


def test_worker_that_lost_its_lease_adds_no_second_result(upload, during_analysis):
    upload()
    during_analysis(lambda: (let_time_pass(), run_jobs()))

    run_jobs()

    assert Job.objects.get(kind="analyze").attempts == 2
    assert (Analysis.objects.count(), Session.objects.get().status) == (1, "done")


def test_worker_that_stalled_before_it_began_does_not_undo_the_result(upload):
    upload()
    stalled = Lease.claim()
    let_time_pass()
    run_jobs()

    with pytest.raises(LeaseLostError):
        ANALYZE.run(stalled, **stalled.job.arguments)

    assert (Session.objects.get().status, Analysis.objects.count()) == ("done", 1)


def test_worker_that_lost_its_lease_cannot_touch_the_job(upload):
    upload()
    stale = Lease.claim()
    let_time_pass()
    present = Lease.claim()

    stale.release(RuntimeError(), retry_in_s=0)
    with pytest.raises(LeaseLostError), stale.finishing():
        pass

    assert (Job.objects.get().status, Job.objects.get().lease) == ("running", present.job.lease)


def test_analysis_begun_on_older_instructions_is_dropped(upload, feet, during_analysis):
    upload()
    during_analysis(lambda: upload({"left_foot": feet["right_foot"], "right_foot": feet["left_foot"]}))

    run_next()
    assert (Session.objects.get().status, Analysis.objects.count()) == ("queued", 0)
    run_jobs()
    assert (Session.objects.get().status, Analysis.objects.count()) == ("done", 1)


def test_fault_while_writing_leaves_nothing_and_the_next_attempt_one_result(upload, monkeypatch):
    upload()
    with monkeypatch.context() as patch:
        patch.setattr("uploads.analysis_job.refresh_after", None)
        run_jobs()
    assert (Analysis.objects.count(), Stride.objects.count()) == (0, 0)
    assert (Job.objects.get().status, Job.objects.get().last_error) == ("queued", "TypeError")

    let_time_pass()
    run_jobs()

    assert Session.objects.get().analysis == Analysis.objects.get()


def test_job_whose_worker_dies_every_time_ends_as_failed(upload, dock):
    address = upload()["Location"]
    for _ in range(MAX_LAPSES):
        assert Lease.claim()
        let_time_pass()

    run_jobs()

    session = dock.get(address).json()
    assert (session["status"], session["error_code"], Job.objects.get().status) == ("failed", "server_fault", "failed")
    assert "Send the same files again" in session["error"]


def test_damaged_stored_file_is_never_analysed_and_sending_it_again_mends_the_session(upload, feet):
    upload()
    stored = stored_path(Session.objects.get().files.first().sha256)
    stored.chmod(0o600)
    stored.write_bytes(feet["right_foot"])
    for _ in range(MAX_ATTEMPTS):
        run_jobs()
        let_time_pass()
    assert (Session.objects.get().status, Job.objects.get().last_error) == ("failed", "DamagedFileError")

    again = upload()
    run_jobs()

    assert (again.status_code, again.json()["status"], Session.objects.get().status) == (200, "queued", "done")


@pytest.mark.django_db(transaction=True)
def test_lease_is_renewed_for_as_long_as_the_job_runs(settings):
    Job.objects.create(kind="slow")
    settings.JOB_LEASE_S = 0.15
    lease = Lease.claim()
    first_end = Job.objects.get().due_at

    with lease.renewing():
        deadline = time.monotonic() + 10
        while Job.objects.get().due_at == first_end and time.monotonic() < deadline:
            time.sleep(0.01)

    assert Job.objects.get().due_at > first_end


@pytest.mark.django_db(transaction=True)
def test_each_job_goes_to_one_of_many_workers():
    jobs = Job.objects.bulk_create(Job(kind="any") for _ in range(40))

    def claim_all(_):
        try:
            return [lease.job.pk for lease in iter(Lease.claim, None)]
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        claimed = [pk for share in pool.map(claim_all, range(4)) for pk in share]

    assert sorted(claimed) == [job.pk for job in jobs]


@pytest.mark.django_db(transaction=True)
def test_upload_is_accepted_while_no_broker_runs(upload, caplog):
    assert upload().status_code == 202

    assert "The broker did not answer" in caplog.text
    assert Job.objects.get().status == "queued"
