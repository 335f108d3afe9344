"""The demo clinic, filled through the real server and worker."""

from dataclasses import replace
from datetime import timedelta
from statistics import fmean

import pytest
from django.contrib.auth import authenticate
from django.utils import timezone

from gaitweb.clinic.models import Patient, Site
from gaitweb.jobs.models import Job
from gaitweb.results.models import Session
from tests.stack_fixtures import wait_until
from uploads.demo import calibrate_phones, fill_clinic
from uploads.demo.stories import CALIBRATED_PHONE, FAILED_UPLOAD, ON_AND_OFF
from uploads.demo.story import FIRST_DAY, DemoSite

pytestmark = pytest.mark.slow

# Two weeks of each story.
SITES = (
    DemoSite("Istanbul", "Europe/Istanbul", (replace(FAILED_UPLOAD, last_day=FIRST_DAY + 13),)),
    DemoSite("Sydney", "Australia/Sydney", (replace(ON_AND_OFF, last_day=FIRST_DAY + 13),)),
)


@pytest.fixture(autouse=True)
def idle_worker(stack):
    """Emptying the tables under a worker who still refreshes alerts would deadlock."""
    yield

    def is_idle():
        Job.objects.filter(status="queued").delete()
        return not Job.objects.filter(status__in=["queued", "running"]).exists()

    wait_until(is_idle, "the worker is idle")


def stop_after_three(done, total):
    if done == 3:
        raise KeyboardInterrupt


def test_a_fill_that_was_stopped_is_finished_on_another_day(stack, monkeypatch):
    with pytest.raises(KeyboardInterrupt):
        fill_clinic(stack.url, stop_after_three, SITES)
    assert Session.objects.count() == 3

    next_week = timezone.now() + timedelta(days=9)
    reported = []
    with monkeypatch.context() as patch:
        patch.setattr(timezone, "now", lambda: next_week)
        istanbul, sydney = fill_clinic(stack.url, lambda *progress: reported.append(progress), SITES)
    assert reported == [(done, 8) for done in range(3, 9)]
    assert (Site.objects.count(), Patient.objects.filter(simulated=True).count(), Session.objects.count()) == (2, 2, 8)

    wait_until(lambda: not Session.objects.filter(status__in=["queued", "processing"]).exists(), "all are analysed")
    walks = Session.objects.order_by("recorded_at")
    assert [walk.status for walk in walks.filter(patient=istanbul["patients"][0])] == ["done"] * 3 + ["failed"]
    paired = walks.filter(patient=sydney["patients"][0])
    assert [walk.medication_state for walk in paired] == ["off", "on"] * 2
    assert [walk.analysis.summary["stride_length_m"] for walk in paired] == pytest.approx([0.56, 1.08] * 2, rel=0.1)

    for site, other in ((istanbul, sydney), (sydney, istanbul)):
        assert authenticate(username=site["clinician"]["email"], password=site["clinician"]["password"])
        first_walk = f"/api/v1/sessions/{walks.filter(patient=site['patients'][0])[0].pk}/"
        for token, status in ((site["dock_token"], 200), (site["app_token"], 200), (other["app_token"], 404)):
            assert stack.get(first_walk, {"Authorization": f"Bearer {token}"})[0] == status


def test_a_phone_is_calibrated_once_and_then_gives_the_storys_stride_length(stack):
    sites = (DemoSite("Istanbul", "Europe/Istanbul", (replace(CALIBRATED_PHONE, test=None, last_day=FIRST_DAY + 7),)),)

    def mean_length_m():
        wait_until(lambda: not Session.objects.exclude(status="done").exists(), "all are analysed")
        return fmean(walk.analysis.summary["stride_length_m"] for walk in Session.objects.all())

    fill_clinic(stack.url, lambda *progress: None, sites)
    assert mean_length_m() < 1.08
    calibrate_phones(sites)
    assert mean_length_m() == pytest.approx(1.16, rel=0.05)
    calibrate_phones(sites)
    assert Patient.objects.get().calibrations.count() == 1
