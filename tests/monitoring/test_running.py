"""gunicorn, a worker and the scheduler as processes of their own, and the operator in Chromium."""

import json

import pytest
import requests
from playwright.sync_api import expect
from prometheus_client.parser import text_string_to_metric_families

from gaitweb.results.models import Session
from tests.frontend.pages import check_page, sign_in
from tests.monitoring.failing import fail_analyses
from tests.monitoring.test_metrics import BEARER, TOKEN
from tests.stack_fixtures import Stack, database_url, wait_until

SERVICES = ("web", "worker", "scheduler")


@pytest.fixture
def stack(transactional_db, upload, feet, settings):
    """It starts with one walk that was given up."""
    settings.RAW_STORE_DIR = settings.DATA_DIR / "raw"
    upload({"left_foot": feet["left_foot"]})
    fail_analyses()
    for earlier in settings.DATA_DIR.glob("logs/*"):
        earlier.unlink()
    more = {"DATABASE_URL": database_url(), "GAITWEB_LOG_FORMAT": "json", "GAITWEB_METRICS_TOKEN": TOKEN}
    with Stack(settings.DATA_DIR, **more) as running:
        yield running.wait_until_running()


def scraped(stack, name, **labels):
    families = text_string_to_metric_families(stack.get("/metrics", BEARER)[1].decode())
    samples = (each for family in families for each in family.samples)
    return sum(each.value for each in samples if each.name == name and labels.items() <= each.labels.items())


@pytest.mark.slow
def test_a_retry_and_an_upload_show_in_the_page_the_metrics_and_the_logs(
    browser, stack, page, operator, dock, patient, feet, monkeypatch
):
    sign_in(page, stack, operator)
    page.goto(stack.url)
    page.get_by_role("link", name="Operations").click()
    expect(page.get_by_role("row", name="ZeroDivisionError")).to_be_visible()
    check_page(page)
    page.get_by_role("button", name="Retry job").click()
    expect(page.get_by_role("status")).to_contain_text("queued again")
    wait_until(lambda: Session.objects.get().status == "done", "the retried walk is analysed")

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    answer = requests.post(
        f"{stack.url}/api/v1/sessions/",
        {"patient": patient.pk, "note": "Lovelace"},
        files={name: (f"Lovelace-{name}.csv", content) for name, content in feet.items()},
        headers={"Authorization": f"Bearer {dock.token}", "X-Request-ID": "Lovelace"},
    )
    wait_until(lambda: scraped(stack, "gaitweb_analysis_duration_seconds_count") == 2, "both analyses are counted")
    wait_until(lambda: scraped(stack, "gaitweb_scheduler_last_round_timestamp_seconds"), "a round has ended")
    assert scraped(stack, "gaitweb_service_up") == 3
    assert scraped(stack, "gaitweb_queue_up", queue="walks") == 1
    assert scraped(stack, "gaitweb_jobs_given_up_total", kind="analyze") == 1
    page.reload()
    expect(page.locator(".services .badge")).to_have_text(["Up"] * 5)
    expect(page.get_by_text("No job has failed")).to_be_visible()

    stack.process.terminate()
    stack.process.wait(60)
    texts = {name: (stack.data / "logs" / f"{name}.log").read_text() for name in SERVICES}
    assert [line for text in texts.values() for line in text.splitlines() if not line.startswith("{")] == []
    lines = [(name, json.loads(line)) for name, text in texts.items() for line in text.splitlines()]
    assert all(line["service"] == name for name, line in lines)
    assert any(line["logger"] == "gunicorn.error" for _, line in lines)
    assert not any(line.get("route") in ("/healthz", "/metrics") for _, line in lines)
    of_upload = [line for _, line in lines if line.get("request_id") == answer.headers["X-Request-ID"]]
    seen = {(each["service"], each.get("route"), each.get("kind"), each.get("queue")) for each in of_upload}
    assert seen - {("worker", None, "refresh_alerts", "walks")} == {  # That job may still be under way.
        ("web", "/api/v1/sessions/", None, None),
        ("worker", None, "analyze", "walks"),
    }
    for mark in ("Lovelace", patient.family_name, str(patient.pk), dock.token, TOKEN):
        assert mark not in stack.logs
