"""The store as a bucket of S3-compatible storage, in which each key is an object below the prefix."""

import io
import logging
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import IO, Any

from botocore.exceptions import ClientError

from gaitweb.results.store import s3_writing, scratch
from gaitweb.results.store.backend import ABANDONED_AFTER_S, Draft, Entry
from gaitweb.results.store.s3_client import client, code_of, outages
from gaitweb.results.store.s3_reading import Reader
from gaitweb.store_address import StoreAddress

logger = logging.getLogger(__name__)

DELETES_AT_A_TIME = 4

_PROBE = "incoming/ready"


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

    @outages()
    def delete(self, key: str) -> None:
        answer = client(self.address).delete_object(Bucket=self.address.bucket, Key=self.address.prefix + key)
        if answer.get("DeleteMarker"):
            _warn_of_versions()

    def delete_folder(self, folder: str) -> None:
        """One request a key: that for many needs a checksum, and servers differ in which they take."""
        with ThreadPoolExecutor(DELETES_AT_A_TIME) as pool:
            list(pool.map(self.delete, [entry.key for entry in self.entries(folder)]))

    def local_path(self, key: str) -> None:
        return None

    def scratch_file(self) -> IO[bytes]:
        return scratch.unnamed_file()

    def check(self) -> None:
        with self.draft() as draft:
            draft.file.write(b"ready")
            draft.stage(_PROBE)
            draft.publish()
        self.delete(_PROBE)

    @outages()
    def clear_abandoned(self) -> None:
        for page in self._pages("list_multipart_uploads", Prefix=self.address.prefix):
            for upload in page.get("Uploads", ()):
                try:
                    self._abort_if_idle(upload)
                except ClientError as error:
                    if code_of(error) != "NoSuchUpload":
                        raise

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


@cache
def _warn_of_versions() -> None:
    logger.warning(
        "The store's bucket keeps versions, so erased files stay in it. "
        "Give it a lifecycle rule that expires versions which are not current: see docs/storage.md."
    )
