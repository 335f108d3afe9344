"""Names and notes stay text in a real browser, in the charts too."""

import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from tests.clinic_fixtures import PASSWORD, SHORT_STRIDES, make_report
from tests.frontend.pages import DESKTOP, MARKUP, check_page, on_day, point_at


@pytest.mark.slow
def test_from_the_login_to_a_walk(live_server, page, problems, owner, make_patient, make_session):
    walker = make_patient(family_name=MARKUP, diagnosis=MARKUP)
    report = make_report(length_m=0.7, findings=(SHORT_STRIDES,))
    report = replace(report, strides=(replace(report.strides[0], excluded=MARKUP), *report.strides[1:]))
    first = make_session(report, patient=walker, recorded_at=on_day(1), walking_aid=MARKUP, note=MARKUP)
    make_session(report, patient=walker, recorded_at=on_day(9), medication_state="off")
    make_session(report, patient=walker, recorded_at=on_day(5), medication_state="unknown")

    page.set_viewport_size(DESKTOP)
    page.goto(f"{live_server.url}/accounts/login/")
    check_page(page)
    page.get_by_label("Email").fill(owner.email)
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")

    expect(page.get_by_role("heading", name="Worklist")).to_be_visible()
    check_page(page)
    page.get_by_role("link", name="Patients").click()
    expect(page.get_by_role("searchbox")).to_be_visible()
    check_page(page)
    page.get_by_role("link", name=MARKUP).click()

    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    check_page(page, charts=4)
    speed = page.locator("[data-source=trend-speed_m_s]")
    expect(speed.locator(".point")).to_have_count(3)
    point_at(page, speed.locator(".trace").last.locator(".point").first)
    expect(speed.locator(".hovertext")).to_contain_text(f"Walking aid: {MARKUP}")
    page.mouse.down()
    page.mouse.up()

    expect(page).to_have_url(f"{live_server.url}/sessions/{first.pk}/")
    expect(page.get_by_role("rowheader", name="Distance m")).to_be_hidden()
    page.get_by_label("with SD").check()
    expect(page.get_by_role("rowheader", name="Distance m")).to_be_visible()
    check_page(page, charts=3)
    expect(page.locator("[data-chart=path] .js-line")).to_have_count(2)
    expect(page.locator("[data-chart=profile] .js-line")).to_have_count(2)
    strides = page.locator("[data-chart=strides]")
    expect(strides.locator(".point")).to_have_count(12)
    point_at(page, strides.locator(".point").first)
    expect(strides.locator(".hovertext")).to_contain_text(f"Left out: {MARKUP}")
    page.get_by_label("Measure in the chart").select_option(label="Stance ratio")
    expect(strides.locator(".ytitle")).to_have_text(re.compile("^Stance ratio"))

    assert problems == []
