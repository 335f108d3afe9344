import pytest

from gaitweb.api.exports import files
from gaitweb.api.exports.models import Export
from gaitweb.results.models import Session
from tests.exports.zips import download, table
from tests.stack_fixtures import wait_until


@pytest.mark.slow
def test_worker_makes_the_export_and_a_withdrawal_deletes_its_file(stack, client, site, agree, patient, upload):
    upload()
    wait_until(Session.objects.filter(status="done").exists, "the walk is analysed")
    agree(patient)
    client.post("/exports/cohort/", {"sites": site.pk, "signals": "on"})
    export = wait_until(Export.objects.exclude(status="pending").first, "the export is made")

    zipped = download(client, export)
    assert zipped.testzip() is None
    assert len(table(zipped, "strides")) == Session.objects.get().analysis.strides.count() > 15
    assert f"signals/{table(zipped, 'walks')['walk'].item()}/left_foot.csv" in zipped.namelist()
    assert files.stored_ids() == {str(export.pk)}
    client.post(f"/patients/{patient.pk}/consent/research/withdraw/")
    assert files.stored_ids() == set()
