"""`python -m faults`, as its user runs it."""

import os
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager
from select import select

import pytest

from faults.installation import CHECKOUT
from gaitweb.embedded.processes import processes_working_in
from tests.stack_fixtures import wait_until

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="The drill runs on Linux only")]


@contextmanager
def drill(scratch, **environment):
    with subprocess.Popen(
        [sys.executable, "-m", "faults", "--short"],
        cwd=CHECKOUT,
        env=os.environ | environment | {"TMPDIR": str(scratch)},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as process:
        try:
            yield process
        finally:
            process.terminate()
    assert processes_working_in(scratch) == []
    assert list(scratch.iterdir()) == []


def test_gaitweb_gets_over_every_fault_and_no_other_installation_is_touched(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as theirs:
        address = f"127.0.0.1:{theirs.getsockname()[1]}"
        another_installation = {
            "DATABASE_URL": f"postgresql://gaitweb@{address}/gaitweb",
            "REDIS_URL": f"redis://{address}",
            "GAITWEB_STORE_URL": "s3://theirs",
            "AWS_ENDPOINT_URL": f"http://{address}",
            "GAITWEB_DATA_DIR": str(tmp_path / "theirs"),
        }
        with drill(tmp_path, **another_installation) as process:
            said = process.communicate()[0]
            assert process.returncode == 0, said

        assert select([theirs], [], [], 0)[0] == []
    for fault in ("Worker killed", "Web server killed", "Broker flushed", "Postgres crashed", "Store", "Poison"):
        assert fault in said


def test_ctrl_c_leaves_no_process_and_no_file(tmp_path):
    with drill(tmp_path) as process:
        wait_until(lambda: list(tmp_path.glob("*/data/run/broker.pid")), "Postgres and the broker run")
        process.send_signal(signal.SIGINT)

        assert process.wait() == 130
