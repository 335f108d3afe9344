"""What the web-memory benchmark downloads, made in a process that has the server's settings."""

import json
import os
import sys
from dataclasses import asdict, replace
from itertools import cycle, islice, repeat
from pathlib import Path
from tempfile import TemporaryDirectory
from uuid import uuid4

import numpy as np
from django.conf import settings
from django.db import transaction
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from analysis import analyze, read
from analysis.simulator import Straight, Walk, simulate
from gaitweb.api.exports import files, making
from gaitweb.api.exports.kinds import KINDS
from gaitweb.clinic import access, enrolment, tokens
from gaitweb.clinic.models import Device, Patient, Role, User
from gaitweb.results import signal_cache, store
from gaitweb.results.models import Analysis, Session
from gaitweb.results.reports import save_report

RATE_HZ = 100


def furnish(sizes: dict[str, tuple[int, int, int]]) -> None:
    """For each size's megabytes, strides and seconds. Prints who may ask, and the addresses, as JSON."""
    site = enrolment.create_site(f"Benchmark {uuid4()}")
    patient = enrolment.enrol_patient(access.SYSTEM, site, family_name="Walker", height_m=1.7, simulated=True)
    admin = enrolment.add_staff(site, f"{uuid4().hex}@example.org", Role.ADMIN)
    (browser := Client()).force_login(admin)
    headers = {
        "Authorization": f"Bearer {tokens.issue_token(site, Device.Kind.PHONE, 'Phone', patient)[1]}",
        "Cookie": f"{settings.SESSION_COOKIE_NAME}={browser.cookies[settings.SESSION_COOKIE_NAME].value}",
    }
    paths = {name: _paths(admin, patient, *size) for name, size in sizes.items()}
    json.dump({"headers": headers, "paths": paths}, sys.stdout)


@transaction.atomic
def _paths(admin: User, patient: Patient, megabytes: int, strides: int, seconds: int) -> dict[str, str]:
    block, now = os.urandom(10**6), timezone.now()
    session = Session.objects.create(patient=patient, content_sha256=uuid4().hex, received_at=now, recorded_at=now)
    with store.scratch_file() as content:
        content.writelines(repeat(block, megabytes))
        content.seek(0)
        file = session.files.create(name="walk.bin", **asdict(store.put(content)))

    export = making.request_export(admin, KINDS["record"], Patient.objects.filter(pk=patient.pk), identified=True)
    with store.staged(files.key_of(export.pk), repeat(block, megabytes)) as draft:
        draft.publish()
    admin.exports.update(status="ready")

    analysis = _analysis_with(session, strides)
    time_s, values = np.arange(seconds * RATE_HZ) / RATE_HZ, np.ones((seconds * RATE_HZ, 3))
    signal_cache.save(signal_cache.key_of(analysis), {"left_foot": (time_s, values, values)})
    window = f"version=1&start_s=0&end_s={seconds}&pixels=1000&axis=x&shown=feet"
    return {
        "raw download": reverse("raw_file", args=[session.pk, file.pk]),
        "export download": f"/exports/{export.pk}/download/",
        "strides CSV": reverse("strides_csv", args=[session.pk]),
        "whole signal": f"/sessions/{session.pk}/signal/?{window}",
    }


def _analysis_with(session: Session, count: int) -> Analysis:
    """A short simulated walk's report, with its strides over and over."""
    with TemporaryDirectory(prefix="gaitweb-bench-") as scratch:
        report = analyze(read(simulate(Walk(route=(Straight(steps=12),))).write(Path(scratch))))
    return save_report(session, replace(report, strides=tuple(islice(cycle(report.strides), count))), {})
