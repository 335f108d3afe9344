"""Two clinics that are furnished alike, and a caller of every kind."""

import io
import uuid
from dataclasses import asdict, dataclass
from datetime import date, timedelta
from types import SimpleNamespace
from urllib.parse import urlencode

from django.conf import settings
from django.test import Client
from django.utils import timezone

from gaitweb.api.oauth import clients
from gaitweb.clinic import administration, enrolment, pairing, tokens
from gaitweb.clinic.access import SYSTEM
from gaitweb.clinic.models import Device, PatientData, Scope, User
from gaitweb.clinic.signals import announce_change
from gaitweb.results import store
from gaitweb.results.models import Session
from gaitweb.results.reports import save_report
from tests.access.requests import shared_client
from tests.clinic_fixtures import PASSWORD, SHORT_STRIDES, make_joints_report

SCOPES = {scope.value: [scope] for scope in Scope} | {"every scope": list(Scope)}


@dataclass(frozen=True)
class Caller:
    actor: User | Device | None = None
    token: str = ""
    cookie: str = ""
    secret: str = ""


class Clinic(SimpleNamespace):
    """`identity` holds the patient's names and free text. `callers` are by the names in `table`."""

    def text(self, kind):
        """Free text about the patient, by which a leak is known."""
        self.identity.append(f"{kind}-of-{self.name}")
        return self.identity[-1]

    def add_walk(self, report, days_ago=1, **details):
        session = Session.objects.create(
            patient=self.patient,
            content_sha256=uuid.uuid4().hex,
            recorded_at=timezone.now() - timedelta(days=days_ago),
            recorded_at_source=Session.TimeSource.SENDER,
            **details,
        )
        if report:
            save_report(session, report, inputs={})
        announce_change(self.patient.pk)
        return session

    @property
    def patients_marks(self):
        rows = [row for row in vars(self).values() if isinstance(row, PatientData) and row != self.neighbour]
        return {*self.identity, *(str(row.pk) for row in rows if isinstance(row.pk, uuid.UUID))}

    @property
    def marks(self):
        ids = (getattr(row, "pk", None) for row in vars(self).values())
        return {*self.patients_marks, *(str(pk) for pk in ids if isinstance(pk, uuid.UUID))}


def signed_in(user):
    client = Client()
    client.force_login(user)
    return Caller(user, cookie=client.cookies[settings.SESSION_COOKIE_NAME].value)


def _paired(clinic, patient):
    token = pairing.confirm(pairing.offer(clinic.admin, patient.pk)[1], "Phone")
    return Caller(tokens.find_device(token), token)


def _client(site, name, scopes):
    device, secret = clients.register(site, name, scopes)
    form = urlencode({"grant_type": "client_credentials", "client_id": device.pk, "client_secret": secret})
    answer = shared_client().post("/oauth/token/", form, "application/x-www-form-urlencoded")
    return Caller(device, answer.json()["access_token"], secret=secret)


def found(name, furnishers):
    clinic = Clinic(name=name, identity=[])
    clinic.site = site = enrolment.create_site(f"{name} Clinic", "Europe/Istanbul")
    for person, role in {"admin": "admin", "clinician": "clinician", "reader": "read_only", "user": "admin"}.items():
        user = enrolment.add_staff(site, f"{person}@{name.lower()}.example.org", role, password=PASSWORD)
        setattr(clinic, person, user)
    details = {field: clinic.text(field) for field in ("given_name", "family_name", "record_number", "medication")}
    details |= {"birth_date": date(1951, 6, 15), "height_m": 1.66, "email": f"{clinic.text('mail')}@example.org"}
    clinic.patient = enrolment.enrol_patient(SYSTEM, site, simulated=True, **details)
    clinic.neighbour = enrolment.enrol_patient(SYSTEM, site, simulated=True, family_name="Neighbour")

    leaver = enrolment.add_staff(site, f"leaver@{name.lower()}.example.org", "admin", password=PASSWORD)
    clinic.callers = callers = {
        "anonymous": Caller(),
        "admin": signed_in(clinic.admin),
        "clinician": signed_in(clinic.clinician),
        "read-only": signed_in(clinic.reader),
        "removed member": signed_in(leaver),
        "dock": Caller(*tokens.issue_token(site, "dock", "Dock")),
        "app": Caller(*tokens.issue_token(site, "app", "App")),
        "revoked token": Caller(*tokens.issue_token(site, "dock", "Old dock")),
        "phone": _paired(clinic, clinic.patient),
        "another patient's phone": _paired(clinic, clinic.neighbour),
        **{scope: _client(site, scope, scopes) for scope, scopes in SCOPES.items()},
    }
    clinic.dock, clinic.app, clinic.phone = (callers[kind].actor for kind in ("dock", "app", "phone"))

    report = make_joints_report(findings=(SHORT_STRIDES,))
    clinic.session = clinic.add_walk(report, note=clinic.text("walk-note"), walking_aid=clinic.text("aid"))
    clinic.session.senders.add(*(callers[each].actor for each in ("dock", "phone", "upload", "revoked token")))
    clinic.file = clinic.session.files.create(name=clinic.text("file"), **asdict(store.put(io.BytesIO(b"time_s\n0\n"))))
    clinic.finding = clinic.session.analysis.findings.get()

    for furnish in furnishers:
        furnish(clinic)
    administration.remove_staff(clinic.admin, site, leaver.pk)
    administration.revoke_token(clinic.admin, site, callers["revoked token"].actor.pk)
    return clinic


def found_both(furnishers):
    clinic, other = found("North", furnishers), found("South", furnishers)
    theirs = {"admin": "admin", "dock": "dock", "app": "app", "client": "every scope"}
    clinic.callers |= {f"another site's {kind}": other.callers[name] for kind, name in theirs.items()}
    operator = User(email="operator@example.org", is_operator=True)
    operator.set_password(PASSWORD)
    operator.save()
    clinic.callers["operator at no site"] = signed_in(operator)
    clinic.other = other
    return clinic
