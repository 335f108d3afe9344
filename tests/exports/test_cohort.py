import csv
import io
from datetime import UTC, date, datetime, timedelta

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from analysis.clinical.catalogue import CATALOGUE
from gaitweb.api.exports.cohort import criteria, tables
from gaitweb.api.exports.models import Export
from gaitweb.care import reviews
from gaitweb.clinic import enrolment
from gaitweb.clinic.models import AuditEvent
from gaitweb.results.reports import STRIDE_FIELDS
from tests.clinic_fixtures import make_report
from tests.exports.zips import export_cohort, table
from tests.frontend.pages import on_day, words

TABLES = ("patients", "walks", "metrics", "strides", "findings", "dictionary")


def test_tables_hold_the_walk_alike_in_both_formats_and_the_dictionary_covers_them(
    client, site, admin, agree, patient, session, monkeypatch
):
    monkeypatch.setattr(tables, "ROWS_A_BLOCK", 10)
    reviews.give_verdict(admin, session.analysis.findings.get(), confirmed=False)
    agree(patient)
    for identified in (False, True):
        zipped = export_cohort(client, site, identified=identified)
        found = {name: table(zipped, name) for name in TABLES}
        for name, frame in found.items():
            assert_frame_equal(pl.read_csv(zipped.read(f"{name}.csv"), schema=frame.schema), frame)
        described = found["dictionary"].filter(pl.col("description").is_not_null()).select("table", "column").rows()
        assert described == [(name, column) for name, frame in found.items() for column in frame.columns]
        assert set(CATALOGUE) < set(found["walks"].columns)
        assert set(STRIDE_FIELDS) < set(found["strides"].columns)
        assert found["patients"].select("age_years", "sex", "height_m").rows() == [(73, "female", 1.66)]
        assert found["walks"].select("stride_length_m", "tug_time_s", "warnings").rows() == [(0.7, None, "gap")]
        assert found["strides"]["length_m"].to_list() == pytest.approx([0.69, 0.7, 0.71] * 4)
        assert found["strides"]["excluded"].is_not_null().to_list() == [True] + [False] * 11
        assert found["metrics"].filter(metric="stride_length_m")["value", "unit"].rows() == [(0.7, "m")] * 3
        assert found["findings"]["code", "limit", "verdict"].rows() == [("short_strides", 0.9, "dismissed")]
        assert ("IDENTIFIED" in zipped.read("README.txt").decode()) == identified
    assert found["patients"]["family_name", "birth_date"].rows() == [("Example", date(1951, 6, 15))]
    assert found["walks"]["walk"].item() == str(session.pk)
    assert str(found["walks"]["recorded_at"].item()) == "2025-03-04 11:30:00"
    assert AuditEvent.objects.get(action="export_identified").patients == [patient.pk]


def test_true_interval_across_daylight_saving_is_only_in_an_identified_export(
    client, site, agree, make_patient, make_session
):
    """Beside the time of day it would tell which night the clocks changed, and so the true dates."""
    patient = agree(make_patient(time_zone="America/New_York"))
    for moment in (datetime(2025, 3, 8, 14, tzinfo=UTC), datetime(2025, 3, 9, 13, tzinfo=UTC)):
        make_session(patient=patient, recorded_at=moment)

    def hours_between(**choices):
        walks = table(export_cohort(client, site, **choices), "walks")
        return {each.name: (each[1] - each[0]) / timedelta(hours=1) for each in walks if each.dtype.is_temporal()}

    assert hours_between() == {"recorded_at": 24}
    assert hours_between(identified=True) == {"recorded_at": 24, "recorded_at_utc": 23}


def test_page_counts_who_is_in_and_who_lacks_consent_before_anything_is_made(
    client, site, other_site, admin, agree, make_patient, make_session
):
    def walker(*, agrees=True, protocol="free", at=None, state="on", **details):
        patient = make_patient(**{"diagnosis": "PD"} | details)
        make_session(
            make_report(protocol=protocol), patient=patient, recorded_at=at or on_day(4), medication_state=state
        )
        return agree(patient) if agrees else patient

    def counted(**choices):
        census = client.get("/exports/cohort/", {"sites": site.pk, **choices}).context["census"]
        return census.included, census.left_out

    walker(diagnosis=" pd ")
    walker(diagnosis="", protocol="tug")
    walker(agrees=False, state="off")
    walker(agrees=False, site=other_site)
    # The 4th in Los Angeles, and the 5th at the site.
    walker(at=datetime(2025, 3, 5, 6, tzinfo=UTC), time_zone="America/Los_Angeles")
    enrolment.set_archived(admin, walker().pk, True)
    make_session(None, patient=agree(make_patient()), status="failed")

    shown = words(client.get("/exports/cohort/", {"sites": site.pk}))
    assert "3 patients are in, with 3 walks 1 patient is left out for lack of consent" in shown
    assert counted(archived="on") == (4, 1)
    assert (counted(diagnosis="pd"), counted(diagnosis="NONE")) == ((2, 1), (1, 0))
    assert (counted(protocol="tug"), counted(medication_state="off"), counted(setup="legs")) == ((1, 0), (0, 1), (0, 0))
    assert (counted(first_day="2025-03-04", last_day="2025-03-04"), counted(first_day="2025-03-05")) == ((3, 1), (0, 0))
    assert not Export.objects.exists()
    zipped = export_cohort(client, site, protocol="free", last_day="2025-03-04")
    assert (len(table(zipped, "patients")), len(table(zipped, "walks")), len(table(zipped, "findings"))) == (2, 2, 0)


