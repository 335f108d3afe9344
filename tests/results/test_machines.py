"""Two web servers and a worker, each with a data folder of its own, that share only Postgres, a broker and a bucket."""

import hashlib
import io
import socket
import subprocess
from contextlib import ExitStack, suppress
from types import SimpleNamespace
from zipfile import ZipFile

import psutil
import pytest
import requests

from gaitweb.api.exports.models import Export
from gaitweb.clinic import consenting, tokens
from gaitweb.clinic.models import Consent
from gaitweb.embedded.broker import start_broker
from gaitweb.embedded.folder import DataFolder
from gaitweb.embedded.processes import kill
from gaitweb.embedded.supervisor import Supervisor
from gaitweb.results.models import Session
from tests.frontend.test_walk_signal import WINDOW
from tests.live.streaming import chunks_of, still_rows
from tests.programs import free_ports
from tests.stack_fixtures import GAITWEB, PATIENCE_S, database_url, users_environment, wait_until
from tests.tus.protocol import OCTETS, TUS, UPLOADS, encoded

pytestmark = pytest.mark.slow


@pytest.fixture
def machines(transactional_db, seaweed, s3_store, settings, tmp_path):
    ports, broker = free_ports(2), DataFolder(tmp_path / "broker")
    environment = users_environment(
        **seaweed.environment(s3_store.prefix),
        DATABASE_URL=database_url(),
        REDIS_URL=broker.broker_url,
        GAITWEB_SECRET_KEY=str(settings.SECRET_KEY),
        GAITWEB_WEB_PROCESSES="1",
        GAITWEB_WALKS_PROCESSES="1",
    )
    services = {"worker": ["worker"], **{f"web-{port}": ["web", "--bind", f"127.0.0.1:{port}"] for port in ports}}

    def end(process):
        kill([*psutil.Process(process.pid).children(recursive=True), psutil.Process(process.pid)])
        process.wait()

    def answers(url):
        with suppress(requests.ConnectionError):
            return requests.get(f"{url}/healthz", timeout=PATIENCE_S).ok

    with ExitStack() as running:
        start_broker(running.enter_context(Supervisor(broker)))
        for name, arguments in services.items():
            own = environment | {"GAITWEB_DATA_DIR": str(tmp_path / "machines" / name)}
            running.callback(end, subprocess.Popen([*GAITWEB, "service", *arguments], env=own))
        urls = [f"http://127.0.0.1:{port}" for port in ports]
        wait_until(lambda: all(map(answers, urls)), "both web servers answer")
        yield SimpleNamespace(urls=urls, ports=ports, folder=tmp_path / "machines")


def test_a_patients_whole_record_passes_through_the_bucket(
    machines, seaweed, s3_store, client, owner, site, patient, feet
):
    one, two = machines.urls
    dock, staff = requests.Session(), requests.Session()
    dock.headers["Authorization"] = f"Bearer {tokens.issue_token(site, 'dock', 'Dock')[1]}"
    owner.memberships.update(role="admin")
    client.force_login(owner)
    staff.cookies.update({"sessionid": client.cookies["sessionid"].value, "csrftoken": "a" * 32})
    staff.headers["X-CSRFToken"] = "a" * 32

    def keys():
        found = seaweed.admin.list_objects_v2(Bucket=s3_store.bucket, Prefix=s3_store.prefix)
        return [each["Key"].removeprefix(s3_store.prefix) for each in found.get("Contents", ())]

    def begin(content):
        described = {
            "Upload-Length": str(len(content)),
            "Upload-Metadata": encoded(patient=patient.pk, filename="w.zip"),
        }
        return dock.post(one + UPLOADS, headers=TUS | described).headers["Location"]

    def send(url, offset, content):
        return dock.patch(url, content, headers=TUS | {"Upload-Offset": str(offset), "Content-Type": OCTETS})

    files = {foot: (f"{foot}.csv", content) for foot, content in feet.items()}
    by_form = dock.post(f"{one}/api/v1/sessions/", {"patient": patient.pk}, files=files).json()["id"]

    with ZipFile(zipped := io.BytesIO(), "w") as archive:
        archive.writestr("left_foot.csv", feet["left_foot"])
    content = zipped.getvalue()
    path = begin(content)
    headers = {**dock.headers, **TUS, "Content-Type": OCTETS, "Content-Length": len(content), "Upload-Offset": 0}
    with socket.create_connection(("127.0.0.1", machines.ports[0])) as line:
        head = "".join(f"{name}: {value}\r\n" for name, value in headers.items())
        line.sendall(f"PATCH {path} HTTP/1.1\r\nHost: localhost\r\n{head}\r\n".encode() + content[:50_001])
    wait_until(lambda: dock.head(two + path, headers=TUS).headers["Upload-Offset"] == "50001", "what arrived is kept")
    by_tus = send(two + path, 50_001, content[50_001:]).headers["Gaitweb-Session"]
    send(one + begin(content), 0, content[:10])  # never finished

    stream = dock.post(f"{one}/api/v1/live/", json={"patient": str(patient.pk)}).json()["id"]
    for url, chunk in zip([one, two] * 3, chunks_of(still_rows(6)), strict=True):
        assert dock.post(f"{url}/api/v1/live/{stream}/chunks/", json=chunk).ok
    live = dock.post(f"{one}/api/v1/live/{stream}/finish/", json={}).json()["session"]

    wait_until(lambda: not Session.objects.filter(status__in=["queued", "processing"]).exists(), "all are analysed")
    assert [Session.objects.get(pk=pk).analysis.strides.count() > 5 for pk in (by_form, by_tus)] == [True, True]
    downloads = {
        pk: staff.get(f"{two}/sessions/{pk}/files/{Session.objects.get(pk=pk).files.get().pk}/").content
        for pk in (by_tus, live)
    }
    assert (downloads[by_tus], downloads[live].count(b"\n")) == (content, 601)

    drawn = wait_until(
        lambda: staff.get(f"{two}/sessions/{by_form}/signal/", params=WINDOW).json().get("signals"), "drawn"
    )
    assert [len(each["acc_m_s2"]) > 100 for each in drawn] == [True, True]

    consenting.give(owner, patient.pk, Consent.Purpose.RESEARCH)
    staff.post(f"{one}/exports/cohort/", {"sites": site.pk, "signals": "on"})
    export = wait_until(Export.objects.filter(status="ready").first, "the export is made")
    exported = ZipFile(io.BytesIO(staff.get(f"{two}/exports/{export.pk}/download/").content))
    assert exported.testzip() is None
    assert any(name.endswith("/right_foot.csv") for name in exported.namelist())

    sha256 = hashlib.sha256(content).hexdigest()
    assert {sha256[:2], "parts", "signals", "exports"} <= {key.partition("/")[0] for key in keys()}
    staff.post(f"{two}/patients/{patient.pk}/erase/", {"confirmation": patient.record_number})
    wait_until(lambda: not keys(), "the bucket is empty")
    assert not Session.objects.exists()
    assert [path for path in machines.folder.glob("*/*/**/*") if path.is_file() and "run" not in path.parts] == []
