"""Talking to an S3 server: a client that gives up quickly, and its errors as the store's own."""

import errno
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import boto3
from botocore import exceptions
from botocore.config import Config
from botocore.parsers import ResponseParserError

from gaitweb.results.store.backend import BLOCK_BYTES
from gaitweb.results.store.errors import UnavailableError
from gaitweb.store_address import StoreAddress

# How long the server may be silent. A transfer that moves may take any time.
SILENCE_S = 6.0
# Some servers are silent while they join the parts of a large object.
JOINING_SILENCE_S = 120.0
ATTEMPTS = 3

_CAUSES = {
    "NoSuchBucket": "it has no such bucket. Make the bucket, or correct GAITWEB_STORE_URL",
    "InvalidAccessKeyId": "it does not know the key. Correct AWS_ACCESS_KEY_ID",
    "SignatureDoesNotMatch": "the secret is wrong. Correct AWS_SECRET_ACCESS_KEY",
    "AccessDenied": "the key may not do this. Check that the bucket exists, and the key's rights to it",
    "ExpiredToken": "AWS_SESSION_TOKEN has expired",
    "RequestTimeTooSkewed": "this machine's clock is too far from the server's. Set it",
    "AuthorizationHeaderMalformed": "the bucket is in another region. Correct AWS_DEFAULT_REGION",
    "PermanentRedirect": "the bucket is in another region. Correct AWS_DEFAULT_REGION",
    "BadDigest": "bytes were damaged on their way to it",
}


def client(address: StoreAddress, *, joining: bool = False) -> Any:
    """This process's own, since a forked child must not speak over its parent's connections. Threads can share it."""
    quick, patient = _clients(address, SILENCE_S, os.getpid())
    return patient if joining else quick


@contextmanager
def outages() -> Iterator[None]:
    """The library's own messages are dropped, since they can quote a key's id or a signature."""
    try:
        yield
    except exceptions.ClientError as error:
        code = code_of(error)
        raise _unavailable(_CAUSES.get(code) or f"it answers {code if code.isalnum() else 'with an error'}") from None
    except (exceptions.NoCredentialsError, exceptions.CredentialRetrievalError):
        raise _unavailable("this machine has no role. Give it one, or set AWS_ACCESS_KEY_ID") from None
    except exceptions.SSLError:
        raise _unavailable("TLS fails. Check AWS_ENDPOINT_URL, and name a private CA in AWS_CA_BUNDLE") from None
    except (exceptions.ConnectionError, exceptions.HTTPClientError, exceptions.IncompleteReadError):
        raise _unavailable("it does not answer. Check the server and AWS_ENDPOINT_URL") from None
    except (exceptions.BotoCoreError, ResponseParserError) as error:
        raise _unavailable(f"{type(error).__name__}. Check that AWS_ENDPOINT_URL names an S3 server") from None


def code_of(error: exceptions.ClientError) -> str:
    return str(error.response.get("Error", {}).get("Code"))[:60]


def _unavailable(cause: str) -> UnavailableError:
    return UnavailableError(errno.EIO, f"The store's S3 server cannot be used: {cause}.")


@lru_cache(8)
def _clients(address: StoreAddress, silence_s: float, pid: int) -> tuple[Any, Any]:
    """Of one session, since each session loads its own description of S3."""
    session = boto3.Session(address.key_id, address.secret, address.token, address.region)
    if session.get_credentials() is None:
        raise exceptions.NoCredentialsError  # A client made now would never look for the role again.
    return _client(session, address, silence_s), _client(session, address, JOINING_SILENCE_S)


def _client(session: Any, address: StoreAddress, silence_s: float) -> Any:
    config = Config(
        connect_timeout=SILENCE_S,
        read_timeout=silence_s,
        retries={"mode": "standard", "total_max_attempts": ATTEMPTS},
        max_pool_connections=32,
        signature_version="s3v4",
        # Many servers refuse the library's own checksums. Content-MD5, which all know, is sent in their place.
        request_checksum_calculation="when_required",
        response_checksum_validation="when_required",
        s3={"addressing_style": "path" if address.endpoint else "auto"},
        # With "auto", which a user's ~/.aws may ask for, the library would ask the instance metadata address.
        defaults_mode="legacy",
        ignore_configured_endpoint_urls=True,
    )
    made = session.client("s3", endpoint_url=address.endpoint, config=config)
    made.meta.events.register("before-call.s3", _note_start)
    made.meta.events.register("before-sign.s3", _send_small_bodies_unasked)
    made.meta.events.register_first("needs-retry.s3", _wait_only_once)
    return made


def _note_start(context: dict[str, Any], **_: Any) -> None:
    context["began_s"] = time.monotonic()


def _send_small_bodies_unasked(request: Any, **_: Any) -> None:
    """It saves a round trip. A large body waits for leave, so that a refusal is heard and not lost in the sending."""
    if int(request.headers.get("Content-Length", 0)) < BLOCK_BYTES:
        del request.headers["Expect"]


def _wait_only_once(request_dict: dict[str, Any], caught_exception: Exception | None, **_: Any) -> None:
    """A refused or dropped connection is tried again, but a server that hangs is not waited for thrice."""
    if caught_exception and time.monotonic() - request_dict["context"]["began_s"] >= SILENCE_S:
        raise caught_exception
