"""`gaitweb serve` on its own Postgres and broker, through what an operator may do to it."""

import os
import signal
import socket

import psycopg
import pytest

from gaitweb.embedded.folder import DataFolder
from gaitweb.embedded.processes import is_alive
from tests.stack_fixtures import Stack, wait_until

pytestmark = pytest.mark.slow

SERVICES = ("postgres", "broker", "web", "worker", "scheduler")


def assert_refused(result, *words):
    assert result.returncode == 2, result.stderr
    assert "Traceback" not in result.stderr
    assert all(word in result.stderr for word in words), result.stderr


def test_it_survives_kills_keeps_its_data_and_stops_without_a_trace(tmp_path, gaitweb):
    """One story, because each start takes seconds."""
    folder = DataFolder(tmp_path / "my clinic, 100%" / ("deep" * 30))
    with Stack(folder.path) as first:
        first.wait_until_running()
        with psycopg.connect(folder.database_url) as database:
            database.execute("CREATE TABLE kept AS SELECT 42")
        assert_refused(gaitweb("serve", "--data", folder.path), "already running", str(first.process.pid))

        killed = {first.pid(service) for service in SERVICES}
        for pid in killed:
            os.kill(pid, signal.SIGKILL)
        wait_until(lambda: first.output.count("starting it again") >= len(SERVICES), "every death is noticed")
        wait_until(lambda: first.get("/readyz")[0] == 200, "all answer again")
        orphans = first.processes()
        assert {first.pid(service) for service in SERVICES} <= {process.pid for process in orphans} - killed

        for process in orphans:  # Frozen, they cannot end by themselves when their supervisor does.
            process.suspend()
        first.process.kill()
        first.process.wait()

    with Stack(folder.path, port=first.port) as second:
        second.wait_until_running()
        assert not any(map(is_alive, orphans))
        assert second.get("/readyz")[0] == 200
        with psycopg.connect(folder.database_url) as database:
            assert database.execute("SELECT * FROM kept").fetchall() == [(42,)]

        children = second.processes()
        second.process.send_signal(signal.SIGINT)
        assert second.process.wait(60) == 0
        assert not any(map(is_alive, children))
        assert "Traceback" not in second.output


def test_a_port_in_use_is_refused(gaitweb):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert_refused(gaitweb("serve", "--port", port), f"Port {port} is already in use", "--port")


def test_a_file_is_refused_as_the_data_folder(gaitweb, tmp_path):
    (tmp_path / "file").touch()
    assert_refused(gaitweb("serve", "--data", "file"), "Cannot use", "--data")


def test_a_broker_that_does_not_answer_is_refused(gaitweb, tmp_path):
    nowhere = {"DATABASE_URL": f"postgresql:///none?host={tmp_path}", "REDIS_URL": f"unix://{tmp_path}/none"}
    assert_refused(gaitweb("serve", "--port", 0, **nowhere), "REDIS_URL does not answer")


def test_a_database_that_does_not_answer_is_refused_without_its_password(gaitweb, tmp_path):
    result = gaitweb("serve", "--port", 0, DATABASE_URL=f"postgresql://me:hunter2@/none?host={tmp_path}")
    assert_refused(result, "DATABASE_URL")
    assert "hunter2" not in result.stderr


@pytest.mark.parametrize(("name", "value"), [("DATABASE_URL", "sqlite:///db"), ("GAITWEB_WALKS_PROCESSES", "many")])
def test_a_bad_setting_is_refused_by_name(gaitweb, name, value):
    assert_refused(gaitweb("serve", **{name: value}), name)
