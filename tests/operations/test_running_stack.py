import io
import socket
import uuid
import zipfile
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from tusclient.client import TusClient

from tests.stack_fixtures import wait_until
from tests.tus.protocol import OCTETS, TUS, checksum, stored


def test_all_parts_answer(stack):
    assert stack.get("/healthz") == (200, {"status": "ok"})
    checks = dict.fromkeys(("database", "broker", "store", "worker"), "ok")
    assert stack.get("/readyz") == (200, {"status": "ok", "checks": checks})


def test_it_makes_no_database_of_its_own_when_given_one(stack):
    assert (stack.data / "broker").exists()
    assert not (stack.data / "postgres").exists()


@pytest.mark.parametrize("path", ["frontend/gaitweb.css", "drf_spectacular_sidecar/swagger-ui-dist/swagger-ui.css"])
def test_static_files_are_served_without_debug(stack, path):
    status, body = stack.get(f"/static/{path}")
    assert status == 200
    assert b"color" in body


def test_logs_hold_routes_and_no_addresses(stack):
    patient = uuid.uuid4()
    stack.get("/patients/?q=Lovelace")
    stack.get("/Lovelace/")
    stack.get("/patients/", {"Host": "Lovelace"})
    with socket.create_connection(("127.0.0.1", stack.port)) as careless:
        careless.sendall(b"GET /patients/?q=Ada Lovelace HTTP/1.1\r\n\r\n")
        careless.recv(1)
    stack.get(f"/api/v1/patients/{patient}/trends/")
    wait_until(lambda: "/trends/ 401" in stack.logs, "the last request is logged")
    assert "Invalid request" in stack.logs
    assert "lovelace" not in stack.logs.lower()
    assert str(patient) not in stack.logs


def test_tuspy_resumes_a_cut_upload_and_its_walk_is_analysed(stack, dock, patient, feet, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in feet.items():
            archive.writestr(f"{name}.csv", content)
    walk, token = file.getvalue(), {"Authorization": f"Bearer {dock.token}"}
    client = TusClient(f"{stack.url}/api/v1/uploads/", headers=token)
    metadata = {"patient": str(patient.pk), "filename": "Lovelace.zip", "note": "\N{FOOTPRINTS}" * 10_000}
    first = client.uploader(file_stream=file, metadata=metadata, chunk_size=1000, upload_checksum=True)
    first.upload_chunk()
    path, headers = urlsplit(first.url).path, {**token, **TUS, "Content-Type": OCTETS}

    with closing(HTTPConnection("127.0.0.1", stack.port, timeout=60)) as web:
        chunks = iter([walk[1000:1500], walk[1500:2000]])
        web.request("PATCH", path, chunks, {**headers, "Upload-Offset": "1000", **checksum(walk[1000:2000])})
        answer = web.getresponse()
        assert (answer.status, answer.getheader("Upload-Offset"), answer.read()) == (204, "2000", b"")
        web.request("PATCH", path, walk[2000:50_001], {**headers, "Upload-Offset": "2000", "Content-Length": "90000"})
    wait_until(lambda: first.get_offset() == 50_001, "all that arrived is kept")
    second = client.uploader(file_stream=file, url=first.url, chunk_size=200_000)
    assert second.offset == 50_001
    second.upload()

    session = second.request.response_headers["gaitweb-session"]
    assert stored(session) == walk
    wait_until(lambda: stack.get(f"/api/v1/sessions/{session}/", token)[1]["status"] == "done", "it is analysed")
    assert "PATCH /api/v1/uploads/<uuid:id>/ 204" in stack.logs
    assert not any(word in stack.logs for word in ("Lovelace", str(patient.pk), path))
