"""A stream through gunicorn, the scheduler and a worker, each a process of its own."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import timedelta
from http.client import HTTPConnection, HTTPException

import numpy as np
import psutil
import pytest
from django.db.models import F

from analysis.live import LiveAnalyzer
from gaitweb.embedded.processes import kill
from gaitweb.results.models import Session
from tests.live.streaming import FEET, chunks_of, rows_of, stored_rows
from tests.stack_fixtures import PATIENCE_S, wait_until
from uploads.live.models import Chunk, LiveStride, Stream

pytestmark = pytest.mark.slow


@pytest.fixture
def post(stack, phone):
    """Sends until it is acknowledged, as a phone does, and without saying the body's length."""

    def once(path, body):
        with closing(HTTPConnection("127.0.0.1", stack.port, timeout=PATIENCE_S)) as web:
            headers = {"Authorization": f"Bearer {phone.token}", "Content-Type": "application/json"}
            try:
                web.request("POST", f"/api/v1/live/{path}", iter([json.dumps(body).encode()]), headers)
                response = web.getresponse()
                answer = json.loads(response.read())
            except (OSError, HTTPException):
                return None
        assert response.status in (200, 201), answer
        return answer

    return lambda path, body: wait_until(lambda: once(path, body), "the server answers")


def test_the_web_server_has_the_live_kernels_before_it_forks(walk_folder):
    code = """
import sys, numpy, gaitweb.wsgi, gaitweb.services
gaitweb.services.WebServer("127.0.0.1:0").load()
from numba.core import event
from analysis.live import LiveAnalyzer
rows = numpy.loadtxt(sys.argv[1], delimiter=",", skiprows=1)
with event.install_recorder("numba:compiler_lock") as compiling_or_loading:
    for placement in ("left_foot", "lower_back"):
        LiveAnalyzer.restore(LiveAnalyzer(placement, height_m=1.7).save()).push(rows[:, 0], rows[:, 1:4], rows[:, 4:])
sys.exit(bool(compiling_or_loading.buffer))
"""
    subprocess.run([sys.executable, "-c", code, walk_folder / "left_foot.csv"], check=True)


def test_a_killed_web_server_loses_no_sample_and_no_stride_and_silence_ends_the_walk(stack, post, walk_folder):
    pk = post("", {})["id"]
    rows = {foot: rows_of(walk_folder, foot) for foot in FEET}

    def send(foot):
        for chunk in chunks_of(rows[foot], foot, size=25):
            if (foot, chunk["seq"]) == ("left_foot", 30):
                web = psutil.Process(stack.pid("web"))
                kill([web, *web.children()])
            post(f"{pk}/chunks/", chunk)

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(send, FEET))
    Stream.objects.update(heard_at=F("heard_at") - timedelta(minutes=1))
    session = wait_until(Session.objects.filter(status="done").first, "the silent stream is analysed")

    assert post(f"{pk}/finish/", {})["session"] == str(session.pk)
    assert not Chunk.objects.exists()
    for foot, own in rows.items():
        analyzer = LiveAnalyzer(foot)
        expected = analyzer.push(own[:, 0], own[:, 1:4], own[:, 4:]) + analyzer.finish()
        live = LiveStride.objects.filter(placement=foot).order_by("position")
        assert len(expected) > 8
        assert [each.values["length_m"] for each in live] == [each.length_m for each in expected]
        assert np.array_equal(stored_rows(session, foot), own)
