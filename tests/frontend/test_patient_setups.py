"""The patient's page, the lists and the sites for sensors other than shoes, and calibrating on the page."""

from dataclasses import replace
from datetime import timedelta

import pytest
from django.utils import timezone

from gaitweb.care.models import Calibration
from tests.care.alerting import freezing, worn
from tests.clinic_fixtures import DEFAULT_PENDULUM, make_back_report, make_report
from tests.frontend.pages import chart, words

CORRIDOR = replace(DEFAULT_PENDULUM, step_count=40, unscaled_distance_m=20.0)


@pytest.fixture
def walked(make_session):
    def make(report, days=1, **details):
        return [
            make_session(report, recorded_at=timezone.now() - timedelta(days=n), announce=n == days - 1, **details)
            for n in range(days)
        ]

    return make


@pytest.mark.parametrize(
    ("report", "key", "latest", "headline"),
    [
        (
            worn("shanks", cadence_steps_min=96, stance_ratio=0.63),
            "cadence_steps_min",
            "96 steps/min Cadence",
            "cadence (96",
        ),
        (freezing(0), "freeze_share_pct", "0.0 % Share frozen", "the share of time in suspected freezing"),
        (
            worn("lower_back", "few_strides", protocol="tug", tug_time_s=12),
            "tug_time_s",
            "12.0 s Up and Go time",
            "Up and Go time",
        ),
    ],
)
def test_walks_without_a_speed_have_a_headline_trends_and_a_sparkline(
    get, patient, walked, report, key, latest, headline
):
    walked(report, days=8)
    page = get(f"/patients/{patient.pk}/")
    assert f"No lasting change in {headline}" in words(page)
    assert "No steady walking" not in words(page)
    assert "Left and right" not in words(page)
    assert [(len(line["values"]), line["unsure"]) for line in chart(page, f"trend-{key}")["lines"]] == [(8, False)]
    listed = get("/patients/")
    assert latest in words(listed)
    assert len(listed.context["rows"][0].sparkline.lines["unknown"]) == 8
    assert get(f"/sites/?metric={key}").context["axis"]


def test_freezes_are_drawn_as_a_tally_from_zero(get, patient, walked):
    walked(freezing(12, "few_strides", setup="feet"), days=2)
    drawn = chart(get(f"/patients/{patient.pk}/"), "trend-freeze_count")
    assert (drawn["range"], [(line["tally"], line["unsure"]) for line in drawn["lines"]]) == ([0, 6], [(True, False)])


def test_a_phone_that_was_not_at_lower_back_is_said_and_is_nobodys_latest_walk(get, patient, walked):
    walked(worn("lower_back", "not_at_lower_back", "no_walking"))
    assert "Not worn at the lower back" in words(get(f"/patients/{patient.pk}/"))
    assert "None to judge yet" in words(get("/patients/"))


def test_without_a_body_measure_the_page_asks_for_one(get, make_patient, walked):
    unmeasured = make_patient()
    walked(make_back_report(None), patient=unmeasured)
    assert "Add a body measure" in words(get(f"/patients/{unmeasured.pk}/"))


def test_uncalibrated_lengths_are_marked_and_kept_apart_from_other_patients(get, app, patient, make_patient, walked):
    walked(make_back_report())
    walked(make_back_report(replace(DEFAULT_PENDULUM, calibrated=True)), patient=make_patient())
    said = words(get(f"/patients/{patient.pk}/"))
    assert all(text in said for text in ("Speed Uncalibrated", "≈ 1.09", "Free walk, lengths uncalibrated"))
    assert "Cadence Uncalibrated" not in said
    assert words(get("/patients/")).count("Speed uncalibrated") == 1
    assert sorted("uncalibrated" in label for label in get("/sites/").context["kinds"].values()) == [False, True]
    assert len(get("/sites/?metric=cadence_steps_min").context["kinds"]) == 1
    lines = app.get(f"/api/v1/patients/{patient.pk}/trends/?metric=speed_m_s&metric=cadence_steps_min").json()
    assert [line["points"][0]["calibrated"] for line in lines["results"]] == [False, None]


def test_a_clinician_is_refused_a_wrong_distance_sees_what_follows_and_confirms(client, owner, patient, walked):
    [corridor], path = walked(make_back_report(CORRIDOR)), f"/patients/{patient.pk}/calibration/"
    paired = replace(CORRIDOR, paired_strides=40, paired_products_m2=56.0, paired_squares_m2=40.0)
    [shoes] = walked(make_report(pendulum=paired))
    client.force_login(owner)
    assert "at least one walk" in words(client.post(path))
    assert "260 m in 40 steps would be 6.50 m a step" in words(client.post(path, {corridor.pk: "260"}))
    assert "as a number of metres" in words(client.post(path, {corridor.pk: "far"}))
    chosen = {corridor.pk: "26,0 m", shoes.pk: "on"}
    said = words(client.post(path, chosen))
    for text in ("18 % greater", "Factor 1.35, in place of the published 1.15", "within 3.8 %", "from 1.20 to 1.41 m"):
        assert text in said
    assert not Calibration.objects.exists()
    for _ in ("click", "and again"):
        said = words(client.post(path, chosen | {"confirm": "1.35"}, follow=True))
    assert "Factor 1.35 with a height of 1.66 m, from 2 walks" in said
    assert "1 walk is being analysed again" in said
    assert Calibration.objects.get().distances_m == {corridor.pk: 26, shoes.pk: None}
    assert "Uncalibrated" in words(client.post(f"{path}remove/", follow=True))


def test_read_only_staff_see_the_card_but_cannot_calibrate(client, teammate, patient, walked):
    walked(make_back_report())
    client.force_login(teammate)
    path, page = f"/patients/{patient.pk}/calibration/", client.get(f"/patients/{patient.pk}/")
    assert ("are estimates" in words(page), path in page.text) == (True, False)
    assert (client.get(path).status_code, client.post(f"{path}remove/").status_code) == (404, 404)
