"""The clinician's view of a walk under way, with chunks that are really posted."""

from dataclasses import asdict
from datetime import timedelta
from uuid import uuid4

import numpy as np
import pytest
from django.contrib.sessions.models import Session as Login
from django.db.models import F
from django.utils import timezone
from playwright.sync_api import expect

from analysis.simulator import Foot, Gait, Straight, Walk, simulate
from frontend.live import connection
from gaitweb.clinic.models import AuditEvent
from tests.clinic_fixtures import run_jobs
from tests.frontend.pages import MARKUP, apart_from_its_id, check_page, sign_in, words
from tests.live.streaming import FEET, Sender, chunks_of, stay_silent, strides_in
from uploads.live.arrival import Arrival
from uploads.live.models import Stream

UNKNOWN = "\N{EN DASH}"


@pytest.fixture(autouse=True)
def patience(monkeypatch):
    """A busy machine must not pass for a lost phone."""
    monkeypatch.setattr(connection, "MAX_SILENCE_S", 45)


@pytest.fixture
def look(client, teammate):
    client.force_login(teammate)
    return lambda sender, **query: client.get(f"/live/{sender.id}/now/", query).json()


def walk_on(sender, chunks):
    """The chunks, as if each had come in its own time. Returns their strides."""
    strides = strides_in(sender.send(chunks))
    Stream.objects.update(arrival=asdict(Arrival.first(timezone.now().timestamp(), chunks[-1]["time_s"][-1])))
    return strides


def back_chunks(steps, size):
    signal = simulate(Walk(route=(Straight(steps),)).wearing("lower_back")).signal("lower_back")
    return chunks_of(np.column_stack([signal.time_s, signal.acc_m_s2, signal.gyr_deg_s]), "lower_back", size)


def test_the_board_follows_a_walk_from_its_opening_to_its_session(look, client, phone):
    sender, chunks = Sender(phone), back_chunks(140, 1000)
    assert (look(sender)["state"], look(sender)["strides"]) == ("waiting", None)

    strides = walk_on(sender, [chunk | {"cue_steps_min": 110} for chunk in chunks[:2]])
    board = look(sender)
    assert (board["says"]["title"], board["walk"]) == ("The phone is connected", None)
    figures = board["figures"]
    assert float(figures["cadence_steps_min"]) == pytest.approx(108, abs=3)
    assert float(figures["stride_length_m"]) == pytest.approx(1.3, rel=0.1)
    assert (float(figures["symmetry_pct"]), figures["cue"]) == (pytest.approx(100, abs=6), "110 steps/min")
    assert len(board["strides"]["rows"]) == len(strides) > 10
    assert look(sender, after=board["after"])["strides"] is None
    assert look(sender, after="\x00²")["strides"] == board["strides"]

    Stream.objects.update(heard_at=F("heard_at") - timedelta(seconds=50))
    board = look(sender)
    assert (board["state"], set(board["figures"].values())) == ("lost", {UNKNOWN})
    stay_silent()
    walk = f"/sessions/{Stream.objects.get().session_id}/"
    assert (look(sender)["state"], look(sender)["walk"]) == ("closed", walk)

    sender.send(chunks[2:])
    board = look(sender)
    assert (board["state"], board["walk"], set(board["figures"].values())) == ("catching_up", None, {UNKNOWN})
    sender.finish()
    assert (look(sender)["state"], look(sender)["walk"]) == ("finished", walk)
    run_jobs()
    assert "A metronome sounded at 110 steps/min from 0 to 20 s." in words(client.get(walk))


def test_a_long_walk_shows_its_latest_strides_and_a_phones_lengths_are_uncalibrated(look, phone):
    sender = Sender(phone)
    strides = walk_on(sender, back_chunks(150, 1000))
    board = look(sender)
    rows, chart = board["strides"]["rows"], board["strides"]["chart"]
    assert (len(rows), float(rows[0][0])) == (120, pytest.approx(strides[-1]["start_s"], abs=0.06))
    assert chart["start"] < float(rows[-1][0]) < chart["start"] + 2
    assert board["uncalibrated"]
    assert [each["label"] for each in chart["metrics"] if each["uncalibrated"]] == ["Stride length", "Speed"]


