"""Finishing an upload for a request. A large one takes longer than a client or a proxy waits for an answer."""

import logging
import threading
import time
from concurrent.futures import Future
from contextvars import copy_context
from functools import partial
from http import HTTPStatus

from django.db import connection

from gaitweb.api.problems import Problem
from uploads.tus.finishing import finish, takes_long
from uploads.tus.lifetime import find
from uploads.tus.models import Upload

logger = logging.getLogger(__name__)

# Below the minute after which many proxies give up.
PATIENCE_S = 45.0
LOOK_S = 0.2
RETRY_AFTER_S = 5


def finish_in_time(upload: Upload) -> Upload:
    """As `finish`, or a 503 while the work goes on. If this process ends first, the sweep sees to it."""
    if not (upload.awaits_session and takes_long(upload)):
        return finish(upload)
    outcome: Future[None] = Future()
    work = partial(copy_context().run, _finish_aside, upload, outcome)
    threading.Thread(target=work, name="finishing", daemon=True).start()
    deadline = time.monotonic() + PATIENCE_S
    while time.monotonic() < deadline:
        time.sleep(LOOK_S)
        if outcome.done():
            outcome.result()
        if not (upload := find(upload.device, upload.pk)).awaits_session:
            return upload
    detail = "Every byte is here and is being put together. Keep the file, and ask with HEAD until it has a session."
    raise Problem(HTTPStatus.SERVICE_UNAVAILABLE, "finishing", detail, {"Retry-After": str(RETRY_AFTER_S)})


def _finish_aside(upload: Upload, outcome: "Future[None]") -> None:
    try:
        finish(upload, unless_begun=True)
    except Exception as error:
        logger.warning("A complete upload could not be made a session.", exc_info=True)
        outcome.set_exception(error)
    finally:
        connection.close()
