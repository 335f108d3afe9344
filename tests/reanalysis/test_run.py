from datetime import UTC, datetime

import pytest
from django.utils import timezone

from analysis.report import ALGORITHM_VERSION as NOW
from gaitweb.care import reviews
from gaitweb.care.models import Alert
from gaitweb.care.signals import alert_raised
from gaitweb.embedded.errors import StartError
from gaitweb.jobs.models import Job
from gaitweb.jobs.worker import run_next
from gaitweb.results.models import Analysis, Session
from gaitweb.results.signals import analysis_ended
from tests.clinic_fixtures import SHORT_STRIDES, make_back_report, make_joints_report, make_report, run_jobs
from tests.reanalysis.conftest import refuse, versions
from uploads.reanalysis import following, job, runs
from uploads.reanalysis.selection import Selection


@pytest.fixture
def told():
    """Each of these would be a webhook."""
    events = []

    def note(signal, **_):
        events.append("alert" if signal is alert_raised else "analysis")

    for signal in (alert_raised, analysis_ended):
        signal.connect(note)
    yield events
    for signal in (alert_raised, analysis_ended):
        signal.disconnect(note)


def one_job_then_ctrl_c():
    run_next()
    raise KeyboardInterrupt


def test_changed_walk_gets_a_new_analysis_and_its_sign_off_stays_on_the_old(
    old_walk, algorithm, reanalyze, owner, told
):
    walk = old_walk()
    signed = reviews.sign_off(owner, walk.analysis)
    algorithm.gives = lambda day: make_report(1.0)

    assert reanalyze("--json").outcomes == {"changed": 1}

    walk.refresh_from_db()
    assert (versions(walk), walk.analysis.summary["stride_length_m"]) == (["0", NOW], 1.0)
    assert Analysis.objects.get(sign_offs=signed).summary["stride_length_m"] == 1.2
    assert (told, Job.objects.get(kind="reanalyze").queue) == (["analysis"], "bulk")
    assert "No walk is chosen" in reanalyze().out


def test_unchanged_walk_stays_signed_off_and_nobody_is_told(old_walk, algorithm, reanalyze, owner, told):
    algorithm.gives = lambda day: make_joints_report(findings=(SHORT_STRIDES,))
    walk = old_walk(report=algorithm.gives(0))
    verdict = reviews.give_verdict(owner, walk.analysis.findings.get(), confirmed=False, comment="New shoes")
    signed = reviews.sign_off(owner, walk.analysis)
    told.clear()

    assert reanalyze("--json").outcomes == {"unchanged": 1}

    walk.refresh_from_db()
    assert (versions(walk), told, reviews.backlog(owner).count()) == (["0", NOW], [], 0)
    assert [(each.author, each.created_at) for each in reviews.sign_offs(walk)] == [(owner, signed.created_at)] * 2
    (standing,) = reviews.standing_verdicts([walk.analysis]).values()
    assert (standing.confirmed, standing.comment, standing.created_at) == (False, "New shoes", verdict.created_at)


def test_walks_show_their_numbers_until_the_new_ones_are_stored(old_walk, algorithm, reanalyze, app):
    address, seen = f"/api/v1/sessions/{old_walk().pk}/", []

    def look(day):
        seen.append(app.get(address).json())
        return make_report(1.19)

    algorithm.gives = look
    assert reanalyze("--json").outcomes == {"slightly_changed": 1}
    seen.append(app.get(address).json())
    assert [(each["status"], each["summary"]["stride_length_m"]) for each in seen] == [("done", 1.2), ("done", 1.19)]


def test_half_a_history_by_the_new_algorithm_raises_no_decline(old_walk, algorithm, reanalyze, told):
    for day in range(10):
        old_walk(day)
    algorithm.gives = lambda day: make_report(1.5, findings=(SHORT_STRIDES,) * (day == 9))

    reanalyze()

    assert set(Alert.objects.values_list("reason", flat=True)) == {"no_walk", "finding"}
    assert told.count("alert") == 1


def test_refused_walk_is_reported_and_withdrawn_only_on_request(old_walk, algorithm, reanalyze, told):
    walk, algorithm.gives = old_walk(), refuse

    kept = reanalyze()
    assert (kept.status, Session.objects.get().analysis, told) == (1, walk.analysis, [])
    assert f"{walk.pk}  refused: too_noisy" in kept.out
    assert "--withdraw-refused" in kept.out
    assert "ada" not in kept.out

    assert reanalyze("--withdraw-refused", "--json").outcomes == {"withdrawn": 1}
    walk.refresh_from_db()
    assert (walk.status, walk.error_code, walk.analysis, versions(walk)) == ("failed", "too_noisy", None, ["0"])
    assert Alert.objects.filter(reason="failed_upload").exists()


