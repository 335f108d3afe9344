"""All that is sent through the broker. No message carries data, so losing or repeating one does no harm."""

import logging
import time
from collections.abc import Callable

from django.conf import settings

from gaitweb.jobs.celery import BROKER_TIMEOUT_S, app

logger = logging.getLogger(__name__)

WORK = "gaitweb.jobs.work"

# A woken worker goes on until no job is due. More messages than this would only pile up.
MAX_RINGS_WAITING = 16

# A request that queues hundreds of jobs waits once for a broker that hangs, and not for each.
QUIET_AFTER_TIMEOUT_S = 10
_quiet_until = 0.0


def ring(queue: str, times: int = 1) -> None:
    """Have so many workers of this queue look for due jobs."""
    _send(WORK, queue, lambda waiting: min(times, MAX_RINGS_WAITING - len(waiting)))


def start_round(task: str, queue: str) -> bool:
    """Unless the last message for it still waits, as it does while the workers are down. False without a broker."""
    return _send(task, queue, lambda waiting: 0 if any(f'"{task}"'.encode() in each for each in waiting) else 1)


def _send(task: str, queue: str, how_many: Callable[[list[bytes]], int]) -> bool:
    """`how_many` is given the messages that wait in the queue."""
    global _quiet_until
    impatient = {"max_retries": 0, "socket_connect_timeout": BROKER_TIMEOUT_S, "socket_timeout": BROKER_TIMEOUT_S}
    started = time.monotonic()
    if started < _quiet_until:
        return False
    try:
        with app.connection_for_write(settings.CELERY_BROKER_URL, transport_options=impatient) as broker:
            for _ in range(how_many(broker.default_channel.client.lrange(queue, 0, -1))):
                app.send_task(task, queue=str(queue), connection=broker, retry=False, ignore_result=True)
    except Exception as error:
        logger.warning("The broker did not answer (%s). The sweep will start the waiting jobs.", error)
        if time.monotonic() - started >= BROKER_TIMEOUT_S:
            _quiet_until = time.monotonic() + QUIET_AFTER_TIMEOUT_S
        return False
    return True
