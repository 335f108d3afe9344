"""The real `gaitweb serve`, run as a process of its own."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest
from django.conf import settings
from django.db import connection

from gaitweb.embedded.processes import kill

# Only a broken test waits this long; a first start compiles the analysis.
PATIENCE_S = 180
GAITWEB = (sys.executable, "-m", "gaitweb")


def wait_until(condition, what, patience_s=PATIENCE_S):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + patience_s
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting until {what}"
        time.sleep(0.05)
    return value


def users_environment(**changes):
    """The environment of a user's shell, which knows nothing of the tests' settings."""
    ours = ("DJANGO_", "GAITWEB_", "DATABASE_URL")
    return {name: value for name, value in os.environ.items() if not name.startswith(ours)} | changes


def database_url():
    """Of this test's database, for another process."""
    return settings.DATABASE_URL.replace("/postgres?", f"/{connection.settings_dict['NAME']}?")


class Stack:
    def __init__(self, data, *, command="serve", port=0, **environment):
        self.data = Path(data)
        self.port = port
        self._output = tempfile.NamedTemporaryFile("w+")  # noqa: SIM115 (closed by __exit__)
        self.process = subprocess.Popen(
            [*GAITWEB, command, "--data", str(data), "--port", str(port)],
            env=users_environment(GAITWEB_JOB_LEASE_S="2", GAITWEB_JOB_SWEEP_S="0.5", **environment),
            stdin=subprocess.DEVNULL,
            stdout=self._output,
            stderr=subprocess.STDOUT,
        )

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        with self._output:
            left = self.processes()
            self.process.terminate()
            try:
                self.process.wait(60)
            finally:
                self.process.kill()
                kill(left)

    @property
    def output(self):
        return Path(self._output.name).read_text()

    @property
    def logs(self):
        """All that the supervisor and its services have written."""
        return "\n".join([self.output, *(log.read_text() for log in sorted(self.data.glob("logs/*")))])

    def wait_until_running(self):
        def announced():
            assert self.process.poll() is None, self.logs
            return re.search(r"running at (http://\S+)", self.output)

        self.url = wait_until(announced, "Gaitweb runs")[1]
        self.port = urlsplit(self.url).port
        return self

    def pid(self, service):
        """Of "web", "worker", "scheduler", "broker" or "postgres"."""
        return int((self.data / "run" / f"{service}.pid").read_text())

    def processes(self):
        """Everything below the supervisor."""
        return psutil.Process(self.process.pid).children(recursive=True) if self.process.poll() is None else []

    def get(self, path, headers=None):
        """The status and the body, parsed if it is JSON."""
        web = HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_S)
        try:
            web.request("GET", path, headers=headers or {})
            response = web.getresponse()
            body = response.read()
        finally:
            web.close()
        return response.status, json.loads(body) if "json" in response.getheader("Content-Type", "") else body


@pytest.fixture(scope="module")
def module_stack(django_db_setup):
    """Lasts a module only, since its sweep would take up the jobs that other tests commit."""
    with Stack(settings.DATA_DIR, DATABASE_URL=database_url()) as running:
        yield running.wait_until_running()


@pytest.fixture
def stack(module_stack, transactional_db, raw_store, settings):
    """gunicorn, the broker, a worker and the scheduler, sharing this test's database, raw store and secret."""
    from gaitweb.jobs.models import Job

    settings.RAW_STORE_DIR = module_stack.data / "raw"
    yield module_stack
    # A walk is done before its patient's alerts are, and the tables are about to be emptied.
    refreshing = Job.objects.filter(kind="refresh_alerts", finished_at=None)
    refreshing.filter(status="queued").delete()
    wait_until(lambda: not refreshing.filter(status="running").exists(), "the alerts are made")