@pytest.mark.parametrize(("fault", "code"), [(ZeroDivisionError, "server_fault"), (FileNotFoundError, "file_missing")])
def test_fault_of_the_server_leaves_a_good_result_and_the_run_goes_on(old_walk, algorithm, reanalyze, fault, code):
    walk, _ = old_walk(0), old_walk(1)

    def fail_the_first(day):
        if day == 0:
            raise fault
        return make_report()

    def without_pauses():
        run_jobs()
        Job.objects.update(due_at=datetime(2020, 1, 1, tzinfo=UTC))

    algorithm.gives = fail_the_first
    ended = reanalyze("--withdraw-refused", "--json", meanwhile=without_pauses)

    assert (ended.status, ended.outcomes) == (1, {"fault": 1, "unchanged": 1})
    assert ended.json["walks"] == [{"id": str(walk.pk), "outcome": "fault", "code": code}]
    assert Session.objects.filter(pk=walk.pk, status="done", analysis=walk.analysis).exists()


def test_failed_walks_are_mended_or_stay_failed_in_silence(old_walk, algorithm, reanalyze, told):
    good, bad = (old_walk(day, None, status="failed", error_code="server_fault", needs="trial") for day in (0, 1))
    algorithm.gives = lambda day: refuse(day) if day else make_report()
    told.clear()

    assert reanalyze("--failed", "--json").outcomes == {"mended": 1, "still_failed": 1}

    assert Session.objects.filter(pk=good.pk, status="done", needs="", error_code="").exists()
    assert (Session.objects.get(pk=bad.pk).error_code, told) == ("too_noisy", ["analysis"])


def test_done_walk_that_has_lost_its_analysis_is_mended(old_walk, reanalyze):
    walk = old_walk(0, None, status="done")
    assert (reanalyze("--json").outcomes, versions(walk)) == ({"mended": 1}, [NOW])


def test_walk_without_files_is_counted_and_skipped(old_walk, algorithm, reanalyze):
    walk = old_walk(files_removed_at=timezone.now())
    assert (reanalyze("--json").outcomes, algorithm.days, versions(walk)) == ({"no_files": 1}, [], ["0"])


def test_same_command_goes_on_and_does_no_walk_twice(old_walk, algorithm, reanalyze, monkeypatch):
    monkeypatch.setattr(job, "JOBS_AT_ONCE", 2)
    for day in range(4):
        old_walk(day)

    assert "The workers go on" in reanalyze("--all", meanwhile=one_job_then_ctrl_c).err
    assert (reanalyze("--status", "--json").json["left"], Job.objects.filter(finished_at=None).count()) == (3, 2)
    with pytest.raises(StartError, match="other options is under way"):
        reanalyze("--failed")
    assert reanalyze("--stop", "--json").json["status"] == "stopped"
    run_jobs()
    assert algorithm.days == [0]

    reanalyze("--all", meanwhile=one_job_then_ctrl_c)
    run_jobs()  # It ends while nobody watches.
    assert (reanalyze("--all", "--json").outcomes, algorithm.days) == ({"unchanged": 4}, [0, 1, 2, 3])

    reanalyze("--all")
    assert len(algorithm.days) == 8


@pytest.mark.parametrize(("served", "patience_s"), [({"walks"}, 3600), ({"bulk"}, 0)])
def test_it_says_once_that_no_worker_answers(old_walk, reanalyze, monkeypatch, served, patience_s):
    old_walk()
    monkeypatch.setattr("gaitweb.jobs.presence.served_queues", lambda: served)
    monkeypatch.setattr(following, "IDLE_FOR_S", patience_s)
    waits = iter([lambda: None, lambda: None, run_jobs])

    ended = reanalyze(meanwhile=lambda: next(waits)())

    assert (ended.status, ended.err.count("No worker is taking the walks")) == (0, 1)
    assert "0 of 1 walk done." in ended.err


def test_worker_of_an_older_release_leaves_the_walk_to_another(old_walk, algorithm, monkeypatch):
    old_walk()
    runs.start(Selection())
    monkeypatch.setattr("analysis.report.ALGORITHM_VERSION", "0")
    run_jobs()
    assert (algorithm.days, runs.progress().left, Job.objects.get().status) == ([], 1, "queued")


def test_filters_choose_the_walks(old_walk, make_session, make_patient, other_site, patient, algorithm, reanalyze):
    first = old_walk(0)
    old_walk(1, make_back_report())
    old_walk(2, patient=make_patient(other_site))
    make_session(recorded_at=datetime(2025, 3, 1, tzinfo=UTC), files_removed_at=timezone.now())

    def chosen(*options):
        algorithm.days.clear()
        return reanalyze("--preview", "--json", *options).json["selected"], sorted(algorithm.days)

    assert chosen() == (3, [0, 1, 2])
    assert chosen("--all") == (4, [0, 1, 2])
    assert chosen("--site", "south clinic") == chosen("--site", other_site.pk) == (1, [2])
    assert chosen("--patient", patient.pk) == (2, [0, 1])
    assert chosen("--session", first.pk) == (1, [0])
    assert chosen("--setup", "lower_back") == chosen("--from", "2025-03-02", "--to", "2025-03-02") == (1, [1])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--site West", "North Clinic"),
        ("--patient 00000000-0000-0000-0000-000000000000", "no patient"),
        ("--from 2025-03-02 --to 2025-03-01", "later than"),
        ("--sample 5", "for --preview"),
        ("--stop --all", "one run at a time"),
    ],
)
def test_wrong_options_are_refused_with_the_remedy(site, reanalyze, options, words):
    with pytest.raises(StartError, match=words):
        reanalyze(*options.split())
