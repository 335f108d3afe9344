import io
import os
import re
import shutil

import numpy as np
import pytest
from django.db import transaction

from analysis.recording import Notice
from analysis.report import Finding, Measure, SensorQuality
from frontend.walk.signal import lines
from gaitweb.clinic.models import AuditEvent
from gaitweb.jobs.models import Job
from gaitweb.results import signal_cache
from tests.clinic_fixtures import SHORT_STRIDES, make_report, run_jobs, stored_path
from tests.frontend.pages import chart, on_day, words
from uploads.analysis_job import request_analysis

WINDOW = {"version": 1, "start_s": 5, "end_s": 8, "pixels": 1000, "axis": "y", "shown": "feet"}


def ask(client, walk, **query):
    return client.get(f"/sessions/{walk.pk}/signal/", WINDOW | query)


def prepared(client, walk, **query):
    assert ask(client, walk, **query).status_code == 202
    run_jobs()
    return ask(client, walk, **query).json()["signals"]


def test_the_window_has_the_files_samples_and_the_reports_events_and_is_audited(client, teammate, analysed, feet):
    client.force_login(teammate)
    assert [ask(client, analysed).status_code for _ in range(2)] == [202, 202]
    assert (Job.objects.filter(finished_at=None).count(), AuditEvent.objects.filter(actor_id=teammate.pk).count()) == (
        1,
        0,
    )
    left, _ = prepared(client, analysed)

    table = np.loadtxt(io.BytesIO(feet["left_foot"]), delimiter=",", skiprows=1)
    assert left["acc_m_s2"] == pytest.approx(np.interp(left["time_s"], table[:, 0], table[:, 2]), abs=0.006)
    strides = analysed.analysis.strides.filter(foot="left")
    assert left["contacts_s"] == [stride.end_s for stride in strides if 5 <= stride.end_s <= 8] != []
    assert left["foot_offs_s"] == [stride.foot_off_s for stride in strides if 5 <= stride.foot_off_s <= 8]
    event = AuditEvent.objects.get(actor_id=teammate.pk)
    assert (event.action, event.subject_id, event.patients) == ("read_signal", analysed.pk, [analysed.patient_id])


def test_each_version_has_its_own_feet_and_a_lost_cache_is_made_again(client, get, analysed, settings):
    left, _ = prepared(client, analysed)
    with transaction.atomic():
        analysed.feet_swapped = True
        request_analysis(analysed)
    run_jobs()
    assert prepared(client, analysed, version=2)[1] == left | {"side": "right", "label": "Right foot"}
    shutil.rmtree(settings.RAW_STORE_DIR / "signals")
    assert prepared(client, analysed)[0] == left


def test_a_damaged_file_is_said_and_not_tried_over_and_over(client, get, analysed):
    path = stored_path(analysed.files.first().sha256)
    path.chmod(0o600)
    path.write_text("damaged")
    ask(client, analysed)
    run_jobs()
    assert ask(client, analysed).status_code == 503
    assert not Job.objects.filter(finished_at=None).exists()


def test_a_damaged_cache_is_never_drawn_and_is_made_again(client, get, analysed, raw_store):
    drawn = prepared(client, analysed)
    (file,) = raw_store.glob("signals/*")
    file.chmod(0o600)
    file.write_bytes(file.read_bytes()[:1000].ljust(file.stat().st_size, b"1"))
    assert prepared(client, analysed) == drawn


def test_a_long_window_keeps_a_single_peak_and_draws_no_line_across_a_gap(either_store):
    time_s = np.arange(360_000) / 100
    time_s = time_s[(time_s < 1000) | (time_s > 1100)]
    time_s[2**18 :] += 50  # between two blocks
    values = np.zeros((len(time_s), 3))
    values[200_001, 1], values[7, 1] = 90, -5
    signal_cache.save("walk", {"lower_back": (time_s[:9], values[:9]), "left_foot": (time_s, values, -values)})
    sensor = signal_cache.load("walk")["left_foot"]

    drawn = lines(sensor, 0, 3650, 500, "y")

    assert len(drawn["time_s"]) <= 1005
    assert [{value for value in drawn[name] if value} for name in ("acc_m_s2", "gyr_deg_s")] == [{90, -5}, {-90, 5}]
    assert drawn["time_s"][drawn["acc_m_s2"].index(90)] == pytest.approx(time_s[200_001], abs=7.3)
    after_gaps = [drawn["time_s"][at + 1] for at, each in enumerate(drawn["time_s"]) if each is None]
    assert after_gaps == pytest.approx([1100.01, time_s[2**18]])
    assert lines(sensor, 5000, 5001, 1, "x")["time_s"] == [3649.99]
    assert lines(sensor, 40.955, 40.975, 9, "x")["time_s"] == [40.95, 40.96, 40.97, 40.98]  # across two pages
    assert lines(sensor, 0.065, 0.066, 9, "magnitude")["acc_m_s2"] == [0, 5]