def test_shoes_are_shown_in_place_of_the_back_with_their_uneven_swings(look, phone):
    walk = Walk(gait=Gait(left=Foot(stance_ratio=0.68)), route=(Straight(40),)).wearing(*FEET, "lower_back")
    signals = {place: simulate(walk).signal(place) for place in walk.worn}
    rows = {place: np.column_stack([each.time_s, each.acc_m_s2, each.gyr_deg_s]) for place, each in signals.items()}
    sender = Sender(phone)
    walk_on(sender, [chunks_of(rows[place], place, 200)[seq] for seq in range(8) for place in rows])
    board = look(sender)
    # The left foot swings for 32 % of its cycle, and the right for 38.
    assert (float(board["figures"]["symmetry_pct"]), board["uncalibrated"]) == (pytest.approx(84, abs=5), False)
    # Two strides a cycle of 1.11 s, from 2 s on.
    assert len(board["strides"]["rows"]) == pytest.approx(23, abs=3)


def test_watching_is_audited_once_and_closed_to_outsiders(look, client, teammate, outsider, phone, patient):
    sender = Sender(phone)
    paths = [f"/live/{sender.id}/", f"/live/{sender.id}/now/"]
    assert "Ada Example live walk" in words(client.get(paths[0]))
    for _ in range(3):
        look(sender)
    assert AuditEvent.objects.filter(actor_id=teammate.pk, patients=[patient.pk]).count() == 1
    client.force_login(outsider)
    unknown = client.get(f"/live/{uuid4()}/")
    for path in paths:
        response = client.get(path)
        assert (response.status_code, apart_from_its_id(response)) == (404, apart_from_its_id(unknown))
        assert phone.get(path).url == f"/accounts/login/?next={path}"
    assert "Walking now" not in client.get("/").text


def test_a_walk_is_linked_only_while_it_is_heard(client, owner, phone, patient, make_patient):
    client.force_login(owner)
    paths = ["/", f"/patients/{patient.pk}/", f"/patients/{make_patient().pk}/"]
    link = f'href="/live/{Sender(phone).id}/"'
    assert [link in client.get(path).text for path in paths] == [True, True, False]
    stay_silent()
    assert not any(link in client.get(path).text for path in paths)


@pytest.mark.slow
def test_in_chromium(live_server, page, problems, owner, dock, make_patient):
    sender, chunks = Sender(dock, patient=str(make_patient(family_name=MARKUP, height_m=1.72).pk)), back_chunks(50, 100)
    status, rows = page.get_by_role("status"), page.locator("[data-rows] tr")
    cadence = page.locator("[data-figure=cadence_steps_min]")
    sign_in(page, live_server, owner)
    page.goto(live_server.url)
    page.get_by_role("link", name=f"Watch {MARKUP}").click()
    expect(status).to_have_text("Waiting for the dock")

    count = len(walk_on(sender, chunks[:20]))
    expect(status).to_have_text("The dock is connected")
    expect(rows).to_have_count(count)
    expect(page.locator(".chart .point")).to_have_count(count)
    assert float(cadence.inner_text()) == pytest.approx(108, abs=3)
    page.get_by_label("Measure in the chart").select_option("Stride length")
    check_page(page, charts=1)
    assert problems == []

    page.route("**/now/*", lambda route: route.abort())
    expect(status).to_have_text("This page cannot reach the server")
    expect(cadence).to_have_text(UNKNOWN)
    count += len(walk_on(sender, chunks[20:24]))
    page.unroute("**/now/*")
    expect(rows).to_have_count(count)
    expect(page.locator(".chart .ytitle")).to_have_text("Stride length, m, uncalibrated")

    Login.objects.all().delete()
    expect(page.get_by_role("link", name="Sign in again")).to_be_visible()
    expect(rows).to_have_count(0)
    sender.send(chunks[24:])
    walk = sender.session()
    sign_in(page, live_server, owner)
    expect(status).to_have_text("The walk has ended")
    page.get_by_role("link", name="Open the walk").click()
    expect(page).to_have_url(f"{live_server.url}/sessions/{walk.pk}/")
