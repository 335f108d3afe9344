from gaitweb.clinic.models import Patient
from gaitweb.clinic.queries import built_once


def test_a_query_that_is_built_once_answers_for_each_id_as_the_rows_are_now(make_patient, site, other_site):
    built = []

    @built_once
    def samples(site_id):
        built.append(site_id)
        return Patient.objects.filter(site=site_id, family_name="Sample 100%")

    here, _ = make_patient(family_name="Sample 100%"), make_patient(family_name="Other")
    assert (samples(site.pk), samples(other_site.pk)) == ([here], [])

    there = make_patient(other_site, "Sample 100%")
    assert (samples(other_site.pk), len(built)) == ([there], 1)
