"""/healthz says that the web server is alive; /readyz, that an upload would be stored and analysed."""

from django.conf import settings
from django.db import Error as DatabaseError
from django.db import connection
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from gaitweb.embedded.broker import broker_answers
from gaitweb.jobs import presence
from gaitweb.jobs.models import Queue
from gaitweb.results import store


@require_safe
@never_cache
def alive(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"status": "ok"})


@require_safe
@never_cache
def ready(request: HttpRequest) -> JsonResponse:
    broker = broker_answers(settings.REDIS_URL)
    served = presence.served_queues() if broker else set()
    database = database_answers()
    answers = {
        "database": database,
        "broker": broker,
        "store": store_answers() and (not database or store_is_in_place()),
        "worker": Queue.WALKS in served,
    }
    checks = {name: "ok" if answered else "unavailable" for name, answered in answers.items()}
    if all(answers.values()):
        # Their jobs wait, and nothing is lost. That is no reason to turn patients' walks away.
        unserved = [queue for queue in Queue.values if queue not in served]
        return JsonResponse({"status": "ok", "checks": checks} | ({"unserved_queues": unserved} if unserved else {}))
    return JsonResponse({"status": "unavailable", "checks": checks}, status=503, headers={"Retry-After": "5"})


def database_answers() -> bool:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except DatabaseError:
        return False
    return True


def store_answers() -> bool:
    try:
        store.check()
    except OSError:
        return False
    return True


def store_is_in_place() -> bool:
    """Only the database can tell that a store which answers is the wrong one."""
    try:
        store.require_in_place()
    except (OSError, DatabaseError):
        return False
    return True
