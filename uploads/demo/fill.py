"""Enrolling the demo clinic and uploading its walks. Stopped at any point, it carries on at the next call."""

import secrets
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from gaitweb.clinic import access, operators
from gaitweb.clinic.enrolment import add_staff, create_site
from gaitweb.clinic.models import Device, Role, Site, User
from gaitweb.clinic.tokens import issue_token, revoke
from gaitweb.results.models import Session
from uploads.demo.diary import Entry, diary
from uploads.demo.dock import post_walk
from uploads.demo.records import enrol, first_day
from uploads.demo.stories import LEAD_EMAIL, SITES
from uploads.demo.story import DemoSite


@dataclass(frozen=True)
class _Upload:
    patient_id: UUID
    token: str
    entry: Entry
    arrived: bool

    def send(self, url: str) -> None:
        fields = {
            "patient": str(self.patient_id),
            "recorded_at": self.entry.recorded_at.isoformat(),
            "protocol": self.entry.protocol,
            "medication_state": self.entry.medication_state,
            "walking_aid": self.entry.walking_aid,
            "note": self.entry.note,
        }
        post_walk(url, self.token, fields, self.entry.files())


def fill_clinic(
    url: str, progress: Callable[[int, int], None], sites: Sequence[DemoSite] = SITES
) -> list[dict[str, Any]]:
    """Upload the walks that the server at `url` lacks, telling `progress` how many of how many it has.

    Returns the "sites" of demo.json. Secrets are stored only as hashes, so each call replaces the last one's.
    """
    now = timezone.now()
    logins, uploads = [], []
    for demo in sites:
        login, planned = _open_site(demo, now)
        logins.append(login)
        uploads += planned
    # demo.json has a login for each site and no other, so this one shares the first site's password.
    _set_password(User.objects.get(email=LEAD_EMAIL), logins[0]["clinician"]["password"])
    missing = sorted((upload for upload in uploads if not upload.arrived), key=lambda upload: upload.entry.recorded_at)
    arrived = len(uploads) - len(missing)
    progress(arrived, len(uploads))
    for done, upload in enumerate(missing, start=arrived + 1):
        upload.send(url)
        progress(done, len(uploads))
    return logins


@transaction.atomic
def _open_site(demo: DemoSite, now: datetime) -> tuple[dict[str, Any], list[_Upload]]:
    site = access.sites(access.SYSTEM).filter(name=demo.name).order_by("created_at").first()
    site = site or create_site(demo.name, demo.time_zone)
    day_zero = first_day(site)

    password = secrets.token_urlsafe(12)
    clinician = add_staff(site, demo.clinician_email, Role.ADMIN, name=f"Demo clinician, {demo.city}")
    _set_password(clinician, password)
    lead = add_staff(site, LEAD_EMAIL, Role.ADMIN, name="Demo lead, all sites")
    operators.set_role(lead, is_operator=True)
    dock_token = _replace_device(site, Device.Kind.DOCK)

    patients = [enrol(site, story, day_zero, clinician, lead) for story in demo.stories]
    sessions = access.rows(access.SYSTEM, Session).filter(patient__in=patients)
    arrived = set(sessions.values_list("patient_id", "recorded_at"))
    uploads = [
        _Upload(patient.pk, dock_token, entry, (patient.pk, entry.recorded_at) in arrived)
        for patient, story in zip(patients, demo.stories, strict=True)
        for entry in diary(story, site.zone, day_zero, now)
    ]
    login = {
        "name": site.name,
        "patients": [str(patient.pk) for patient in patients],
        "clinician": {"email": clinician.email, "password": password},
        "dock_token": dock_token,
        "app_token": _replace_device(site, Device.Kind.APP),
    }
    return login, uploads


def _set_password(user: User, password: str) -> None:
    user.set_password(password)
    user.save(update_fields=["password"])


def _replace_device(site: Site, kind: Device.Kind) -> str:
    name = f"Demo {kind.value}"
    earlier = list(site.devices.filter(kind=kind, name=name, revoked_at=None))
    device, token = issue_token(site, kind, name)
    for old in earlier:
        # A dock reads back only what it sent.
        device.sessions.add(*old.sessions.all())
        revoke(old)
    return token
