"""The requests of tus 1.0, written out from its specification."""

import base64
import hashlib
import io

from gaitweb.results.models import Session
from tests.clinic_fixtures import stored_path

UPLOADS = "/api/v1/uploads/"
TUS = {"Tus-Resumable": "1.0.0"}
OCTETS = "application/offset+octet-stream"

LENGTH = 200_000
CONTENT = hashlib.shake_128(b"a walk").digest(LENGTH)


def encoded(**fields):
    values = {key: value if isinstance(value, bytes) else str(value).encode() for key, value in fields.items()}
    return ",".join(f"{key} {base64.b64encode(value).decode()}" for key, value in values.items())


def checksum(content, algorithm="sha1"):
    return {"Upload-Checksum": f"{algorithm} {base64.b64encode(hashlib.new(algorithm, content).digest()).decode()}"}


def create(client, length=LENGTH, headers=None, **fields):
    given = {**TUS, "Upload-Length": str(length), "Upload-Metadata": encoded(**fields), **(headers or {})}
    return client.generic("POST", UPLOADS, headers={name: value for name, value in given.items() if value is not None})


def patch(client, url, offset, content, headers=None, method="PATCH", **environ):
    given = {**TUS, "Upload-Offset": str(offset), **(headers or {})}
    return client.generic(method, url, content, OCTETS, headers=given, **{"CONTENT_TYPE": OCTETS, **environ})


def head(client, url):
    return client.head(url, headers=TUS)


def offset_of(client, url):
    return int(head(client, url)["Upload-Offset"])


def stored(session_id):
    return stored_path(Session.objects.get(pk=session_id).files.get().sha256).read_bytes()


def part_bytes(raw_store):
    return sum(part.stat().st_size for part in raw_store.glob("parts/*/*"))


class Line(io.BytesIO):
    """A connection on which `event` happens once, when `at` bytes have arrived."""

    def __init__(self, content, at, event):
        super().__init__(content)
        self.at, self.event = at, event

    def read(self, size):
        if self.event and self.tell() == self.at:
            event, self.event = self.event, None
            event()
        return super().read(min(size, self.at - self.tell()) if self.event else size)


def patch_over(line, client, url, headers=None):
    """All of `CONTENT` is promised, and `line` brings what it does."""
    return patch(client, url, 0, CONTENT, headers, **{"wsgi.input": line})
