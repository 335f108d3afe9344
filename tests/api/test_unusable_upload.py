import pytest

import analysis
from gaitweb.jobs.models import Job
from tests.clinic_fixtures import named, run_jobs, stored_path


@pytest.mark.parametrize("content", [b"", b"Dear doctor,\nI walked today.\n", bytes(range(256)) * 8, b"PK\x03\x04cut"])
def test_unusable_file_fails_in_words_and_its_bytes_are_kept(upload, dock, content):
    response = upload({"left_foot": named(content, "monday.csv")})
    run_jobs()

    assert response.status_code == 202
    session = dock.get(response["Location"]).json()
    assert (session["status"], session["summary"]) == ("failed", None)
    assert "monday.csv" in session["error"]
    assert session["error_code"]
    assert stored_path(session["files"][0]["sha256"]).read_bytes() == content
    assert Job.objects.get().attempts == 1


def test_sending_it_again_reports_the_failure_without_more_work(upload):
    upload({"left_foot": b"no signal"})
    run_jobs()

    again = upload({"left_foot": b"no signal"})

    assert (again.status_code, again.json()["status"], Job.objects.count()) == (200, "failed", 1)


def test_a_cause_that_quotes_binary_is_still_stored(upload, dock, monkeypatch):
    def refuse(*_):
        raise analysis.RecordingError("Line 2 holds \0\udcff. Export it again.")

    monkeypatch.setattr("analysis.formats.reading.find_streams", refuse)
    address = upload()["Location"]
    run_jobs()

    assert dock.get(address).json()["error"] == "Line 2 holds \ufffd\ufffd. Export it again."
