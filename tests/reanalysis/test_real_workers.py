import json
import subprocess

import pytest
from django.db import transaction

from gaitweb.results.models import Analysis, Session
from tests.stack_fixtures import GAITWEB, database_url, users_environment, wait_until
from uploads.reanalysis.models import Entry

pytestmark = pytest.mark.slow


def test_run_outlives_its_command_and_real_walks_come_out_the_same(stack, upload, make_patient):
    for name in "ABC":
        upload(patient=make_patient(family_name=name, height_m=1.7).pk)
    wait_until(lambda: Session.objects.filter(status="done").count() == 3, "the walks are analysed")
    Analysis.objects.update(algorithm_version="0")
    Analysis.objects.first().measures.filter(key="speed_m_s").update(value=0.1)
    command = [*GAITWEB, "reanalyze", "--data", str(stack.data), "--json"]
    environment = users_environment(DATABASE_URL=database_url())

    with transaction.atomic():
        Session.objects.select_for_update().first()  # so that the run cannot end before the kill
        with subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL) as first:
            try:
                wait_until(Entry.objects.exists, "the run has begun")
            finally:
                first.kill()
    again = subprocess.run(command, env=environment, capture_output=True, text=True, check=True, timeout=180)

    outcomes = json.loads(again.stdout)["outcomes"]
    assert (outcomes["unchanged"], outcomes["changed"], Analysis.objects.count()) == (2, 1, 6)
    assert not Session.objects.filter(analysis__algorithm_version="0").exists()