def test_bad_choices_are_explained_and_make_nothing(
    client, site, other_site, owner, teammate, agree, patient, session, monkeypatch
):
    def refusal(**choices):
        return words(client.post("/exports/cohort/", {"sites": site.pk, **choices}))

    client.force_login(owner)
    assert "None of these patients has agreed" in refusal()
    agree(patient)
    assert "not an admin of every chosen site" in refusal(identified="on")
    assert "not one of the available choices" in refusal(sites=other_site.pk)
    assert "Choose at least one site" in refusal(sites=[])
    assert "Null characters" in refusal(sites="\0", diagnosis="\0")
    assert "before 2200" in refusal(first_day="0001-01-01", last_day="9999-12-31")
    assert "before the first day" in refusal(first_day="2025-03-02", last_day="2025-03-01")
    assert "No analysed walk matches" in refusal(protocol="tug", first_day="2025-01-01")
    monkeypatch.setattr(criteria, "MAX_SIGNAL_HOURS", 0)
    assert "Leave the signals out" in refusal(signals="on")
    monkeypatch.setattr(criteria, "MAX_WALKS", 0)
    assert "shorter period" in refusal()
    client.force_login(teammate)
    assert client.post("/exports/cohort/", {"sites": site.pk}).status_code == 403
    assert not Export.objects.exists()


def test_formulas_stay_text_in_csv_and_as_written_in_parquet(client, site, agree, make_patient, make_session):
    patient = agree(make_patient(family_name="=1+1", given_name="Çağrı", diagnosis="PD;@SUM(A1)"))  # noqa: RUF001
    make_session(patient=patient, note=' -2,"a"\n+3')
    zipped = export_cohort(client, site, identified="on")
    [row], [walk] = (csv.DictReader(io.StringIO(zipped.read(f"{name}.csv").decode("utf-8-sig"))) for name in TABLES[:2])
    assert (row["family_name"], row["diagnosis"], walk["note"]) == ("'=1+1", "PD;'@SUM(A1)", "' -2,\"a\"\n'+3")
    assert row["given_name"] == patient.given_name
    assert table(zipped, "patients")["family_name"].item() == "=1+1"


def test_dates_move_by_one_offset_a_patient_and_keep_their_time_of_day(client, site, agree, make_patient, make_session):
    # 09:00 in New York, before and after its clocks went forward.
    moments = datetime(2025, 3, 1, 14, tzinfo=UTC), datetime(2025, 3, 21, 13, tzinfo=UTC)
    for born in (1900, 1920, 1930, 1934, 1935, 1936):
        patient = agree(make_patient(time_zone="America/New_York", birth_date=date(born, 3, 10), height_m=born / 1000))
        for moment in moments:
            make_session(patient=patient, recorded_at=moment, last_dose_at=moment - timedelta(minutes=45))

    def first_walks():
        zipped = export_cohort(client, site)
        patients, walks = table(zipped, "patients"), table(zipped, "walks")
        assert patients["patient"].is_sorted()
        assert walks["walk"].is_sorted()
        assert patients.sort("height_m")["age_years"].to_list() == [90, 90, 90, 90, 90, 89]
        assert set(walks["since_dose_min"]) == {45}
        firsts, seconds = (walks["recorded_at"].gather_every(2, offset) for offset in (0, 1))
        assert set(seconds - firsts) == {timedelta(days=20)}
        assert {f"{first:%H:%M}" for first in firsts} == {"09:00"}
        assert firsts.max().date() < date(2025, 2, 1)
        return dict(zip(patients["height_m"], firsts, strict=True)), set(patients["patient"])

    (days, codes), (days_again, codes_again) = first_walks(), first_walks()
    assert len(set(days.values())) > 2
    assert days == days_again
    assert not codes & codes_again
