"""The benchmark finds tables and lists by itself, so a new one can break it."""

from pathlib import Path

import pytest
import yaml

from benchmarks.scale.cases import all_cases
from benchmarks.scale.network import Size, grow
from gaitweb.api.fhir.capability import capability_statement
from gaitweb.clinic.models import Patient, Site
from gaitweb.results.models import Session, Stride
from tests.api.test_lists import every

pytestmark = pytest.mark.slow


def test_a_grown_network_has_its_size_and_every_row_of_a_copy_stays_at_its_site(app, session, owner):
    grow(Size(sites=2, patients=4, walks=8, strides=120))

    assert [model.objects.count() for model in (Site, Patient, Session, Stride)] == [2, 4, 8, 120]
    patients, walks = every(app, "/api/v1/patients/"), every(app, "/api/v1/sessions/")
    assert len({each["family_name"] for each in patients}) == 2
    assert len({each["summary"]["speed_m_s"] for each in walks}) == 4
    assert {each["session"] for each in every(app, "/api/v1/findings/")} == {each["id"] for each in walks}
    assert len(every(app, "/api/v1/changes/?type=session")) == 4


def test_every_paged_route_is_asked_for():
    openapi = yaml.load((Path(__file__).parents[1] / "docs/openapi.yaml").read_text(), yaml.CSafeLoader)
    asked = {
        case.url.format(patient="{id}", walk="{id}")
        for case in all_cases(openapi, capability_statement(""))
        if case.is_list
    }

    parameters = {path: each.get("get", {}).get("parameters", ()) for path, each in openapi["paths"].items()}
    paged = {path for path, own in parameters.items() if any(each["name"] == "cursor" for each in own)}
    assert asked > paged | {"/fhir/Observation", "/api/v1/metrics/"} > {"/api/v1/changes/"}
