"""A real S3 server, SeaweedFS, on loopback."""

import itertools

import pytest

from benchmarks.seaweed import Seaweed
from tests.programs import program

_prefixes = (f"gait/test-{number}/" for number in itertools.count())


@pytest.fixture(scope="session")
def seaweed(tmp_path_factory):
    with Seaweed(program("weed", "seaweedfs from conda-forge"), tmp_path_factory.mktemp("seaweed")) as server:
        yield server


@pytest.fixture
def s3_store(seaweed, settings, monkeypatch):
    """An empty store in the settings. For another process, `seaweed.environment(s3_store.prefix)` names it."""
    monkeypatch.setattr("gaitweb.results.store.s3_client.SILENCE_S", 60)  # for a busy machine
    settings.STORE_ADDRESS = seaweed.address(next(_prefixes))
    return settings.STORE_ADDRESS


@pytest.fixture(params=["disk", pytest.param("s3", marks=pytest.mark.slow)])
def either_store(request, raw_store):
    from gaitweb.results import store

    if request.param == "s3":
        request.getfixturevalue("s3_store")
    return store.current()
