"""What a receiver can tell of a number."""

import json
import re
from datetime import UTC, datetime
from pathlib import Path
from typing import get_args

import pytest

from analysis.clinical.catalogue import CATALOGUE
from analysis.cues import HAS_CUE
from analysis.recording import Notice
from analysis.report import Measure, Pendulum, Setup
from gaitweb.api.fhir import codes
from gaitweb.care.models import SignOff, Verdict
from gaitweb.results.reports import save_report
from tests.clinic_fixtures import SHORT_STRIDES, make_back_report, make_report
from tests.fhir.answers import TYPES, code, components, found, ids, observation, parsed, refused, report
from uploads import corrections
from uploads.intake import Details


def having(*metrics, **changes):
    return make_report(metrics=tuple(Measure(*each) for each in metrics), **changes)


def test_an_observation_has_the_value_its_sides_and_the_conditions_of_the_walk(app, make_session, patient):
    metrics = [("speed_m_s", "both", 1.0, 12, 0.1, 0.95, 1.05), ("speed_m_s", "left", 0.9), ("speed_m_s", "right", 1.1)]
    dose = datetime(2025, 3, 4, 5, tzinfo=UTC)
    walk = make_session(having(*metrics, protocol="10m"), medication_state="off", walking_aid="Cane", last_dose_at=dose)

    (speed,) = found(app, "Observation?code=http://snomed.info/sct|724237005")

    in_m_s = {"unit": "m/s", "system": "http://unitsofmeasure.org", "code": "m/s"}
    assert speed["valueQuantity"] == {"value": 1.0, **in_m_s}
    assert (speed["id"], speed["status"]) == (f"{walk.pk}.speed-m-s", "final")
    assert (speed["subject"], speed["effectiveDateTime"]) == (
        {"reference": f"Patient/{patient.pk}"},
        "2025-03-04T11:30:00+03:00",
    )
    assert (code(speed["method"]), code(speed["bodySite"])) == ("feet", "both")
    assert components(speed) == {
        "left": 0.9, "right": 1.1, "sample-size": 12,
        "confidence-interval": {"low": {"value": 0.95, **in_m_s}, "high": {"value": 1.05, **in_m_s}},
        "protocol": "10m", "medication-state": "off", "last-dose": "2025-03-04T08:00:00+03:00", "walking-aid": "cane",
        "cueing": "none", "time-estimated": False, "reliable": True,
    }  # fmt: skip
    assert speed["note"] == [{"text": "10 m walk, foot sensors. Medication state: off. Walking aid: Cane."}]


def test_unknown_is_absent_and_zero_is_zero(app, make_session):
    walk = make_session(having(("speed_m_s", "both", None), ("freeze_count", "both", 0)))
    make_session(None, status="failed")

    (freezes,) = found(app, "Observation")

    assert json.dumps([freezes["valueQuantity"][name] for name in ("value", "code")]) == '[0, "{freezes}"]'
    assert components(freezes)["medication-state"] is None
    assert ids(app, "DiagnosticReport") == [str(walk.pk)]
    refused(app.get(f"/fhir/Observation/{walk.pk}.speed-m-s"), 404, "not-found")


def test_a_value_of_one_side_says_so(app, make_session):
    one_foot = [("speed_m_s", "both", 0.9), ("speed_m_s", "left", 0.9), ("speed_m_s", "right", None)]
    walk = make_session(having(*one_foot, ("knee_range_deg", "right", 50), ("distance_m", "both", 20)))

    speed, knee, distance = (observation(app, walk, key) for key in ("speed_m_s", "knee_range_deg", "distance_m"))

    assert (code(speed["bodySite"]), code(knee["bodySite"]), "bodySite" in distance) == ("left", "right", False)
    assert "Only the left side" in speed["note"][0]["text"]
    assert ("valueQuantity" in knee, code(knee["dataAbsentReason"]), components(knee)["right"]) == (
        False,
        "unknown",
        50,
    )


def test_lengths_from_the_lower_back_say_whether_they_are_calibrated(app, make_session):
    before = make_session(make_back_report())
    after = make_session(make_back_report(Pendulum(1.1, True, 0.88, "height_m", 14, 6.7)))

    assert [components(observation(app, walk))["calibrated"] for walk in (before, after)] == [False, True]
    assert "calibrated" not in components(observation(app, before, "cadence_steps_min"))
    assert ["not calibrated" in observation(app, walk)["note"][0]["text"] for walk in (before, after)] == [True, False]
    assert "not calibrated" in report(app, before)["conclusion"]


