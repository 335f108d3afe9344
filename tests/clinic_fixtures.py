"""A small clinic for every test that needs one: a site with its staff, a patient and a walk, and an outsider."""

import io
import uuid
from dataclasses import fields, replace
from datetime import UTC, date, datetime
from http import HTTPStatus

import numpy as np
import pytest

from analysis.recording import PLACEMENTS, Notice
from analysis.report import (
    AngleCurve,
    Angles,
    Bout,
    Finding,
    Freeze,
    Measure,
    Pendulum,
    Profile,
    Report,
    SensorQuality,
    Step,
    Stride,
    Turn,
)

PASSWORD = "a password for tests"

SHORT_STRIDES = Finding("short_strides", "moderate", "Strides are short.", "stride_length_m", 0.7, 0.9, "Tunca 2017")


def make_report(length_m=1.2, cycle_s=1.1, stride_count=12, **changes):
    """A report written out by hand, for tests of what happens to one. `changes` replace its fields."""
    strides = tuple(_stride(index, length_m + 0.01 * (index % 3 - 1), cycle_s) for index in range(stride_count))
    means = {
        "speed_m_s": length_m / cycle_s,
        "stride_length_m": length_m,
        "cadence_steps_min": 120 / cycle_s,
        "stance_ratio": 0.62,
        "max_clearance_m": 0.11,
    }
    metrics = [
        Measure(key, side, mean, stride_count, 0.03 * mean, 0.98 * mean, 1.02 * mean)
        for key, mean in means.items()
        for side in ("both", "left", "right")
    ]
    metrics += [Measure("stride_count", "both", stride_count), Measure("distance_m", "both", strides[-1].x_m)]
    forward_m = tuple(length_m * index / 4 for index in range(5))
    report = Report(
        setup="feet",
        placements=("left_foot", "right_foot"),
        protocol="free",
        duration_s=strides[-1].end_s + 1,
        strides=strides,
        steps=tuple(Step(stride.end_s, stride.foot, None, stride.x_m, 0.0, stride.x_m) for stride in strides),
        bouts=(
            Bout(1.0, strides[-1].end_s, length_m / cycle_s, 120 / cycle_s, length_m, stride_count, strides[-1].x_m),
        ),
        turns=(Turn(3.0, 5.5, -175.0, 5, 70.0, 2.5, 0.8),),
        metrics=tuple(metrics),
        profiles=tuple(
            Profile(foot, stride_count // 2, forward_m, (0, 0.11, 0.03, 0.06, 0), (0, 0.01, 0.01, 0.01, 0))
            for foot in ("left", "right")
        ),
        findings=(),
        warnings=(),
        feet_clock="shared",
    )
    return replace(report, **changes)


FREEZE = Freeze(10.0, 14.5, 4.5, "trembling", "turn")
DEFAULT_PENDULUM = Pendulum(1.25, False, 0.88, "height_m", 14, 6.7)


def make_back_report(pendulum=DEFAULT_PENDULUM, **changes):
    """Of a phone at the belt that has no gyroscope and cannot tell left from right. No pendulum, no lengths."""
    feet = make_report()
    kept = ["cadence_steps_min", "stride_count", *(["speed_m_s", "stride_length_m", "distance_m"] if pendulum else [])]
    unknown = ["foot", "foot_off_s", "stance_time_s", "swing_time_s", "stance_ratio", "max_clearance_m", "x_m"]
    unknown += [] if pendulum else ["length_m", "speed_m_s"]
    report = Report(
        setup="lower_back",
        placements=("lower_back",),
        protocol="free",
        duration_s=20.0,
        strides=tuple(replace(stride, **dict.fromkeys(unknown)) for stride in feet.strides),
        steps=tuple(Step(step.time_s, None) for step in feet.steps),
        bouts=feet.bouts,
        metrics=tuple(each for each in feet.metrics if each.side == "both" and each.key in kept),
        sensors=(SensorQuality("lower_back", (), 50.0, 1000, 0, 0.0, has_gyroscope=False),),
        pendulum=pendulum,
    )
    return replace(report, **changes)


def make_joints_report(knee_deg=60.0, **changes):
    """Of seven sensors, with one freeze. The left knee bends to `knee_deg`, and the right to 60."""
    time_s, peaks = np.arange(2000) / 100, {"left": knee_deg, "right": 60.0}
    bend = np.sin(np.linspace(0, np.pi, 101)) ** 2
    metrics = [Measure("knee_range_deg", side, peak, 6) for side, peak in peaks.items()]
    metrics += [Measure("knee_range_deg", "both", (knee_deg + 60) / 2, 12), Measure("freeze_count", "both", 1)]
    report = make_report(
        placements=PLACEMENTS,
        duration_s=20.0,
        metrics=(*make_report().metrics, *metrics),
        sensors=tuple(SensorQuality(place, (), 100.0, 2000, 0, 0.0, has_gyroscope=True) for place in PLACEMENTS),
        freezing=(FREEZE,),
        angles=Angles(time_s, {f"{side}_knee_deg": peak * np.sin(time_s) ** 2 for side, peak in peaks.items()}),
        angle_curves=tuple(
            AngleCurve("knee", side, 6, tuple((peak * bend).tolist()), (2.0,) * 101, "Zero is the pose in standing.")
            for side, peak in peaks.items()
        ),
    )
    return replace(report, **changes)


def _stride(index, length_m, cycle_s):
    start_s = 1 + index * cycle_s / 2
    known = {
        "foot": ("left", "right")[index % 2],
        "start_s": start_s,
        "end_s": start_s + cycle_s,
        "foot_off_s": start_s + 0.62 * cycle_s,
        "length_m": length_m,
        "speed_m_s": length_m / cycle_s,
        "cycle_time_s": cycle_s,
        "stance_time_s": 0.62 * cycle_s,
        "swing_time_s": 0.38 * cycle_s,
        "stance_ratio": 0.62,
        "max_clearance_m": 0.11,
        "x_m": length_m * (index // 2 + 1),
        "kind": "forward",
        "excluded": "first of a bout" if index == 0 else None,
    }
    return Stride(**{field.name: known.get(field.name) for field in fields(Stride)})


def stored_path(sha256):
    """Where a store on disk has this raw file."""
    from gaitweb.results import store

    return store.current().local_path(store.key_of(sha256))


@pytest.fixture
def raw_store(settings, tmp_path):
    settings.RAW_STORE_DIR = tmp_path / "raw"
    return settings.RAW_STORE_DIR


@pytest.fixture
def site(db, raw_store):
    from gaitweb.clinic.enrolment import create_site

    return create_site("North Clinic", "Europe/Istanbul")


@pytest.fixture
def other_site(db, raw_store):
    from gaitweb.clinic.enrolment import create_site

    return create_site("South Clinic", "America/New_York")


def _staff(site, name, role):
    from gaitweb.clinic.enrolment import add_staff

    return add_staff(site, f"{name}@example.org", role, name=name.title(), password=PASSWORD)


@pytest.fixture
def owner(site):
    """A clinician at the patient's site."""
    return _staff(site, "owner", "clinician")


@pytest.fixture
def teammate(site):
    """Read-only staff at the patient's site."""
    return _staff(site, "teammate", "read_only")


@pytest.fixture
def outsider(other_site):
    """An admin at another site."""
    return _staff(other_site, "outsider", "admin")


@pytest.fixture
def make_patient(site):
    from gaitweb.clinic.access import SYSTEM
    from gaitweb.clinic.enrolment import enrol_patient

    def make(site=site, family_name="Sample", **details):
        return enrol_patient(SYSTEM, site, family_name=family_name, simulated=True, **details)

    return make


@pytest.fixture
def patient(make_patient):
    return make_patient(
        given_name="Ada",
        family_name="Example",
        record_number="N-0042",
        birth_date=date(1951, 6, 15),
        sex="female",
        height_m=1.66,
        diagnosis="Parkinson's disease",
    )


@pytest.fixture
def make_session(patient):
    """`make_session(report, patient=..., medication_state="off")` stores a walk as if a worker had analysed it.

    With `report=None` the session has no analysis, and can be given a `status` and an `error`.
    Most of its time goes to the alerts, which `announce=False` leaves to a later walk.
    """
    from gaitweb.clinic.signals import announce_change
    from gaitweb.results.models import Session
    from gaitweb.results.reports import save_report

    def make(report=make_report(), patient=patient, inputs=None, announce=True, **details):  # noqa: B008 (frozen)
        defaults = {
            "recorded_at": datetime(2025, 3, 4, 8, 30, tzinfo=UTC),
            "recorded_at_source": Session.TimeSource.SENDER,
            "protocol": report.protocol if report else "free",
        }
        session = Session.objects.create(patient=patient, content_sha256=uuid.uuid4().hex, **defaults | details)
        if report:
            save_report(session, report, inputs=inputs or {})
        if announce:
            announce_change(patient.pk)
        return session

    return make


@pytest.fixture
def session(make_session):
    """An analysed walk of `patient`, with one finding and one warning."""
    warning = Notice("gap", "The left sensor's recording has a gap of 0.4 s.")
    return make_session(make_report(length_m=0.7, findings=(SHORT_STRIDES,), warnings=(warning,)))


@pytest.fixture
def make_device(site):
    """A test client that sends a new device's token. Its `device` is the row."""
    from django.test import Client

    from gaitweb.clinic.tokens import issue_token

    def make(kind, site=site, patient=None):
        device, token = issue_token(site, kind, f"A {kind}", patient)
        client = Client(headers={"Authorization": f"Bearer {token}"})
        client.device, client.token = device, token
        return client

    return make


@pytest.fixture
def make_client(site):
    """`make_client("results:read", "upload")` is as `make_device`, for an OAuth client. It also has its `secret`."""
    from django.test import Client

    from gaitweb.api.oauth.clients import register

    def make(*scopes, site=site):
        device, secret = register(site, "A client", scopes)
        form = f"grant_type=client_credentials&client_id={device.pk}&client_secret={secret}"
        token = Client().post("/oauth/token/", form, "application/x-www-form-urlencoded").json()["access_token"]
        client = Client(headers={"Authorization": f"Bearer {token}"})
        client.device, client.token, client.secret = device, token, secret
        return client

    return make


@pytest.fixture
def dock(make_device):
    return make_device("dock")


@pytest.fixture
def phone(make_device, patient):
    return make_device("phone", patient=patient)


@pytest.fixture
def app(make_device):
    return make_device("app")


@pytest.fixture(scope="session")
def walk_folder(tmp_path_factory):
    """A simulated two-foot walk in the plain format, whose left foot stands for longer than its right."""
    from analysis.simulator import Foot, Gait, Straight, Walk, simulate

    walk = Walk(gait=Gait(left=Foot(stance_ratio=0.68)), route=(Straight(steps=24),))
    return simulate(walk).write(tmp_path_factory.mktemp("walk"))


@pytest.fixture
def feet(walk_folder):
    """That walk's bytes, by placement."""
    return {name: (walk_folder / f"{name}.csv").read_bytes() for name in ("left_foot", "right_foot")}


def named(content, name="recording.csv"):
    file = io.BytesIO(content)
    file.name = name
    return file


@pytest.fixture
def upload(dock, patient, feet):
    """Post a walk: by default the simulated one, from `dock`, for `patient`. A field set to None is left out."""

    def post(files=feet, client=dock, **fields):
        form = {"patient": patient.pk, **fields}
        form |= {field: named(file) if isinstance(file, bytes) else file for field, file in files.items()}
        return client.post("/api/v1/sessions/", {name: value for name, value in form.items() if value is not None})

    return post


def run_jobs():
    """Do in this process what the workers would, until no job is due."""
    from gaitweb.jobs.worker import run_next

    while run_next():
        pass


def assert_problem(response, status, *words):
    """The response is an RFC 9457 problem detail with this status, whose detail has these words."""
    assert (response.status_code, response["Content-Type"]) == (status, "application/problem+json"), response.content
    problem = response.json()
    assert (problem["status"], problem["title"]) == (status, HTTPStatus(status).phrase)
    assert problem["detail"]
    for word in words:
        assert word in problem["detail"]
