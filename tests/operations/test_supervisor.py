import signal
import subprocess
from pathlib import Path

import psutil
import pytest

from gaitweb.embedded import processes, supervisor
from gaitweb.embedded.errors import StartError
from gaitweb.embedded.processes import Service, is_alive
from gaitweb.embedded.supervisor import Supervisor
from tests.stack_fixtures import wait_until


@pytest.fixture(autouse=True)
def hurry(monkeypatch):
    monkeypatch.setattr(supervisor, "WATCH_INTERVAL_S", 0.01)
    monkeypatch.setattr(supervisor, "RESTART_INTERVAL_S", 0.01)


def shell(folder, name, script, **options):
    """A service that counts as ready once its script has called `ready`, which notes the last background process."""
    note = folder.run / f"{name}.ready"
    define = f'ready() {{ echo "$$ $!" > {name}.draft; mv {name}.draft {name}.ready; }}; '
    return Service(name, ["sh", "-c", define + script], is_ready=note.exists, **options)


def noted(folder, name):
    return [int(pid) for pid in (folder.run / f"{name}.ready").read_text().split()]


def test_a_service_that_dies_is_started_again_without_its_orphans(folder):
    with Supervisor(folder) as running:
        running.start(shell(folder, "parent", "sleep 60 & ready; wait"))
        running.keep_running()
        parent, child = map(psutil.Process, noted(folder, "parent"))
        parent.kill()
        wait_until(lambda: noted(folder, "parent")[0] != parent.pid, "it runs again", 10)
        assert not is_alive(child)
        again = list(map(psutil.Process, noted(folder, "parent")))
    assert not any(map(is_alive, again))


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="There is no /dev/full")
def test_on_a_full_disk_a_service_is_still_run_and_stopped(folder):
    with Supervisor(folder) as running:
        (folder.run / "web.pid").symlink_to("/dev/full")
        running.start(shell(folder, "web", "sleep 60 & ready; wait"))
        family = list(map(psutil.Process, noted(folder, "web")))
    assert not any(map(is_alive, family))


def test_services_stop_in_the_reverse_of_their_order(folder):
    with Supervisor(folder) as running:
        for name in ("database", "web"):
            running.start(shell(folder, name, f"trap 'echo {name} >> stops; exit' TERM; sleep 60 & ready; wait"))
        running.keep_running()
    assert (folder.run / "stops").read_text().split() == ["web", "database"]


def test_a_service_that_ignores_the_request_to_stop_is_killed(folder):
    with Supervisor(folder) as running:
        running.start(shell(folder, "deaf", "trap '' TERM; sleep 60 & ready; wait", stop_wait_s=0.05))
        family = list(map(psutil.Process, noted(folder, "deaf")))
    assert not any(map(is_alive, family))


def test_a_failed_start_quotes_this_runs_log_and_stops_the_others(folder):
    with Supervisor(folder) as running:
        (folder.logs / "broken.log").write_text("an old complaint\n")
        running.start(shell(folder, "sound", "sleep 60 & ready; wait"))
        family = list(map(psutil.Process, noted(folder, "sound")))
        with pytest.raises(StartError, match=r"(?s)broken stopped.*no room left") as refusal:
            running.start(shell(folder, "broken", "echo no room left; exit 1"))
    assert "old complaint" not in str(refusal.value)
    assert not any(map(is_alive, family))


def test_a_start_ends_leftovers_but_spares_strangers(folder, tmp_path):
    folder.run.mkdir(parents=True)
    leftover, has_a_reused_id, visitor = (
        subprocess.Popen(["sleep", "60"], cwd=cwd, start_new_session=True) for cwd in (folder.run, tmp_path, folder.run)
    )
    (folder.run / "web.pid").write_text(str(leftover.pid))
    (folder.run / "worker.pid").write_text(str(has_a_reused_id.pid))
    try:
        with Supervisor(folder):
            assert (leftover.wait(10), has_a_reused_id.poll(), visitor.poll()) == (-signal.SIGKILL, None, None)
    finally:
        for process in (leftover, has_a_reused_id, visitor):
            process.kill()
            process.wait()


def test_a_long_log_is_set_aside(folder, monkeypatch):
    monkeypatch.setattr(processes, "MAX_LOG_BYTES", 5)
    with Supervisor(folder) as running:
        running.start(shell(folder, "talker", "echo a long line; sleep 60 & ready; wait"))
        running.keep_running()
        wait_until(lambda: not (folder.logs / "talker.log").read_text(), "the log is emptied", 10)
    assert (folder.logs / "talker.log.1").read_text() == "a long line\n"