def test_a_cue_an_estimated_time_and_a_poor_signal_are_told(app, make_session):
    metrics = ("speed_m_s", "both", 1.0), ("freeze_count", "both", 2)
    cued = make_session(having(*metrics, warnings=(Notice(HAS_CUE, "A metronome sounded."),)))
    poor = make_session(having(*metrics, warnings=(Notice("poor_signal", "Poor."),)), recorded_at_source="upload")

    assert [components(observation(app, cued, key))["cueing"] for key, *_ in metrics] == ["left-out", "included"]
    assert [components(observation(app, poor))[name] for name in ("time-estimated", "reliable")] == [True, False]
    for words in ("an estimate", "no reliable evidence"):
        assert words in observation(app, poor)["note"][0]["text"]
        assert words in report(app, poor)["conclusion"]


def test_a_standard_code_stands_only_where_it_is_true(app, make_session):
    tug = make_session(having(("tug_time_s", "both", 14), ("tug_turn_s", "both", 3), protocol="tug"))
    long_tug = make_session(having(("tug_time_s", "both", 40), protocol="tug", warnings=(Notice("tug_course", "No."),)))
    six = make_session(having(("six_minute_distance_m", "both", 400), ("distance_m", "both", 410), protocol="6min"))

    standard = {
        each["id"]: code(each["code"]) for each in found(app, "Observation") if len(each["code"]["coding"]) == 2
    }

    assert standard == {f"{tug.pk}.tug-time-s": "89423-8", f"{six.pk}.six-minute-distance-m": "64098-7"}
    assert sorted(ids(app, "Observation?code=http://loinc.org|")) == sorted(standard)
    assert len(ids(app, "Observation?code=89423-8,tug_time_s")) == 2
    assert components(observation(app, long_tug, "tug_time_s"))["reliable"] is False


def test_a_new_analysis_amends_the_same_ids_and_withdraws_what_it_no_longer_gives(app, make_session):
    walk = make_session(having(("speed_m_s", "both", 1.0), ("distance_m", "both", 20)))
    save_report(walk, having(("speed_m_s", "both", 0.8), ("distance_m", "both", None)), inputs={})

    (speed,) = found(app, "Observation")

    assert (speed["id"], speed["status"], speed["valueQuantity"]["value"]) == (f"{walk.pk}.speed-m-s", "amended", 0.8)
    assert (report(app, walk)["status"], len(report(app, walk)["result"])) == ("amended", 1)
    refused(app.get(f"/fhir/Observation/{walk.pk}.distance-m"), 410, "deleted", "withdrawn")


def test_a_correction_amends_and_numbers_known_to_be_wrong_are_withdrawn(app, session, owner):
    corrections.correct_details(owner, session.pk, Details(medication_state="on"))
    assert (observation(app, session)["status"], report(app, session)["status"]) == ("amended", "amended")

    corrections.set_feet_swapped(owner, session.pk, True)
    assert found(app, "Observation") == found(app, "DiagnosticReport") == []
    refused(app.get(f"/fhir/Observation/{session.pk}.speed-m-s"), 410, "deleted")
    refused(app.get(f"/fhir/DiagnosticReport/{session.pk}"), 410, "deleted")


def test_a_finding_is_support_and_a_dismissed_one_is_not_coded(app, session, owner):
    before = report(app, session)
    Verdict.objects.create(finding=session.analysis.findings.get(), confirmed=False, author=owner)
    SignOff.objects.create(analysis=session.analysis, author=owner)
    after = report(app, session)

    (finding,) = before["conclusionCode"]
    assert (code(finding), finding["text"]) == (
        "short_strides",
        f"For review, not a diagnosis: {SHORT_STRIDES.message}",
    )
    assert all(words in before["conclusion"] for words in ("not a diagnosis", "No clinician has signed", "a gap of"))
    assert all(words in after["conclusion"] for words in ("has dismissed this", "A clinician has signed"))
    assert "conclusionCode" not in after


@pytest.mark.parametrize("simulated", [True, False])
def test_all_of_a_simulated_patient_is_test_data(app, session, patient, simulated):
    patient.simulated = simulated
    patient.save()
    resources = [resource for name in TYPES for resource in found(app, name)]
    labels = {tuple(label["code"] for label in each.get("meta", {}).get("security", ())) for each in resources}
    assert labels == {("HTEST",) if simulated else ()}


def test_the_code_systems_are_served_to_anyone_and_are_the_same_on_every_host(client):
    served = parsed(client.get("/fhir/CodeSystem/metric", headers={"Host": "localhost"}))

    assert found(client, "CodeSystem?url=urn:gaitweb:metric") == [served]
    assert {term["code"]: term["display"] for term in served["concept"]} == {k: m.label for k, m in CATALOGUE.items()}
    assert served["url"] == "urn:gaitweb:metric"


def test_every_set_up_and_finding_has_a_code():
    described = Path("docs/metrics.md").read_text().partition("\n## Findings")[2]
    findings = set(re.findall(r"^\| `(\w+)` \|", described, re.MULTILINE))
    assert findings | {"suspected_freezing", "slow_up_and_go"} == set(codes.FINDING.terms)
    assert set(get_args(Setup)) == set(codes.SETUP.terms)
