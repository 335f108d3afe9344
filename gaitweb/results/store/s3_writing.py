"""Sending a file of this machine to a bucket, in constant memory. The server checks each request against its MD5."""

import base64
import hashlib
import io
import os
from contextlib import suppress
from functools import partial
from typing import IO, Any

from gaitweb.results.store.errors import UnavailableError
from gaitweb.results.store.s3_client import client, outages
from gaitweb.store_address import StoreAddress

# Above a part of a resumable upload, which so takes one request.
PART_BYTES = 16 << 20
MAX_PARTS = 10_000  # S3's own limit


class Draft:
    """A large file is staged as a multipart upload. A small one is sent only when it is published."""

    def __init__(self, address: StoreAddress, file: IO[bytes]) -> None:
        self.file, self._address = file, address
        self._upload_id: str | None = None
        self._parts: list[dict[str, Any]] = []

    @outages()
    def stage(self, key: str, sha256: str | None = None) -> None:
        self.file.flush()
        self._size = os.fstat(self.file.fileno()).st_size
        self._object = {"Bucket": self._address.bucket, "Key": self._address.prefix + key}
        self._metadata = {"sha256": sha256} if sha256 else {}
        if self._size <= PART_BYTES:
            return
        s3, part_bytes = client(self._address), max(PART_BYTES, self._size // MAX_PARTS + 1)
        self._upload_id = s3.create_multipart_upload(**self._object, Metadata=self._metadata)["UploadId"]
        for number, start in enumerate(range(0, self._size, part_bytes), 1):
            body = self._body(start, min(part_bytes, self._size - start))
            sent = s3.upload_part(**self._object, UploadId=self._upload_id, PartNumber=number, **body)
            self._parts.append({"PartNumber": number, "ETag": sent["ETag"]})

    @outages()
    def publish(self) -> None:
        if self._upload_id is None:
            client(self._address).put_object(**self._object, Metadata=self._metadata, **self._body(0, self._size))
            return
        client(self._address, joining=True).complete_multipart_upload(
            **self._object, UploadId=self._upload_id, MultipartUpload={"Parts": self._parts}
        )
        self._upload_id = None

    def discard(self) -> None:
        """Never fails: the sweep finds what is left."""
        if self._upload_id:
            with suppress(UnavailableError), outages():
                client(self._address).abort_multipart_upload(**self._object, UploadId=self._upload_id)

    def _body(self, start: int, size: int) -> dict[str, Any]:
        stretch: Any = _Stretch(self.file.fileno(), start, size)
        md5 = hashlib.file_digest(stretch, partial(hashlib.md5, usedforsecurity=False)).digest()
        stretch.seek(0)
        return {"Body": stretch, "ContentLength": size, "ContentMD5": base64.b64encode(md5).decode()}


class _Stretch(io.RawIOBase):
    """Some of a file, as if it were all."""

    def __init__(self, handle: int, start: int, size: int) -> None:
        self._handle, self._start, self._size, self._position = handle, start, size, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self._size)[whence]
        return self._position

    def readinto(self, buffer: Any) -> int:
        block = os.pread(self._handle, min(len(buffer), self._size - self._position), self._start + self._position)
        buffer[: len(block)] = block
        self._position += len(block)
        return len(block)
