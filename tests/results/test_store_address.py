import os
import subprocess
import sys

import pytest
from django.core.exceptions import ImproperlyConfigured

from gaitweb.store_address import store_address
from tests.stack_fixtures import users_environment

GOOD = {"GAITWEB_STORE_URL": "s3://walks/site/a/", "AWS_ACCESS_KEY_ID": "id", "AWS_SECRET_ACCESS_KEY": "hush"}


@pytest.fixture
def address(monkeypatch):
    def read(machine_role=False, **changes):
        monkeypatch.setattr(os, "environ", GOOD | changes)
        return store_address(machine_role=machine_role)

    return read


@pytest.mark.parametrize(("url", "prefix"), [("s3://walks", ""), ("s3://walks/", ""), ("s3://walks/a/b", "a/b/")])
def test_url_names_a_bucket_and_a_prefix(address, url, prefix):
    found = address(GAITWEB_STORE_URL=url, AWS_ENDPOINT_URL="")
    assert (found.bucket, found.prefix, found.endpoint) == ("walks", prefix, None)
    assert address(GAITWEB_STORE_URL="") is None


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("GAITWEB_STORE_URL", url) for url in ("s3://", "walks", "https://s3.example.org/walks", "s3://Walks")),
        *(("GAITWEB_STORE_URL", f"s3://{rest}") for rest in ("id:hush@walks", "walks/../a", "walks//a", "walks?a=b")),
        *(("AWS_ENDPOINT_URL", url) for url in ("s3.example.org", "https://id:hush@s3.example.org", "http://a:b")),
        ("AWS_DEFAULT_REGION", "eu west"),
        ("AWS_SECRET_ACCESS_KEY", ""),
    ],
)
def test_bad_setting_is_refused_by_its_name_and_not_quoted(address, name, value):
    with pytest.raises(ImproperlyConfigured, match=name) as raised:
        address(**{name: value})
    assert "hush" not in str(raised.value)


def test_machines_own_role_has_to_be_asked_for(address):
    keyless = {"AWS_ACCESS_KEY_ID": "", "AWS_SECRET_ACCESS_KEY": ""}
    with pytest.raises(ImproperlyConfigured, match="GAITWEB_STORE_MACHINE_ROLE"):
        address(**keyless)
    assert address(machine_role=True, **keyless).key_id is None


@pytest.mark.slow
def test_store_on_disk_does_not_load_boto3(tmp_path):
    code = (
        "import sys, gaitweb.wsgi, gaitweb.urls, uploads.dock.command; from gaitweb.results import store; "
        "store.check(); sys.exit('botocore' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], env=users_environment(GAITWEB_DATA_DIR=str(tmp_path)), check=True)
