import hashlib
import itertools
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests
from django.db import connection

from gaitweb.backup import dumping, verifying
from gaitweb.clinic.enrolment import add_staff
from gaitweb.jobs.models import Queue
from gaitweb.jobs.worker import run_next
from gaitweb.privacy.erasure import erase_patient
from gaitweb.results import store
from gaitweb.results.models import RawFile
from tests.stack_fixtures import PATIENCE_S, wait_until


@pytest.mark.slow
def test_all_that_was_acknowledged_before_a_backup_began_is_restored_whatever_goes_on_meanwhile(
    live_server, command, saved, elsewhere, site, patient, make_patient, dock, monkeypatch
):
    admin = add_staff(site, "admin@example.org", "admin")
    acknowledged, erased, stop, numbers = {}, [], threading.Event(), itertools.count()

    def post(to):
        content = hashlib.shake_128(str(next(numbers)).encode()).digest(20_000)
        response = requests.post(
            f"{live_server.url}/api/v1/sessions/",
            {"patient": to.pk},
            files={"left_foot": content},
            headers={"Authorization": f"Bearer {dock.token}"},
            timeout=PATIENCE_S,
        )
        response.raise_for_status()
        return {response.json()["id"]: content}

    def upload():
        while not stop.wait(0.05):
            acknowledged.update(post(patient))

    def erase():
        try:
            while not stop.wait(0.05):
                post(passing := make_patient())
                erase_patient(admin, passing.pk)
                run_next(Queue.BULK)
                erased.append(passing.pk)
        finally:
            connection.close()

    def await_more():
        uploads, erasures = len(acknowledged) + 3, len(erased) + 1
        wait_until(lambda: len(acknowledged) > uploads and len(erased) > erasures, "more has happened", 60)

    dump = dumping.dump
    monkeypatch.setattr(dumping, "dump", lambda *given: (await_more(), dump(*given)))
    with ThreadPoolExecutor(3) as threads:
        busy = [threads.submit(work) for work in (upload, upload, erase)]
        try:
            await_more()
            report = verifying.verify()
            before = dict(acknowledged)
            done = command("backup", saved)
        finally:
            stop.set()
            for each in busy:
                each.result()
    assert (report.problems, report.strays, done.status) == ([], [], 0)

    with elsewhere():
        command("restore", saved)
        files = {str(file.session_id): file.sha256 for file in RawFile.objects.all()}
        for walk, content in before.items():
            with store.open_file(files[walk]) as file:
                assert file.read() == content
        assert acknowledged.keys() - files.keys()
        report = verifying.verify()
        assert (report.problems, report.strays) == ([], [])
