"""The operator's page, and the metrics."""

from django.utils import timezone

from gaitweb.jobs.models import Job
from tests.access.table import NOBODY, OPERATOR, get, post

SETTING = {"personal": False}


def furnish(clinic):
    arguments = {"session_id": str(clinic.session.pk), "version": 1}
    clinic.job = Job.objects.create(
        kind="prepare_signal", arguments=arguments, status=Job.Status.FAILED, finished_at=timezone.now()
    )


ROWS = [
    get("metrics", NOBODY, **SETTING),  # No login or API token opens it.
    get("operations", OPERATOR, **SETTING),
    post("retry_job", OPERATOR, **SETTING),
    post("retry_jobs", OPERATOR, **SETTING),
]
