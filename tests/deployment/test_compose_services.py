"""The services of docker-compose.yml, used through the proxy. One story, because their start takes many seconds."""

import base64
import hashlib
import json
import re
import secrets
import socket
import ssl
from urllib.parse import urlsplit

import pytest
import requests

from tests.deployment.compose import Deployment
from tests.stack_fixtures import wait_until

pytestmark = pytest.mark.slow

PASSWORD = "a long walk by the river"
METRICS_TOKEN = secrets.token_hex(32)
ENROL = """
from gaitweb.clinic import access, enrolment, tokens
site = Site.objects.get()
patient = enrolment.enrol_patient(access.SYSTEM, site, given_name="Sam", family_name="Sample")
print(patient.pk, tokens.issue_token(site, Device.Kind.DOCK, "Dock")[1])
"""


def test_a_new_installation_is_set_up_and_takes_walks_over_https(tmp_path, walk_folder):
    settings = {
        "POSTGRES_PASSWORD": "p@ss/word:#",
        "GAITWEB_SECRET_KEY": secrets.token_hex(32),
        "GAITWEB_METRICS_TOKEN": METRICS_TOKEN,
        "GAITWEB_WEB_PROCESSES": 1,
        "GAITWEB_WALKS_PROCESSES": 1,
    }
    with Deployment(tmp_path, **settings) as deployment:
        deployment.up()
        wait_until(lambda: "certificate obtained" in deployment.log("proxy"), "the proxy has its certificate")
        admin = set_up(deployment)
        enrolled = deployment.run("web", "gaitweb", "shell", "--verbosity=0", "--command", ENROL)
        patient, token = enrolled.stdout.split() or pytest.fail(enrolled.stderr)
        dock = client(deployment, token)
        assert dock.get(f"{deployment.url}/readyz").status_code == 200

        files = {path.stem: (path.name, path.read_bytes()) for path in walk_folder.glob("*_foot.csv")}
        sent = dock.post(f"{deployment.url}/api/v1/sessions/", data={"patient": patient}, files=files)
        assert sent.status_code == 202, sent.text
        walk = f"{deployment.url}/api/v1/sessions/{sent.json()['id']}/"
        wait_until(lambda: dock.get(walk).json()["status"] in ("done", "failed"), "the walk is analysed")
        assert dock.get(walk).json()["summary"]["stride_count"] > 0
        assert "Sample" in admin.get(f"{deployment.url}/sessions/{sent.json()['id']}/").text

        check_a_cut_upload_goes_on(deployment, dock, patient, files["left_foot"][1])
        check_what_is_not_public(deployment)
        check_the_answer_without_a_web_server(deployment, dock, patient)
        for name in deployment.services:
            assert not re.search(f"{patient}|{token}|Sample", deployment.log(name)), name
        for name in ("web", "worker", "scheduler"):
            assert all(json.loads(line)["level"] for line in deployment.log(name).splitlines())


def client(deployment, token=None):
    session = requests.Session()
    session.trust_env, session.verify = False, str(deployment.authority)
    session.headers.update({"Authorization": f"Bearer {token}"} if token else {})
    return session


def set_up(deployment):
    link = deployment.run("web", "gaitweb", "setuplink").stdout.split()[-1]
    assert link.startswith(deployment.url)
    admin = client(deployment)
    csrf = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', admin.get(link).text)[1]
    account = {"email": "admin@clinic.example", "name": "Admin", "password": PASSWORD, "again": PASSWORD}
    form = {"csrfmiddlewaretoken": csrf, "site_name": "A clinic", "time_zone": "Europe/Berlin", **account}
    page = admin.post(link, data=form, headers={"Origin": deployment.url})
    assert "Gaitweb is set up" in page.text
    assert "max-age" in page.headers["Strict-Transport-Security"]
    assert all(cookie.secure for cookie in admin.cookies)
    return admin


def check_a_cut_upload_goes_on(deployment, dock, patient, content):
    """The proxy must pass bytes on as they come, and let the longest note through in its header."""
    fields = {"patient": patient, "filename": "left_foot.csv", "note": "\N{FOOTPRINTS}" * 10_000}
    metadata = ",".join(f"{name} {base64.b64encode(value.encode()).decode()}" for name, value in fields.items())
    tus = {"Tus-Resumable": "1.0.0"}
    opening = {**tus, "Upload-Length": str(len(content)), "Upload-Metadata": metadata}
    opened = dock.post(f"{deployment.url}/api/v1/uploads/", headers=opening)
    assert opened.status_code == 201, opened.text
    address = requests.compat.urljoin(deployment.url, opened.headers["Location"])
    assert address.startswith(deployment.url)

    patch = {**tus, "Content-Type": "application/offset+octet-stream"}
    url = urlsplit(address)
    headers = {**dock.headers, **patch, "Host": url.netloc, "Upload-Offset": 0, "Content-Length": len(content)}
    head = f"PATCH {url.path} HTTP/1.1\r\n" + "".join(f"{name}: {value}\r\n" for name, value in headers.items())
    tls = ssl.create_default_context(cafile=deployment.authority)
    with tls.wrap_socket(socket.create_connection(("127.0.0.1", url.port)), server_hostname="localhost") as line:
        line.sendall(f"{head}\r\n".encode() + content[: len(content) // 2])
        line.shutdown(socket.SHUT_WR)
        while line.recv(4096):  # Closing with anything unread would take back the bytes under way.
            pass

    def finish():
        offset = int(dock.head(address, headers=tus).headers["Upload-Offset"])
        return offset and dock.patch(address, content[offset:], headers={**patch, "Upload-Offset": str(offset)})

    assert wait_until(finish, "the upload goes on from what arrived").headers["Gaitweb-Session"]
    sha256 = hashlib.sha256(content).hexdigest()
    assert (deployment.folder / "data/raw" / sha256[:2] / sha256).read_bytes() == content


def check_what_is_not_public(deployment):
    scraper = client(deployment, METRICS_TOKEN)
    assert scraper.get(f"{deployment.url}/metrics").status_code == 404
    inside = scraper.get(f"http://127.0.0.1:{deployment.ports['8000']}/metrics", headers={"Host": "web:8000"})
    assert "gaitweb_" in inside.text
    plain = scraper.get(f"http://localhost:{deployment.http_port}/patients/", allow_redirects=False)
    assert plain.headers["Location"].startswith("https://localhost")


def check_the_answer_without_a_web_server(deployment, dock, patient):
    deployment.kill("web")
    assert not deployment.is_healthy("web")
    refused = dock.post(f"{deployment.url}/api/v1/sessions/?patient={patient}", data={"patient": patient})
    assert (refused.status_code, refused.json()["status"]) == (503, 503)
    assert int(refused.headers["Retry-After"]) > 0
