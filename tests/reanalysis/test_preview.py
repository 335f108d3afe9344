from dataclasses import replace

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from analysis.recording import Notice
from gaitweb.care import reviews
from gaitweb.results import reports
from tests.clinic_fixtures import SHORT_STRIDES, make_joints_report, make_report
from tests.reanalysis.conftest import refuse


@pytest.fixture
def walks(old_walk, algorithm, owner):
    """Unchanged, slightly changed, changed and signed off, and refused."""
    made = [old_walk(day) for day in range(4)]
    reviews.sign_off(owner, made[2].analysis)
    new = [make_report(), make_report(1.21), make_report(0.8, findings=(SHORT_STRIDES,))]
    algorithm.gives = lambda day: new[day] if day < 3 else refuse(day)
    return made


def test_it_tells_what_would_change_and_writes_nothing(walks, reanalyze):
    with CaptureQueriesContext(connection) as queries:
        found = reanalyze("--preview", "--json")

    assert {query["sql"].split()[0] for query in queries} == {"SELECT"}
    assert found.outcomes == {"unchanged": 1, "slightly_changed": 1, "changed": 1, "refused": 1}
    assert next(row for row in found.json["metrics"] if row["key"] == "stride_length_m") == {
        "key": "stride_length_m",
        "smallest_real_change": 0.072,
        "walks": 2,
        "real": 1,
        "median_difference": -0.195,
        "largest_difference": -0.4,
    }
    assert found.json["findings"] == [{"code": "short_strides", "added": 1, "removed": 0, "regraded": 0}]
    assert [walk["id"] for walk in found.json["walks"] if walk["signed_off"]] == [str(walks[2].pk)]
    assert reanalyze("--json").outcomes == found.outcomes


def test_its_words_name_walks_and_no_person(walks, reanalyze):
    words = reanalyze("--preview").out

    assert f"{walks[2].pk}  changed (signed off): short_strides none to moderate; speed_m_s 1.091 to 0.7273" in words
    assert f"{walks[3].pk}  refused: too_noisy" in words
    assert "Signed off and changed: 1." in words
    assert "example" not in (words + reanalyze("--preview", "--json").out).lower()


def test_large_set_is_sampled(walks, algorithm, reanalyze):
    assert "In a random sample of 2" in reanalyze("--preview", "--sample", 2).out
    assert len(algorithm.days) == 2


def test_any_part_of_a_report_that_differs_is_seen(make_session):
    report = make_joints_report(findings=(SHORT_STRIDES,))
    stored = make_session(report).analysis
    stored.refresh_from_db()
    others = {
        "strides": (replace(report.strides[0], rise_m=0.1), *report.strides[1:]),
        "metrics": (replace(report.metrics[0], sd=0.5), *report.metrics[1:]),
        "findings": (replace(SHORT_STRIDES, message="Short."),),
        "warnings": (Notice("gaps", "A gap."),),
        "angles": make_joints_report(59.9).angles,
        "freezing": (),
    }

    assert reports.holds(stored, replace(report, algorithm_version="99"))
    assert [name for name, other in others.items() if reports.holds(stored, replace(report, **{name: other}))] == []
