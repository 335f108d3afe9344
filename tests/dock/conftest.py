"""The dock runs in the test's process against the real server, on a clock that only its own pauses move."""

import socket
import threading
import time
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest

from analysis.simulator import Gait, Straight, Walk, simulate
from tests.clinic_fixtures import run_jobs
from uploads.dock import command, connection, folder, following, rounds, sending, server, streaming


class Clock:
    def __init__(self):
        self.now_s, self.pauses_s, self._events = 0.0, [], []

    def monotonic(self):
        return self.now_s

    def time(self):
        return time.time() + self.now_s

    def after(self, seconds, event):
        self._events.append((self.now_s + seconds, event))

    def sleep(self, seconds):
        self.now_s += seconds
        self.pauses_s.append(seconds)
        due = [each for each in self._events if each[0] <= self.now_s]
        self._events = [each for each in self._events if each not in due]
        for _, event in due:
            event()
        if seconds != rounds.POLL_S:  # At that pace the dock has nothing on the server to wait for.
            run_jobs()


@pytest.fixture
def clock(monkeypatch):
    clock = Clock()
    for module in (connection, folder, following, rounds, sending, server, streaming):
        monkeypatch.setattr(module, "time", clock)
    return clock


class Relay(BaseHTTPRequestHandler):
    """The network. `fault(request)` may answer in the server's place, or say "cut" or "lose the answer"."""

    def relay(self):
        line, length = self.server, int(self.headers.get("Content-Length", 0))
        request = SimpleNamespace(method=self.command, path=self.path, headers=self.headers, length=length)
        line.requests.append(request)
        fault, body = line.fault(request), self.rfile.read(length)
        if isinstance(fault, tuple):
            return self.answer(fault[0], fault[1].items(), b"")
        web = HTTPConnection(line.target)
        web.request(self.command, self.path, body[: length // 2] if fault == "cut" else body, dict(self.headers))
        if fault == "cut":
            web.sock.shutdown(socket.SHUT_WR)
        response = web.getresponse()
        content = response.read()
        web.close()
        return None if fault else self.answer(response.status, response.getheaders(), content)

    def answer(self, status, headers, body):
        self.send_response_only(status)
        for name, value in headers:
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    do_GET = do_HEAD = do_POST = do_PATCH = relay


@pytest.fixture
def line(live_server):
    with ThreadingHTTPServer(("127.0.0.1", 0), Relay) as line:
        line.target, line.url = urlsplit(live_server.url).netloc, f"http://127.0.0.1:{line.server_port}"
        line.requests, line.fault = [], lambda request: None
        line.patches = lambda: [request for request in line.requests if request.method == "PATCH"]
        threading.Thread(target=line.serve_forever, args=[0.01], daemon=True).start()
        yield line
        line.shutdown()


@pytest.fixture(scope="session")
def feet(tmp_path_factory):
    """A shorter walk than other tests have, as it is analysed many times."""
    folder = simulate(Walk(gait=Gait(), route=(Straight(steps=10),))).write(tmp_path_factory.mktemp("walk"))
    return {name: (folder / f"{name}.csv").read_bytes() for name in ("left_foot", "right_foot")}


@pytest.fixture
def card(tmp_path):
    (tmp_path / "card").mkdir()
    return tmp_path / "card"


@pytest.fixture
def run(line, clock, card, dock, patient, tmp_path, capsys):
    def run(*arguments, patient=patient.pk, state="state", token=dock.token):
        usual = ["--server", line.url, f"--token={token}", "--state", tmp_path / state, "--pair-wait-s", 0]
        given = [card, *usual, *(["--patient", patient] if patient else []), *arguments]
        status = command.main([str(each) for each in given])
        return SimpleNamespace(status=status, **capsys.readouterr()._asdict())

    return run
