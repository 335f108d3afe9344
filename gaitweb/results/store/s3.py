"""The store as a bucket of S3-compatible storage, in which each key is an object below the prefix."""

import errno
import io
import logging
import secrets
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import IO, Any

from botocore.exceptions import ClientError

from gaitweb.results.store import s3_writing, scratch
from gaitweb.results.store.backend import ABANDONED_AFTER_S, Draft, Entry
from gaitweb.results.store.errors import UnavailableError
from gaitweb.results.store.s3_client import client, code_of, outages
from gaitweb.results.store.s3_reading import Reader
from gaitweb.store_address import StoreAddress

logger = logging.getLogger(__name__)

DELETES_AT_A_TIME = 4

_PROBE = "incoming/ready"
_NOTICES = "deleting"


@dataclass(frozen=True)
class S3:
    address: StoreAddress

    @contextmanager
    def draft(self) -> Iterator[Draft]:
        with self.scratch_file() as file:
            draft = s3_writing.Draft(self.address, file)
            try:
                yield draft
            finally:
                draft.discard()

    def open(self, key: str) -> IO[bytes]:
        return io.BufferedReader(Reader(self.address, key))

    def read(self, key: str, start: int, count: int) -> bytes:
        with io.BufferedReader(Reader(self.address, key, start, count), buffer_size=1) as stretch:
            return stretch.read(count)

    def entries(self, folder: str) -> Iterator[Entry]:
        for page in self._pages("list_objects_v2", Prefix=f"{self.address.prefix}{folder}/"):
            for each in page.get("Contents", ()):
                if not each["Key"].endswith("/"):
                    key = each["Key"].removeprefix(self.address.prefix)
                    yield Entry(key, each["Size"], each["LastModified"].timestamp())

    def names(self, folder: str) -> list[str]:
        above, found = self.address.prefix + f"{folder}/".lstrip("/"), []
        for page in self._pages("list_objects_v2", Prefix=above, Delimiter="/"):
            found += [each["Key"] for each in page.get("Contents", ())]
            found += [each["Prefix"] for each in page.get("CommonPrefixes", ())]
        return [name for key in found if (name := key.removeprefix(above).rstrip("/"))]

    def delete(self, key: str) -> None:
        self._delete(key)

    def delete_raw(self, key: str, require_lock: Callable[[], None]) -> None:
        """A request that got no answer can take effect after the lock has ended, so a notice outlasts the lock."""
        notice = f"{_notices_of(key)}{secrets.token_hex(4)}"
        self._write(notice, b"deleting")
        require_lock()
        if not self._delete(key)["ResponseMetadata"].get("RetryAttempts"):
            self.delete(notice)

    def require_no_late_delete(self, key: str) -> None:
        pages = self._pages("list_objects_v2", Prefix=self.address.prefix + _notices_of(key))
        if any(page.get("Contents") for page in pages):
            cause = "The store's S3 server did not answer a delete of the same bytes. It takes them again in an hour."
            raise UnavailableError(errno.EAGAIN, cause)

    def delete_folder(self, folder: str) -> None:
        """One request a key: that for many needs a checksum, and servers differ in which they take."""
        with ThreadPoolExecutor(DELETES_AT_A_TIME) as pool:
            list(pool.map(self.delete, [entry.key for entry in self.entries(folder)]))

    def local_path(self, key: str) -> None:
        return None

    def scratch_file(self) -> IO[bytes]:
        return scratch.unnamed_file()

    def check(self) -> None:
        self._write(_PROBE, b"ready")
        self.delete(_PROBE)

    @outages()
    def clear_abandoned(self) -> None:
        for notice in list(self.entries(_NOTICES)):
            if time.time() - notice.written_s > ABANDONED_AFTER_S:
                self.delete(notice.key)
        for page in self._pages("list_multipart_uploads", Prefix=self.address.prefix):
            for upload in page.get("Uploads", ()):
                try:
                    self._abort_if_idle(upload)
                except ClientError as error:
                    if code_of(error) != "NoSuchUpload":
                        raise

    def _write(self, key: str, content: bytes) -> None:
        with self.draft() as draft:
            draft.file.write(content)
            draft.stage(key)
            draft.publish()

    @outages()
    def _delete(self, key: str) -> Any:
        answer = client(self.address).delete_object(Bucket=self.address.bucket, Key=self.address.prefix + key)
        if answer.get("DeleteMarker"):
            _warn_of_versions()
        return answer

    def _abort_if_idle(self, upload: dict[str, Any]) -> None:
        s3 = client(self.address)
        which = {"Bucket": self.address.bucket, "Key": upload["Key"], "UploadId": upload["UploadId"]}
        parts = (part for page in s3.get_paginator("list_parts").paginate(**which) for part in page.get("Parts", ()))
        # Not every server says when an upload began.
        times = [at for at in (upload.get("Initiated"), *(part["LastModified"] for part in parts)) if at]
        if times and time.time() - max(times).timestamp() > ABANDONED_AFTER_S:
            s3.abort_multipart_upload(**which)

    def _pages(self, operation: str, **arguments: str) -> Iterator[dict[str, Any]]:
        with outages():
            yield from client(self.address).get_paginator(operation).paginate(Bucket=self.address.bucket, **arguments)


def _notices_of(key: str) -> str:
    """With too little of the hash to show that an erased file was here."""
    return f"{_NOTICES}/{key.rpartition('/')[2][:7]}-"


@cache
def _warn_of_versions() -> None:
    logger.warning(
        "The store's bucket keeps versions, so erased files stay in it. "
        "Give it a lifecycle rule that expires versions which are not current: see docs/storage.md."
    )
