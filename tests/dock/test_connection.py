import subprocess
import sys
import threading
from email.message import Message

import pytest

from gaitweb.results import store
from gaitweb.results.models import Session
from tests.dock.cards import write
from uploads.dock import transfer
from uploads.dock.connection import Connection, retry_after_s
from uploads.dock.ledger import Ledger
from uploads.tus import finishing, waiting
from uploads.tus.models import Upload

PIECE_BYTES = 4 * 1024


@pytest.fixture
def walk(card, feet, monkeypatch):
    """Of one file, which goes in several pieces."""
    monkeypatch.setattr(transfer, "FIRST_PIECE_BYTES", PIECE_BYTES)
    write(card, {"left_foot.csv": feet["left_foot"]})
    return feet["left_foot"]


def test_an_upload_outlasts_cuts_lost_answers_and_a_busy_server(run, line, clock, walk):
    faults = [None, "cut", (429, {"Retry-After": "40"}), (503, {"Retry-After": "70"}), (502, {})]

    def fault(request):
        if request.method == "PATCH":
            is_last = int(request.headers["Upload-Offset"]) + request.length == len(walk)
            return faults.pop(0) if faults else "lose the answer" if is_last else None
        return None

    line.fault = fault

    assert run().status == 0
    assert Session.objects.get().files.get().size_bytes == len(walk)
    assert [request.headers["Upload-Offset"] for request in line.patches()].count("0") == 1
    cut, limited, busy, down = clock.pauses_s[1:5]
    assert (0.25 <= cut <= 0.5, 40.5 <= limited <= 41, 71 <= busy <= 72, 2 <= down <= 4) == (True,) * 4


def test_a_dock_waits_while_the_server_puts_a_large_upload_together(run, line, walk, monkeypatch):
    put, asked = store.put, threading.Event()
    monkeypatch.setattr(store, "put", lambda stream: asked.wait(60) and put(stream))
    monkeypatch.setattr(finishing, "QUICK_BYTES", 0)
    monkeypatch.setattr(waiting, "PATIENCE_S", 0)

    def let_it_end_at_the_second_asking(request):
        if sum(each.method == "HEAD" for each in line.requests) == 2:
            waiting.PATIENCE_S = 60
            asked.set()

    line.fault = let_it_end_at_the_second_asking

    done = run()

    assert (done.status, "being put together" in done.err) == (0, True)
    assert sum(request.length for request in line.patches()) == Session.objects.get().files.get().size_bytes


@pytest.mark.parametrize("expired", [False, True])
def test_a_dock_that_gave_up_goes_on_from_what_the_server_has(run, line, walk, expired):
    line.fault = lambda request: (503, {"Retry-After": "900"}) if len(line.patches()) > 1 else None
    first = run()
    assert (first.status, "again in 900 s" in first.err) == (3, True)
    line.fault, line.requests = lambda request: None, []
    if expired:
        Upload.objects.all().delete()

    assert run().status == 0
    assert int(line.patches()[0].headers["Upload-Offset"]) == (0 if expired else PIECE_BYTES)
    assert Session.objects.get().status == "done"


def test_each_wrong_argument_is_refused_with_its_remedy(run, line, card, app, walk):
    refusals = [
        ("unknown or revoked", run(token="wrong")),
        ("only reads", run(token=app.token)),
        ("no patient with that id", run(patient="N-9")),
        ("does not answer as Gaitweb", run("--server", f"{line.url}/patients/")),
        ("not a web address", run("--server", "gait.example.org")),
    ]
    line.fault = lambda request: (307, {"Location": f"{line.url}/elsewhere/"})
    refusals.append(("redirects to", run()))
    line.fault = lambda request: "lose the answer"
    refusals.append(("that the server is running", run("--patience-s", 1)))
    card.rename(card.with_name("taken out"))
    refusals.append(("cannot be read", run()))

    for words, refusal in refusals:
        assert (refusal.status, words in refusal.err) == (2, True), refusal.err
    assert not any("elsewhere" in request.path for request in line.requests)
    assert not Upload.objects.exists()


@pytest.mark.parametrize(
    ("url", "exposed"),
    [("http://gait.example.org", True), ("https://gait.example.org", False), ("http://[::1]:8000", False)],
)
def test_only_plain_http_off_this_machine_is_warned_of(url, exposed):
    assert Connection(url, "token").is_exposed is exposed


@pytest.mark.parametrize(
    ("text", "wait_s"), [("7", 7), ("Mon, 06 May 2024 12:01:30 GMT", 90), ("soon", 0), ("-5", 0), ("9" * 400, 86400)]
)
def test_retry_after_is_seconds_or_a_date_on_the_servers_clock(text, wait_s):
    headers = Message()
    headers["Date"], headers["Retry-After"] = "Mon, 06 May 2024 12:00:00 GMT", text

    assert retry_after_s(headers) == wait_s


def test_a_second_dock_waits_for_its_turn(tmp_path, monkeypatch):
    events, waiting = [], threading.Event()
    monkeypatch.setattr("uploads.dock.ledger.time", type("Clock", (), {"sleep": lambda _: waiting.set()}))

    def take_turn():
        second = Ledger(tmp_path, "server")
        with second.turn():
            events.append("second")
            waiting.set()
        second.close()

    first, thread = Ledger(tmp_path, "server"), threading.Thread(target=take_turn)
    with first.turn():
        thread.start()
        assert waiting.wait(60)
        events.append("first")
    thread.join()
    first.close()

    assert events == ["first", "second"]


def test_the_command_loads_neither_django_nor_numba(tmp_path):
    script = (
        "import os, sys; from gaitweb.cli import main; os.environ['GAITWEB_TOKEN'] = 'token';"
        "print(main(['dock', '.', '--server', 'no address']), {'django', 'numba'} & set(sys.modules))"
    )
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)

    assert (ran.stdout, "not a web address" in ran.stderr) == ("2 set()\n", True)
