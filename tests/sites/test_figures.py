from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from analysis.clinical.catalogue import CATALOGUE
from analysis.recording import Notice
from frontend.sites.spread import Axis
from gaitweb.care import reviews
from gaitweb.care.cohorts import Figures
from gaitweb.clinic.models import Membership, Patient
from tests.clinic_fixtures import SHORT_STRIDES, make_report
from tests.frontend.pages import words

PAGES = ("/sites/", "/sites/patients/", "/sites/failures/", "/sites/backlog/")


def ago(days):
    return timezone.now() - timedelta(days=days)


@pytest.fixture
def enrolled(make_patient):
    def make(days_ago=100, **details):
        patient = make_patient(**details)
        Patient.objects.filter(pk=patient.pk).update(created_at=ago(days_ago))
        return patient

    return make


@pytest.fixture
def walk(make_session, patient):
    """A stride takes a second, so its length is the speed. The usual patient is archived, and so counts nowhere."""
    Patient.objects.filter(pk=patient.pk).update(archived_at=ago(1))

    def make(walker, speed_m_s=1.0, days_ago=1, medication_state="on", **report):
        when = dict.fromkeys(("recorded_at", "received_at"), ago(days_ago))
        made = make_report(speed_m_s, 1, stride_count=2, **report)
        return make_session(made, patient=walker, medication_state=medication_state, announce=False, **when)

    return make


@pytest.fixture
def fail(make_session):
    return lambda walker, days_ago=1: make_session(
        None, patient=walker, status="failed", error="The file is empty.", received_at=ago(days_ago)
    )


@pytest.fixture
def get(as_user, owner):
    return as_user(owner).get


def groups(response):
    return {group.label: group.figures for table in response.context["tables"].values() for group in table}


def test_a_patient_counts_once_however_often_they_walk(get, enrolled, walk):
    often = enrolled()
    for speed in (0.5, 0.6, 0.7, 0.8, 1.9):
        walk(often, speed)
    for speed in (0.9, 1.0, 1.2, 1.6):
        walk(enrolled(), speed)
    response = get("/sites/")
    north = groups(response)["North Clinic"]
    assert sorted(north.values) == pytest.approx([0.7, 0.9, 1.0, 1.2, 1.6])
    assert north.quartiles == pytest.approx([0.9, 1.0, 1.2])
    assert "North Clinic 5 measured of 5 1.00 0.90\u20131.20 0.70\u20131.60" in words(response)


def test_a_distribution_holds_one_kind_of_reliable_walk_of_the_period(get, enrolled, walk, patient):
    walker = enrolled()
    walk(walker, 1.0)
    walk(enrolled(), 1.2)
    walk(walker, 0.3, setup="lower_back")
    walk(walker, 0.4, protocol="10m")
    walk(walker, 0.5, medication_state="off")
    walk(walker, 0.6, warnings=(Notice("poor_signal", "Poor."),))
    walk(walker, 0.7, days_ago=29)
    walk(patient, 0.8)

    def values(**query):
        return sorted(groups(get("/sites/", query))["North Clinic"].values)

    assert values() == pytest.approx([1.0, 1.2])
    assert values(kind="lower_back.free.on") == pytest.approx([0.3])
    assert values(kind="feet.10m.on") == pytest.approx([0.4])
    assert values(kind="feet.free.off") == pytest.approx([0.5])
    assert values(weeks=12) == pytest.approx([0.85, 1.2])
    assert values(metric="cadence_steps_min") == [120, 120]
    assert "Shown instead" in words(get("/sites/", {"kind": "feet.tug.on"}))
    listed = get("/sites/patients/", {"kind": "feet.free.on", "sort": "value"}).context["page"]
    assert [row.value for row in listed] == pytest.approx([1.0, 1.2])


def test_patients_without_a_medication_state_stand_beside_those_who_are_on(get, enrolled, walk):
    treated = enrolled(diagnosis="Parkinson's")
    walk(treated, 1.0)
    walk(treated, 0.5, medication_state="off")
    walk(enrolled(diagnosis="Stroke"), 0.8, medication_state="unknown")
    response = get("/sites/")
    assert response.context["kind"] == "Foot sensors · Free walk · On medication or unknown"
    assert sorted(groups(response)["North Clinic"].values) == pytest.approx([0.8, 1.0])
    assert "No walk of this kind: Stroke" in words(get("/sites/", {"kind": "feet.free.on"}))


def test_adherence_is_the_share_of_whole_weeks_with_a_walk(get, enrolled, walk, fail):
    steady, newer, today, brought_in, never = enrolled(), enrolled(17), enrolled(0), enrolled(0), enrolled()
    for day in (1, 2, 8, 22, 30):  # 3 of 4 weeks
        walk(steady, days_ago=day)
    for day in (9, 16):  # 1 of 2: the other is in the part-week of enrolment
        walk(newer, days_ago=day)
    walk(today, days_ago=0)  # 0 of 0
    for day in (3, 15):  # 1 of 2, from the first walk
        walk(brought_in, days_ago=day)
    fail(never)  # 0 of 4
    walk(never, days_ago=10, warnings=(Notice("no_walking", "None."),))
    assert "41% adherence 5 of 12 weeks" in words(get("/sites/"))
    listed = [(row.weeks_walked, row.weeks_due) for row in get("/sites/patients/").context["page"]]
    assert (listed[0], sorted(listed[1:4]), listed[4]) == ((0, 4), [(1, 2), (1, 2), (3, 4)], (0, 0))


