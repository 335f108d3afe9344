"""Compose's own reading of docker-compose.yml and .env.example."""

import json

import pytest

from tests.deployment.compose import resolve

pytestmark = pytest.mark.slow

SECRETS = {"POSTGRES_PASSWORD": "for-postgres", "GAITWEB_SECRET_KEY": "for-gaitweb"}


@pytest.mark.parametrize("left_out", SECRETS)
def test_a_secret_left_empty_is_refused_by_name(tmp_path, left_out):
    resolved = resolve(tmp_path, **{**SECRETS, left_out: ""})
    assert resolved.returncode != 0
    assert left_out in resolved.stderr


def test_only_the_proxy_can_be_reached_from_outside_and_it_is_told_no_secret(tmp_path):
    services = json.loads(resolve(tmp_path, **SECRETS).stdout)["services"]
    assert [name for name, service in services.items() if "ports" in service] == ["proxy"]
    assert not set(SECRETS.values()) & set(services["proxy"]["environment"].values())


def test_every_service_that_stays_up_has_a_health_check(tmp_path):
    services = json.loads(resolve(tmp_path, **SECRETS).stdout)["services"]
    assert [name for name, service in services.items() if "healthcheck" not in service] == ["migrate"]


def test_any_setting_in_the_env_file_reaches_gaitweb(tmp_path):
    settings = {"GAITWEB_IDLE_MINUTES": "5", "DATABASE_URL": "postgresql://db.example/gait"}
    services = json.loads(resolve(tmp_path, **SECRETS, **settings).stdout)["services"]
    for name in ("migrate", "web", "worker", "scheduler"):
        assert settings.items() <= services[name]["environment"].items()
