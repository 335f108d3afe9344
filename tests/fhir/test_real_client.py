"""fhirclient against a real server, over real analyses of every set-up."""

from typing import get_args

import pytest
from fhirclient.models.codesystem import CodeSystem
from fhirclient.models.device import Device
from fhirclient.models.diagnosticreport import DiagnosticReport
from fhirclient.models.observation import Observation
from fhirclient.models.patient import Patient
from fhirclient.server import FHIRServer
from ucumvert import get_ucum_parser, parse_ucum

import analysis
from analysis.clinical.catalogue import CATALOGUE
from analysis.recording import PLACEMENTS
from analysis.report import Setup
from analysis.simulator import Freeze, Gait, Straight, Turn, Walk, simulate
from tests.fhir.answers import components, elements

pytestmark = pytest.mark.slow

SHANKS = ("left_shank", "right_shank")
WORN = [PLACEMENTS, ("left_foot",), SHANKS, (*SHANKS, "lower_back"), ("lower_back",), ("left_thigh", "right_thigh")]


@pytest.fixture
def reports(make_session, tmp_path):
    """Each walk's report, by its id."""
    route = (Straight(24), Turn(180, steps=5), Freeze(4), Straight(24))
    folder = simulate(Walk(gait=Gait(stride_length_m=0.8), route=route).wearing(*PLACEMENTS)).write(tmp_path / "walk")
    recordings = [analysis.read({place: folder / f"{place}.csv" for place in places}) for places in WORN]
    made = [analysis.analyze(recording, height_m=1.7) for recording in recordings]
    made.append(analysis.analyze(recordings[0], cues=[analysis.Cue(20, 60, 100)]))
    assert {report.setup for report in made} == set(get_args(Setup))
    return {str(make_session(report).pk): report for report in made}


@pytest.fixture
def server(live_server):
    server = FHIRServer(None, f"{live_server.url}/fhir")
    with server.session:
        yield server


def test_a_strict_client_reads_all_and_finds_the_analyses_own_numbers(server, app, reports, patient):
    assert server.capabilityStatement.fhirVersion == "4.0.1"
    terms = {
        system.url: {term.code: term.display for term in system.concept}
        for system in CodeSystem.where({}).perform_resources_iter(server)
    }
    server.session.headers["Authorization"] = f"Bearer {app.token}"
    hers = {"patient": str(patient.pk)}
    searches = {
        Patient: {},
        Device: hers | {"_count": "2"},
        DiagnosticReport: hers | {"_count": "2"},
        Observation: hers,
    }

    listed = [each for kind, query in searches.items() for each in kind.where(query).perform_resources_iter(server)]

    resources = {each.relativePath(): each.as_json() for each in listed}
    assert len(resources) == len(listed)
    inner = [element for element in elements(list(resources.values())) if isinstance(element, dict)]
    assert {element["reference"] for element in inner if "reference" in element} == {
        path for path in resources if not path.startswith("DiagnosticReport")
    }
    for path in list(resources)[::12]:
        assert server.request_json(path) == resources[path]
    for coding in (element for element in inner if element.get("system", "").startswith("urn:gaitweb")):
        assert "value" in coding or terms[coding["system"]][coding["code"]] == coding["display"]
    parser = get_ucum_parser()
    for unit in {element["code"] for element in inner if "unit" in element}:
        parse_ucum(unit, parser)

    sent = {}
    for each in (each for each in resources.values() if each["resourceType"] == "Observation"):
        walk, key = each["id"][:36], each["code"]["coding"][-1]["code"]
        values = components(each) | {"both": each.get("valueQuantity", {}).get("value")}
        sent |= {(walk, key, side): values[side] for side in ("both", "left", "right") if values.get(side) is not None}
    assert sent == {
        (walk, measure.key, measure.side): measure.value
        for walk, report in reports.items()
        for measure in report.metrics
        if measure.value is not None
    }
    assert max(len(f"{patient.pk}.{key}") for key in CATALOGUE) <= 64
