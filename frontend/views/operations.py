"""The state of the installation and its failed jobs, for its operators. A job's arguments are never shown."""

from datetime import UTC

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count, Max
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.utils import timezone

from frontend.views.staff import StaffRequest, staff_action, staff_page
from gaitweb.clinic import operators
from gaitweb.jobs import queue
from gaitweb.jobs.models import Queue
from gaitweb.monitoring import failures, state
from gaitweb.monitoring.failures import Retried

JOBS_A_PAGE = 25
ACTIONS_SHOWN = 10

_SERVICES = {
    "database": ("Database", "Uploads are refused until it is back."),
    "broker": ("Broker", "Uploads are kept, and their jobs wait. Check REDIS_URL and its server."),
    "store": ("Raw store", "Uploads are refused. Check that it can be reached, and is neither full nor read-only."),
    "worker": ("Workers", "The queues marked “No worker” wait. If the broker is up, start their worker."),
    "scheduler": ("Scheduler", "Retries and reminders wait. Its rounds need the broker and a worker too."),
}

_INSTEAD_OF_A_RETRY = {
    "mail": "Its text is not kept. Check EMAIL_URL, then have it sent anew.",
    "webhook": "The site's admin can replay it.",
    "make_export": "Whoever asked for it can ask again.",
    "reanalyze": "Run `gaitweb reanalyze` again.",
    **dict.fromkeys(("discard_files", "forget_mail"), "It is tried again an hour later."),
}

_RETRIED = {
    Retried.QUEUED: "The work of job {} is queued again.",
    Retried.NOT_WANTED: "Job {} is off the list. Its work is no longer wanted, or has been done since.",
    Retried.NOT_LISTED: "Job {} is not waiting for a retry. It has been retried already, or has been deleted.",
}


@staff_page
def page(request: StaffRequest) -> HttpResponse:
    operators.require(request.user)
    up, served = state.probe()
    up |= {"worker": served >= set(Queue.values), "scheduler": state.rounds_go_on()}
    jobs = Paginator(failures.failed(), JOBS_A_PAGE).get_page(request.GET.get("page"))
    context = {
        "section": "operations",
        "now": timezone.now(),
        "zone": UTC,
        "services": [(*_SERVICES[name], is_up) for name, is_up in up.items()],
        "last_round": state.last_round(),
        "served": served,
        "backlogs": state.backlogs(),
        "page": jobs,
        "jobs": [(job, queue.can_retry(job), _INSTEAD_OF_A_RETRY.get(job.kind)) for job in jobs],
        "retryable": failures.retryable().aggregate(count=Count("pk"), last_id=Max("pk")),
        "actions": operators.history()[:ACTIONS_SHOWN],
    }
    return render(request, "frontend/operations/page.html", context)


@staff_action
def retry(request: StaffRequest, job_id: int) -> HttpResponse:
    messages.success(request, _RETRIED[failures.retry(request.user, job_id)].format(job_id))
    return redirect("operations")


@staff_action
def retry_all(request: StaffRequest, job_id: int) -> HttpResponse:
    operators.require(request.user)
    outcomes = failures.retry_all(request.user, job_id)
    queued, cleared = outcomes[Retried.QUEUED], outcomes[Retried.NOT_WANTED]
    left = failures.retryable().filter(pk__lte=job_id).count()
    news = [
        queued and f"{queued} {pluralize(queued, 'job is,jobs are')} queued again.",
        cleared and f"{cleared} {pluralize(cleared, 'was,were')} no longer wanted, or done since.",
        left and f"There was no time for {left} more. Retry again to go on.",
    ]
    messages.success(request, " ".join(each for each in news if each) or "These jobs have been retried already.")
    return redirect("operations")
