"""Where GAITWEB_STORE_URL and the AWS_ variables say that the store is. No message repeats their values."""

import os
import re
from dataclasses import dataclass, field

from django.core.exceptions import ImproperlyConfigured

_URL = re.compile(r"s3://([a-z0-9][a-z0-9.-]{1,61}[a-z0-9])((?:/(?!\.+(?:/|$))[A-Za-z0-9_.=-]+)*)/?")
_ENDPOINT = re.compile(r"https?://([A-Za-z0-9][A-Za-z0-9.-]*|\[[0-9A-Fa-f:]+\])(:\d{1,5})?(/[A-Za-z0-9_./-]*)?")
MAX_URL_CHARACTERS = 500


@dataclass(frozen=True)
class StoreAddress:
    """Without a key, the machine's own role is used."""

    bucket: str
    prefix: str  # empty, or with a slash at its end
    endpoint: str | None
    region: str
    key_id: str | None = field(repr=False)
    secret: str | None = field(repr=False)
    token: str | None = field(default=None, repr=False)


def store_address(*, machine_role: bool) -> StoreAddress | None:
    """None for a store in the data folder."""
    if not (url := _given("GAITWEB_STORE_URL")):
        return None
    if len(url) > MAX_URL_CHARACTERS or not (parts := _URL.fullmatch(url)):
        raise ImproperlyConfigured(
            "GAITWEB_STORE_URL must be like s3://BUCKET or s3://BUCKET/PREFIX, with a bucket's name in lower case, and "
            "a prefix of letters, digits and _.=-/. The server goes in AWS_ENDPOINT_URL, and the key in "
            "AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY. Unset it to keep the store in the data folder."
        )
    endpoint = _given("AWS_ENDPOINT_URL_S3") or _given("AWS_ENDPOINT_URL")
    if endpoint and not _ENDPOINT.fullmatch(endpoint):
        raise ImproperlyConfigured("AWS_ENDPOINT_URL must be like https://s3.example.org:9000. Unset it for Amazon S3.")
    region = _given("AWS_DEFAULT_REGION") or _given("AWS_REGION") or "us-east-1"
    if not re.fullmatch(r"[A-Za-z0-9]+(-[A-Za-z0-9]+)*", region):
        raise ImproperlyConfigured("AWS_DEFAULT_REGION must be a name like eu-west-1.")
    key_id, secret = _given("AWS_ACCESS_KEY_ID"), _given("AWS_SECRET_ACCESS_KEY")
    if not (key_id and secret) and (key_id or secret or not machine_role):
        raise ImproperlyConfigured(
            "GAITWEB_STORE_URL needs both AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY. "
            "To use this machine's or container's own role, unset both and set GAITWEB_STORE_MACHINE_ROLE=true."
        )
    prefix = f"{parts[2][1:]}/" if parts[2] else ""
    return StoreAddress(parts[1], prefix, endpoint, region, key_id, secret, _given("AWS_SESSION_TOKEN"))


def _given(name: str) -> str | None:
    return os.environ.get(name, "").strip() or None
