import errno
import io
import json
import logging
import subprocess
import sys
from datetime import UTC, datetime, timedelta

import pytest
from celery.app.trace import LOG_FAILURE

from gaitweb.logs.formats import JsonFormatter, TextFormatter
from tests.stack_fixtures import users_environment

NAME = "Lovelace"


@pytest.fixture(params=[JsonFormatter, TextFormatter])
def logger(request):
    logger, stream = logging.Logger("test"), io.StringIO()
    # A handler before ours renders the whole traceback into the shared record.
    logger.addHandler(logging.StreamHandler(io.StringIO()))
    handler = logging.StreamHandler(stream)
    handler.setFormatter(request.param())
    logger.addHandler(handler)
    logger.text = stream.getvalue
    return logger


def test_a_traceback_keeps_types_frames_and_the_systems_reason_but_no_message(logger):
    try:
        try:
            raise OSError(errno.ENOSPC, "No space left on device", f"{NAME}.csv")
        except OSError as error:
            raise ValueError(NAME) from error
    except ValueError as error:
        logger.exception("It failed: %s", error)
    assert NAME not in logger.text()
    for kept in ("It failed: ValueError", "OSError (No space left on device)", "test_logs.py"):
        assert kept in logger.text()


def test_celerys_report_of_a_failed_task_does_not_quote_the_error(logger):
    facts = {"name": "analyse", "id": "7", "description": "raised", "exc": repr(KeyError(NAME))}
    logger.error(LOG_FAILURE, facts, extra={"data": facts})
    assert "Task analyse[7] raised: [withheld]" in logger.text()
    assert NAME not in logger.text()


def test_djangos_report_of_a_request_does_not_quote_its_address(logger, rf):
    logger.error("Internal Server Error: %s", f"/{NAME}", extra={"request": rf.get(f"/{NAME}"), "status_code": 500})
    assert "GET (no route) 500" in logger.text()
    assert NAME not in logger.text()


def test_a_call_with_the_wrong_arguments_is_logged_without_them():
    record = logging.makeLogRecord({"msg": "%d strides", "args": (NAME,)})
    assert json.loads(JsonFormatter().format(record))["message"] == "%d strides"


def test_a_request_is_one_line_of_fields(client, owner, patient, log):
    client.force_login(owner)
    response = client.get(f"/patients/{patient.pk}/plan/?q={NAME}")
    [line] = log()
    assert abs(datetime.fromisoformat(line.pop("time")) - datetime.now(UTC)) < timedelta(minutes=5)
    assert line.pop("duration_ms") > 0
    assert line.pop("message").startswith("GET /patients/<uuid:patient_id>/plan/ 200")
    assert line.pop("pid")
    assert line == {
        "level": "info",
        "service": "command",
        "logger": "gaitweb.requests",
        "request_id": response["X-Request-ID"],
        "method": "GET",
        "route": "/patients/<uuid:patient_id>/plan/",
        "status": 200,
    }


def test_a_made_up_method_is_not_quoted(client, log):
    client.generic(NAME, "/nowhere")
    assert [line["method"] for line in log()] == ["OTHER"]


def test_a_probe_is_logged_only_when_its_answer_changes(client, log, monkeypatch):
    for part in ("database", "broker"):
        monkeypatch.setattr(f"gaitweb.health.{part}_answers", lambda *_: True)
    monkeypatch.setattr("gaitweb.jobs.presence.served_queues", lambda: {"walks"})
    monkeypatch.setattr("gaitweb.health.store_answers", lambda: works)
    monkeypatch.setattr("gaitweb.health.store_is_in_place", lambda: True)
    for works in (True, True):  # noqa: B007
        client.get("/readyz")
    before = len(log())
    for works in (True, False, False, False, True, True):  # noqa: B007
        client.get("/readyz")
        client.get("/healthz")
    assert [(line["route"], line["status"]) for line in log()[before:]] == [("/readyz", 503), ("/readyz", 200)]


NOISY = """
import sys, threading, warnings
import logging.config
from gaitweb import settings
from gaitweb.logs import process
logging.config.dictConfig(settings.LOGGING)
process.begin("worker")
class Untidy:
    def __del__(self): raise KeyError(sys.argv[1])
warnings.warn(sys.argv[1] + "\\n" + sys.argv[1])
Untidy()
(thread := threading.Thread(target=int, args=[sys.argv[1]])).start()
thread.join()
float(sys.argv[1])
"""


@pytest.mark.slow
def test_what_python_prints_by_itself_is_json_without_its_message(tmp_path):
    environment = users_environment(GAITWEB_LOG_FORMAT="json", GAITWEB_DATA_DIR=str(tmp_path))
    ended = subprocess.run([sys.executable, "-c", NOISY, NAME], env=environment, capture_output=True, text=True)
    lines = [json.loads(line) for line in ended.stderr.splitlines()]
    assert [(line["service"], line["level"], line.get("error")) for line in lines] == [
        ("worker", "info", None),
        ("worker", "warning", None),
        ("worker", "warning", "KeyError"),
        ("worker", "error", "ValueError"),
        ("worker", "critical", "ValueError"),
    ]
    assert lines[1]["message"].endswith(": UserWarning")
    assert NAME not in ended.stderr
    assert ended.returncode == 1
