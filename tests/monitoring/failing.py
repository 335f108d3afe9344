"""Jobs that have really used up their attempts."""

from unittest import mock

from django.db.models.functions import Now

from gaitweb.jobs.models import Job
from tests.clinic_fixtures import run_jobs


def run_to_the_end():
    """With no pause between attempts."""
    while Job.objects.filter(finished_at=None).update(due_at=Now()):
        run_jobs()


def fail_analyses(message=""):
    with mock.patch("analysis.analyze", side_effect=ZeroDivisionError(message)):
        run_to_the_end()
    return Job.objects.filter(kind="analyze").latest("pk")
