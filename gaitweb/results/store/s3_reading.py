"""An object as a stream that can seek."""

import errno
import hashlib
import io
from typing import Any

from botocore.exceptions import BotoCoreError, ClientError, IncompleteReadError, ReadTimeoutError
from urllib3.exceptions import HTTPError

from gaitweb.results.store.errors import DamagedFileError
from gaitweb.results.store.s3_client import client, code_of, outages
from gaitweb.store_address import StoreAddress

# Asked for at a time, and not held in memory. So an object that is deleted cannot be read on for long.
RANGE_BYTES = 16 << 20


class Reader(io.RawIOBase):
    """It goes on where it was when a connection breaks, as one does that a slow download leaves idle."""

    def __init__(self, address: StoreAddress, key: str, start: int = 0, range_bytes: int | None = None) -> None:
        self._address, self._key, self._range_bytes = address, key, range_bytes or RANGE_BYTES
        self._body: Any = None
        self._position = self._body_at = self._body_end = start
        self._digest, self._digest_at = hashlib.sha256(), 0
        with outages():
            self._size, self._sha256 = self._ask()

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self._size)[whence]
        return self._position

    def readinto(self, buffer: Any) -> int:
        if self._position >= self._size or not len(buffer):
            return 0
        with outages():
            try:
                block = self._next(len(buffer))
            except ReadTimeoutError:
                raise
            except BotoCoreError:
                self._drop()
                block = self._next(len(buffer))
        self._check(block)
        buffer[: len(block)] = block
        self._position = self._body_at = self._position + len(block)
        return len(block)

    def close(self) -> None:
        self._drop()
        super().close()

    def _next(self, count: int) -> bytes:
        if not (self._body and self._position == self._body_at < self._body_end):
            self._ask()
        try:
            block: bytes = self._body.read(count) if self._body else b""
        except HTTPError:  # The library passes on a fault of TLS as it is.
            block = b""
        if not block:
            raise IncompleteReadError(actual_bytes=self._position, expected_bytes=self._size)
        return block

    def _check(self, block: bytes) -> None:
        """Before the last block is given, so that whoever reads a damaged object never has all of it."""
        if self._sha256 and self._digest_at == self._position:
            self._digest.update(block)
            self._digest_at += len(block)
            if self._digest_at == self._size and self._digest.hexdigest() != self._sha256:
                raise DamagedFileError("A stored file no longer has its SHA-256.")

    def _ask(self) -> tuple[int, str | None]:
        """For the range that begins here. Returns the whole object's size, and the hash that was stored with it."""
        self._drop()
        s3, address = client(self._address), self._address
        wanted = f"bytes={self._position}-{self._position + self._range_bytes - 1}"
        try:
            answer = s3.get_object(Bucket=address.bucket, Key=address.prefix + self._key, Range=wanted)
        except ClientError as error:
            if code_of(error) == "InvalidRange":
                return 0, None
            if code_of(error) != "NoSuchKey":
                raise
            # Some servers say the same when the whole bucket is missing.
            s3.list_objects_v2(Bucket=address.bucket, Prefix=address.prefix + self._key, MaxKeys=1)
            raise FileNotFoundError(errno.ENOENT, "The bucket has no such key") from None
        self._body, self._body_at = answer["Body"], self._position
        self._body_end = self._position + answer["ContentLength"]
        size = answer.get("ContentRange", "").partition("/")[2] or self._body_end
        return int(size), {name.lower(): value for name, value in answer["Metadata"].items()}.get("sha256")

    def _drop(self) -> None:
        if self._body:
            self._body.close()
        self._body = None
