"""The PDF of one walk."""

import pytest
from pypdfium2.raw import FPDF_PAGEOBJ_IMAGE, FPDF_PAGEOBJ_PATH

from analysis import Stretch
from analysis.recording import Notice
from frontend.pdf import typesetting
from gaitweb.care import notes, reviews
from gaitweb.clinic.models import AuditEvent
from gaitweb.results.models import Session
from tests.clinic_fixtures import make_report, run_jobs
from tests.frontend.histories import walk_daily
from tests.frontend.pages import MARKUP, words
from tests.frontend.printed import Printed
from uploads.exclusions import exclude

NAMES = [
    "Şükrü Nguyễn-Żółć",
    "Αλέξανδρος Παπαδόπουλος",
    "Людмила Ґонтар",
    "محمد الخطيب",
    "שרה כהן",
    "कमल शर्मा",
    "สมชาย ใจดี",
    "张伟 劉德華",
    "さくら ヤマダ",
    "김민준",
]
CODE = ["=1+1", '#import "x"', "$x$ *bold* _a_ @ref <label> // -> 2x3 \\", MARKUP]


@pytest.fixture
def printed(get):
    return lambda walk, **query: Printed(get(f"/sessions/{walk.pk}/report.pdf", **query))


def test_a_report_has_the_review_and_says_on_each_page_whose_it_is(printed, owner, session):
    reviews.give_verdict(owner, session.analysis.findings.get(), False, "Wore slippers")
    reviews.sign_off(owner, session.analysis)
    notes.add_note(owner, session, "Repeat next week.")
    report = printed(session)

    assert len(report.pages) > 1
    for number, page in enumerate(report.pages, 1):
        assert "Ada Example · N-0042 · born 15 Jun 1951 Simulated patient" in page
        assert f"Page {number} of {len(report.pages)}" in page
        assert "not a diagnosis" in page
    for expected in (
        "4 Mar 2025, 11:30 UTC+03",
        "Signed off by Owner",
        "Short strides",
        "Dismissed Owner",
        "Wore slippers",
        "Repeat next week.",
        "a gap of 0.4 s",
        "Stride length m 0.70 (0.69\N{EN DASH}0.71)",
        "Method and limits",
    ):
        assert expected in report.text
    assert report.count(FPDF_PAGEOBJ_IMAGE) == 0
    assert report.count(FPDF_PAGEOBJ_PATH) > 4 * 12  # a mark for each stride in each figure
    assert "Ada" not in str(report.document.get_metadata_dict())


def test_an_exclusion_is_printed_with_its_reason_and_leaves_the_walk_unsigned(printed, owner, analysed):
    reviews.sign_off(owner, analysed.analysis)
    exclude(owner, analysed.analysis, [Stretch(6.0, 8.0, foot="left")], "Stepped over the cat")
    waiting = printed(analysed).text
    assert "May be out of date" in waiting
    assert "Stepped over the cat Not yet in these numbers" in waiting
    run_jobs()

    now, earlier = printed(analysed).text, printed(analysed, version=1).text
    assert "Not signed off. No clinician has signed these numbers. Analysis 1 was signed off by Owner" in now
    assert "Left 6.0\N{EN DASH}8.0 s Stepped over the cat Owner" in now
    assert "Left foot Good." in now
    assert "Superseded." in earlier
    assert "Signed off by Owner" in earlier
    assert "the cat" not in earlier


def test_a_walks_report_knows_nothing_of_later_walks(printed, make_session):
    walks = walk_daily(make_session, [1.2] * 9 + [0.9] * 4)
    assert "Steady Free walk No lasting change in speed (1.20 m/s" in printed(walks[8]).text


def test_any_script_is_drawn_and_what_users_type_stays_text(printed, owner, patient, make_session):
    patient.given_name, patient.family_name, patient.diagnosis = NAMES[3], "W" * 100, '#panic("x")'
    patient.save()
    walk = make_session(walking_aid=CODE[1], note="=1+1")
    for text in ("\n".join(NAMES + CODE), "葛\U000e0100 Levo\xaddopa\ufeff", "m" * 10_000):
        notes.add_note(owner, walk, text)
    report = printed(walk)

    # Typst refuses to draw an empty box, and a character without a font would stand as its number.
    assert "U+" not in report.text
    for name in NAMES:
        assert set(name) <= set(report.text), name
    for text in (*CODE, '#panic("x")', NAMES[0], NAMES[2], NAMES[7]):
        assert text in report.text
    assert report.text.count("m") > 10_000
    assert report.overhanging() == []


def test_what_no_font_can_draw_stands_as_its_number(printed, owner, session):
    notes.add_note(owner, session, "Sign \U00013000 and bell \x07, e\u0651 1\ufe0f\u20e3 \U0001f44d\U0001f3fd")
    text = printed(session).text
    assert "Sign [U+13000] and bell [U+0007], e[U+0651]" in text
    assert "Some characters could not be drawn" in text


def test_sections_drop_out_when_there_was_no_walking(printed, make_session):
    nothing = dict.fromkeys(("strides", "steps", "bouts", "turns", "metrics", "profiles"), ())
    report = printed(make_session(make_report(**nothing, warnings=(Notice("no_walking", "No walking."),))))
    assert len(report.pages) == 1
    assert "No walking was found" in report.text
    assert not any(title in report.text for title in ("Measures", "Stride profile", "Stride by", "Change since"))


def test_one_foot_is_printed_alone(printed, upload, feet, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    walk_id = upload({"left_foot": feet["left_foot"]}).json()["id"]
    run_jobs()
    text = printed(Session.objects.get(pk=walk_id)).text
    assert "Left foot Good." in text
    assert "Right" not in text
    assert "Not measured:" in text


def test_an_hour_of_walking_takes_no_more_pages(printed, make_session):
    report = printed(make_session(make_report(stride_count=6600)))
    assert len(report.pages) <= 3
    assert "6,599 of 6,600" in report.text
    assert "The marks are one stride in" in report.text


@pytest.mark.parametrize(
    ("details", "said"),
    [({"status": "queued"}, "not been analysed yet"), ({"status": "failed", "error": "It is empty."}, "It is empty.")],
)
def test_a_walk_without_numbers_says_why_it_has_no_report(client, owner, make_session, details, said):
    client.force_login(owner)
    response = client.get(f"/sessions/{make_session(None, **details).pk}/report.pdf")
    assert response.status_code == 409
    assert said in words(response)


def test_read_only_staff_may_print_and_that_is_audited(client, teammate, outsider, session):
    path = f"/sessions/{session.pk}/report.pdf"
    assert client.get(path).url.startswith("/accounts/login/")
    client.force_login(outsider)
    assert client.get(path).status_code == 404
    client.force_login(teammate)
    assert [client.get(path, {"version": version}).status_code for version in ("2", "x", "9" * 30)] == [404] * 3
    response = client.get(path)
    assert "Printed by Teammate" in Printed(response).text
    assert "no-store" in response["Cache-Control"]
    assert "Example" not in response["Content-Disposition"]
    export = AuditEvent.objects.get(action="export")
    assert (export.actor_id, export.subject_id, export.patients) == (teammate.pk, session.pk, [session.patient_id])


def test_a_report_that_takes_too_long_is_stopped(client, owner, session, monkeypatch):
    monkeypatch.setattr(typesetting, "MAX_TYPESETTING_S", 0)
    client.force_login(owner)
    response = client.get(f"/sessions/{session.pk}/report.pdf")
    assert response.status_code == 503
    assert "took too long" in words(response)
    assert not AuditEvent.objects.filter(action="export").exists()
