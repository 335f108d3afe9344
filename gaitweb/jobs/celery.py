"""The Celery app, and the scheduler's rounds."""

import os
import socket
from typing import Any

from celery import Celery
from django.conf import settings

# The Celery queues of the rounds. Those of jobs are in `models.Queue`.
ROUNDS = "rounds"
HEAVY_ROUNDS = "heavy_rounds"

# An upload waits no longer than this for a broker that does not answer.
BROKER_TIMEOUT_S = 2

# With nothing to do, each of these rounds is one query.
CARE_ROUND_S = 60
SUMMARY_ROUND_S = 10
UPLOAD_SWEEP_S = 60
STREAM_TIDY_S = 15 * 60
WEBHOOK_SWEEP_S = 15 * 60
RETENTION_ROUND_S = 60 * 60
FILE_SWEEP_S = 6 * 60 * 60
TOKEN_SWEEP_S = 15 * 60
PRUNE_S = 15 * 60

# A broker whose machine has vanished closes no connection, so a worker has to find that out. macOS lacks the first.
KEEPALIVE = {"TCP_KEEPIDLE": 30, "TCP_KEEPINTVL": 10, "TCP_KEEPCNT": 3}

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "gaitweb.settings")

app = Celery(
    "gaitweb",
    include=[
        "gaitweb.jobs.tasks",
        "gaitweb.care.tasks",
        "gaitweb.api.oauth.tasks",
        "gaitweb.api.exports.tasks",
        "gaitweb.api.feed.tasks",
        "gaitweb.api.webhooks.tasks",
        "gaitweb.privacy.tasks",
        "uploads.live.tasks",
        "uploads.tus.tasks",
    ],
)


def _round(task: str, every_s: float, queue: str = ROUNDS) -> dict[str, Any]:
    return {"task": task, "schedule": every_s, "options": {"queue": queue}}


def _configuration() -> dict[str, Any]:
    return {
        "broker_url": settings.CELERY_BROKER_URL,
        "broker_connection_retry_on_startup": True,
        "broker_connection_max_retries": None,
        "task_ignore_result": True,
        "broker_transport_options": {
            # A job is protected by its lease and a round comes again, so the broker need not bring a message back.
            "ack_emulation": False,
            "socket_keepalive": True,
            "socket_keepalive_options": {getattr(socket, k): v for k, v in KEEPALIVE.items() if hasattr(socket, k)},
        },
        "result_expires": None,
        # Or Celery would close the database's connection around every task. `consumer` decides that.
        "CELERY_DB_REUSE_MAX": 10**9,
        # A busy process takes no message that an idle one could answer.
        "task_acks_late": True,
        "worker_prefetch_multiplier": 1,
        "worker_enable_remote_control": False,
        "worker_cancel_long_running_tasks_on_connection_loss": False,
        "beat_schedule": {
            "sweep": _round("gaitweb.jobs.sweep", settings.JOB_SWEEP_S),
            "prune_jobs": _round("gaitweb.jobs.prune", PRUNE_S, HEAVY_ROUNDS),
            "sweep_uploads": _round("uploads.tus.sweep", UPLOAD_SWEEP_S, HEAVY_ROUNDS),
            "sweep_exports": _round("gaitweb.api.exports.sweep", UPLOAD_SWEEP_S, HEAVY_ROUNDS),
            "sweep_tokens": _round("gaitweb.api.oauth.sweep", TOKEN_SWEEP_S),
            "number_changes": _round("gaitweb.api.feed.number", CARE_ROUND_S),
            "sweep_webhooks": _round("gaitweb.api.webhooks.sweep", WEBHOOK_SWEEP_S, HEAVY_ROUNDS),
            "tidy_streams": _round("uploads.live.tidy", STREAM_TIDY_S, HEAVY_ROUNDS),
            "sweep_streams": _round("uploads.live.sweep", settings.JOB_SWEEP_S),
            "apply_retention": _round("gaitweb.privacy.apply_retention", RETENTION_ROUND_S, HEAVY_ROUNDS),
            "sweep_files": _round("gaitweb.privacy.sweep_files", FILE_SWEEP_S, HEAVY_ROUNDS),
            "check_alerts": _round("gaitweb.care.check_alerts", CARE_ROUND_S),
            "check_plans": _round("gaitweb.care.check_plans", CARE_ROUND_S),
            "send_reminders": _round("gaitweb.care.send_reminders", CARE_ROUND_S),
            "send_digests": _round("gaitweb.care.send_digests", CARE_ROUND_S),
            "renew_summaries": _round("gaitweb.care.renew_summaries", SUMMARY_ROUND_S),
        },
    }


app.add_defaults(_configuration)
