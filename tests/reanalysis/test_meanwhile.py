"""What else happens to a walk while a worker analyses it again."""

import pytest

from gaitweb.clinic.enrolment import add_staff
from gaitweb.privacy.erasure import erase_patient
from gaitweb.results.models import Analysis, Session
from tests.clinic_fixtures import make_report
from uploads import corrections
from uploads.reanalysis import job


@pytest.fixture
def during_the_first(algorithm):
    def arrange(step):
        def gives(day):
            if len(algorithm.days) == 1:
                step()
            return make_report(1.0)

        algorithm.gives = gives

    return arrange


def test_correction_wins(old_walk, during_the_first, reanalyze, owner):
    walk = old_walk()
    during_the_first(lambda: corrections.set_feet_swapped(owner, walk.pk, True))

    assert reanalyze("--json").outcomes == {"superseded": 1}

    assert (Session.objects.get().analysis.inputs["feet_swapped"], Analysis.objects.count()) == (True, 2)


def test_new_height_counts_for_a_failed_walk_too(old_walk, during_the_first, reanalyze, owner, patient):
    old_walk(0, None, status="failed")
    during_the_first(lambda: corrections.correct_patient(owner, patient.pk, height_m=1.8))

    assert reanalyze("--failed", "--json").outcomes == {"mended": 1}

    assert Analysis.objects.get().inputs["height_m"] == 1.8


def test_erasure_leaves_nothing_and_the_run_goes_on(
    old_walk, during_the_first, algorithm, reanalyze, site, make_patient, monkeypatch
):
    monkeypatch.setattr(job, "JOBS_AT_ONCE", 1)
    admin, patients = add_staff(site, "admin@example.org", "admin"), [make_patient(family_name=name) for name in "AB"]
    for day in range(4):
        old_walk(day, patient=patients[day % 2])
    during_the_first(lambda: erase_patient(admin, patients[algorithm.days[0] % 2].pk))

    assert reanalyze("--json").outcomes == {"changed": 2}

    assert (Session.objects.count(), Analysis.objects.count()) == (2, 4)