def test_failures_are_of_the_period_and_the_backlog_of_any_age(get, owner, enrolled, walk, fail):
    first, second = enrolled(), enrolled()
    failed = fail(first)
    fail(first, days_ago=40)
    old = walk(first, days_ago=90, findings=(SHORT_STRIDES,))
    walk(first)
    _, signed, new = (walk(second, days_ago=day, findings=(SHORT_STRIDES,)) for day in (9, 5, 2))
    reviews.sign_off(owner, signed.analysis)
    walk(first, days_ago=95, findings=(SHORT_STRIDES,))
    enrolled()
    north = groups(get("/sites/"))["North Clinic"]
    assert (north.patients, north.uploads, north.failures, north.backlog, north.patients_waiting) == (3, 5, 1, 3, 2)
    assert list(get("/sites/failures/").context["page"]) == [failed]
    assert [(row, row.earlier) for row in get("/sites/backlog/").context["page"]] == [(new, 0), (old, 1)]


def test_sites_and_diagnoses_stand_side_by_side(get, owner, other_site, enrolled, walk):
    Membership.objects.create(user=owner, site=other_site, role="read_only")
    walk(enrolled(diagnosis="Stroke"), 0.6)
    walk(enrolled(diagnosis="stroke", site=other_site), 0.8)
    walk(enrolled(site=other_site), 1.4)

    def medians(**query):
        found = groups(get("/sites/", query)).items()
        return {label.lower(): (each.patients, round(each.quartiles[1], 2)) for label, each in found if each.patients}

    assert medians() == {
        "north clinic": (1, 0.6),
        "south clinic": (2, 1.1),
        "stroke": (2, 0.7),
        "no diagnosis recorded": (1, 1.4),
    }
    assert medians(diagnosis="NONE") == {"south clinic": (1, 1.4), "no diagnosis recorded": (1, 1.4)}
    assert medians(diagnosis="stroke", site=other_site.pk) == {"south clinic": (1, 0.8), "stroke": (1, 0.8)}


def test_rare_diagnoses_are_a_click_away(get, enrolled, walk, monkeypatch):
    monkeypatch.setattr("frontend.views.site_figures.DIAGNOSES_AT_FIRST", 1)
    for diagnosis in ("Ataxia", "Stroke", "Stroke"):
        enrolled(diagnosis=diagnosis)
    response = get("/sites/")
    assert list(groups(response)) == ["North Clinic", "Stroke"]
    assert '<a href="?every_diagnosis=1">Show 1 more</a>' in response.text
    assert list(groups(get("/sites/?every_diagnosis=1"))) == ["North Clinic", "Stroke", "Ataxia"]


def test_all_staff_see_the_figures_and_an_outsider_none(as_user, admin, teammate, outsider, site, enrolled, walk, fail):
    walker = enrolled(family_name="Hidden", diagnosis="Hidden")
    walk(walker, findings=(SHORT_STRIDES,))
    fail(walker)
    for path in PAGES:
        assert all("Hidden" in as_user(user).get(path).text for user in (admin, teammate))
        assert "Hidden" not in as_user(outsider).get(path).text
        assert as_user(outsider).get(path, {"site": site.pk}).status_code == 404
    assert ["Staff and tokens" in as_user(user).get("/sites/").text for user in (admin, teammate)] == [True, False]


def test_a_filter_that_the_page_does_not_offer_is_refused(get):
    for query in ({"weeks": 5}, {"metric": "luck"}, {"site": "north"}, {"diagnosis": "\0"}, {"kind": "a.b.\0"}):
        assert get("/sites/", query).status_code == 400


def test_someone_without_a_site_is_told_what_to_do(get, owner):
    owner.memberships.all().delete()
    assert "Ask the site's admin to invite owner@example.org" in words(get("/sites/"))


def test_no_page_makes_more_queries_for_more_rows(get, owner, other_site, enrolled, walk, fail):
    def count_after_adding(**details):
        walker = enrolled(**details)
        walk(walker, findings=(SHORT_STRIDES,))
        fail(walker)
        counts = []
        for path in PAGES:
            with CaptureQueriesContext(connection) as queries:
                get(path, {"kind": "feet.free.on"})
            counts.append(len(queries))
        return counts

    few = count_after_adding()
    Membership.objects.create(user=owner, site=other_site, role="admin")
    assert count_after_adding(site=other_site, diagnosis="Stroke", assignee=owner) == few


def test_marks_are_placed_along_the_axis():
    axis = Axis(CATALOGUE["speed_m_s"], start=0.4, end=1.4, step=0.5)
    spread = axis.spread(Figures(values=[1.2, 0.5, 0.9, 0.8, 1.0]))
    assert axis.ticks == [(10, "0.50"), (60, "1.00")]
    assert spread.places == {"low": 10, "first": 40, "median": 50, "width": 20, "high": 80}
