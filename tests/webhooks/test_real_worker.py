"""From an upload to the receiver, through the broker and a Celery worker that reads the operator's settings."""

import pytest
import standardwebhooks

from gaitweb.api.webhooks.models import Delivery
from tests.stack_fixtures import Stack, database_url, wait_until


@pytest.mark.slow
def test_worker_delivers_a_finished_analysis(transactional_db, webhook, receiver, upload, settings):
    allowed = {"GAITWEB_WEBHOOK_NETWORKS": "127.0.0.1/32", "GAITWEB_WEBHOOK_HTTP": "true"}
    one_each = {"GAITWEB_WEB_PROCESSES": "1", "GAITWEB_WALKS_PROCESSES": "1"}
    with Stack(settings.DATA_DIR, DATABASE_URL=database_url(), **allowed, **one_each) as stack:
        stack.wait_until_running()
        settings.RAW_STORE_DIR = stack.data / "raw"
        session_id = upload().json()["id"]
        wait_until(Delivery.objects.filter(state="delivered").exists, "the delivery is logged")
        assert webhook.secret not in stack.logs

    (request,) = receiver.requests
    message = standardwebhooks.Webhook(webhook.secret).verify(request.body, request.headers)
    assert (message["type"], message["data"]["session_id"]) == ("analysis.finished", session_id)