def test_the_cache_gives_up_the_oldest(raw_store, monkeypatch):
    monkeypatch.setattr(signal_cache, "MAX_BYTES", 90_000)
    foot = {"left_foot": (np.arange(1000.0), np.ones((1000, 3)), np.ones((1000, 3)))}  # 40 kB
    for key in "ab":
        signal_cache.save(key, foot)
    file = raw_store / "signals" / "b"
    os.utime(file, (file.stat().st_mtime - 60,) * 2)
    signal_cache.save("c", foot)
    assert [key for key in "abc" if signal_cache.load(key)] == ["a", "c"]


@pytest.mark.parametrize(
    "query", [{"end_s": 5}, {"start_s": "nan"}, {"pixels": 10**6}, {"axis": "w"}, {"shown": "arms"}]
)
def test_a_window_that_makes_no_sense_is_refused(client, get, session, query):
    response = ask(client, session, **query)
    assert response.status_code == 400
    assert next(iter(query)) in response.json()["detail"]


def test_another_site_gets_neither_signal_nor_status(client, outsider, session):
    client.force_login(outsider)
    assert (ask(client, session).status_code, client.get(f"/sessions/{session.pk}/status/").status_code) == (404, 404)


def test_asking_for_the_status_writes_no_audit_event(client, teammate, session, make_session):
    client.force_login(teammate)
    walks = (session, make_session(None, status="processing"))
    assert [client.get(f"/sessions/{walk.pk}/status/").json()["pending"] for walk in walks] == [False, True]
    assert not AuditEvent.objects.filter(actor_id=teammate.pk).exists()


def test_each_sensors_quality_is_given_in_words_and_figures(show, make_session):
    sensors = (
        SensorQuality("left_foot", (Notice("gaps", "It has two gaps."),), 99.5, 12_000, 2, 3.25, 40, 2),
        SensorQuality("right_foot", (Notice("sensor_left_out", "It is in g."),)),
    )
    text = words(show(make_session(make_report(sensors=sensors))))
    assert re.search("Left foot Fair.* It has two gaps. 99.5 Hz 12,000 2 3.2 s 5 %, 2 of 40 Right foot Left out", text)


def test_a_findings_links_lead_to_what_is_on_the_page(show, make_session):
    slow_turns = Finding("slow_turning", "mild", "Slow.", "turn_rate_deg_s", 70, 80, "Tunca 2017")
    metrics = (*make_report().metrics, Measure("turn_rate_deg_s", "both", 70))
    page = show(make_session(make_report(findings=(SHORT_STRIDES, slow_turns), metrics=metrics, profiles=())))
    links = [[(link.anchor, link.charted) for link in links] for _, _, links in page.context["findings"]]
    assert links == [
        [("measure-stride_length_m", ""), ("over-time", "Stride length")],
        [("measure-turn_rate_deg_s", ""), ("turns", "")],
    ]
    assert set(re.findall('href="#([^"]+)"', page.text)) <= set(re.findall(' id="([^"]+)"', page.text))


def test_the_profile_stands_over_the_baseline_of_its_own_kind(show, make_session):
    for day in range(1, 22, 2):
        make_session(make_report(length_m=1.2), recorded_at=on_day(day), medication_state="on")
        make_session(make_report(length_m=0.5), recorded_at=on_day(day), medication_state="on", walking_aid="Cane")
    walk = make_session(make_report(length_m=0.9), recorded_at=on_day(90), medication_state="on")
    data = chart(show(walk), "profile-data")
    assert [foot["forward"][-1] for foot in data["feet"] + data["baseline"]] == [0.9, 0.9, 1.2, 1.2]
    assert chart(show(make_session(medication_state="off")), "profile-data")["baseline"] == []
