import html
import json
import random
import re
from datetime import timedelta
from urllib.parse import urlsplit

import numpy as np
import pytest
from django.test import Client
from django.utils import timezone
from scipy.ndimage import gaussian_filter1d

import analysis
from gaitweb.clinic.models import Consent, Device
from gaitweb.results.models import Session
from tests.api.described import described
from tests.clinic_fixtures import assert_problem, run_jobs, stored_path
from uploads.live.models import Chunk, Stream
from uploads.live.tasks import sweep

ROUTE = "/api/v1/live/sensor-logger/"
HOME = {"name": "location", "time": 0, "values": {"latitude": 41.08442, "longitude": 29.05104}}


def entries(name, time_s, values, start_ns):
    return [
        {"name": name, "time": start_ns + round(at_s * 1e9), "values": dict(zip("xyz", row, strict=True))}
        for at_s, row in zip(time_s.tolist(), values.tolist(), strict=True)
    ]


def messages(signal, platform, per_message=100):
    """Cut by a count of entries, so that those of one moment are often parted."""
    start_ns = int((timezone.now() - timedelta(minutes=10)).timestamp()) * 10**9
    time_s, gyr = signal.time_s - signal.time_s[0], np.radians(signal.gyr_deg_s)
    if platform == "ios":
        gravity = gaussian_filter1d(signal.acc_m_s2, 30, axis=0)
        sensors = [("gyroscope", time_s, gyr), ("accelerometer", time_s, gravity - signal.acc_m_s2)]
        sensors.append(("gravity", time_s, -gravity))
    else:
        between = ("gyroscope", (time_s[1:] + time_s[:-1]) / 2, (gyr[1:] + gyr[:-1]) / 2)
        sensors = [("totalacceleration", time_s, signal.acc_m_s2), between]
    every = sorted((entry for each in sensors for entry in entries(*each, start_ns)), key=lambda entry: entry["time"])
    return [
        {"messageId": number, "sessionId": "one", "deviceId": "serial-77", "payload": [HOME, *every[at:][:per_message]]}
        for number, at in enumerate(range(0, len(every), per_message))
    ]


def push(address, message, client=None):
    return (client or Client()).post(address, message, content_type="application/json")


@pytest.fixture
def set_up(client, owner, patient):
    def address(acc_sign="usual"):
        client.force_login(owner)
        page = client.post(f"/patients/{patient.pk}/pairing/sensor-logger/", {"acc_sign": acc_sign, "agreed": "on"})
        parts = urlsplit(html.unescape(re.search(r'id="address">(.*?)<', page.text)[1]))
        return f"{parts.path}?{parts.query}"

    return address


@pytest.fixture
def standing():
    time_s = np.arange(20) / 100
    return messages(analysis.Signal(time_s, np.tile([0, 0, 9.8], (20, 1)), np.zeros((20, 3))), "android")[0]


@pytest.mark.slow
@pytest.mark.parametrize(("platform", "acc_sign"), [("android", "usual"), ("ios", "ios")])
def test_a_real_walk_pushed_with_repeats_and_out_of_order_is_the_files_walk(set_up, reference_data, platform, acc_sign):
    folder = min((reference_data / "data" / "voisard_healthy").glob("*/lower_back.csv"))
    recording, address = analysis.read(folder), set_up(acc_sign)
    sent, dice = messages(recording.signals["lower_back"], platform), random.Random(1)

    for message in sorted(sent + sent[::9], key=lambda each: each["messageId"] + dice.uniform(0, 3)):
        assert push(address, message).status_code == 200
    Stream.objects.update(heard_at=timezone.now() - timedelta(minutes=5))
    sweep()
    run_jobs()

    walk, own = Session.objects.get(), analysis.analyze(recording, height_m=1.66)
    for key in ("cadence_steps_min", "speed_m_s"):
        assert walk.analysis.summary[key] == pytest.approx(own.summary[key], rel=0.01)
    assert [step["foot"] for step in walk.analysis.parts["steps"]] == [step.foot for step in own.steps]
    assert [each["code"] for each in walk.analysis.warnings] == [each.code for each in own.warnings]
    assert timezone.now() - walk.recorded_at == pytest.approx(timedelta(minutes=10), abs=timedelta(minutes=2))
    assert not re.search(rb"41\.08442|serial-77", stored_path(walk.files.get().sha256).read_bytes())


def test_an_iphones_own_message_is_taken(set_up, reference_data):
    message = json.loads((reference_data / "formats/sensor_logger/ios_push_body_start.json").read_text())

    assert push(set_up("usual"), message).json()["id"]

    assert Stream.objects.get().sample_count == 3


def test_the_address_sends_for_its_patient_until_it_is_unpaired_and_reads_nothing(set_up, standing, make_patient):
    address = set_up()
    key = re.search("key=([^&]+)", address)[1]

    assert described(push(address, standing), ROUTE)["id"] == str(Stream.objects.get().pk)

    assert push(f"{address}&patient={make_patient().pk}", standing).status_code == 404
    assert Client().get(f"/api/v1/home/?key={key}", headers={"Authorization": f"Bearer {key}"}).status_code == 401
    assert_problem(push(address.replace(key, key[:-2]), standing), 401, "mistyped")
    Device.objects.update(revoked_at=timezone.now())
    assert_problem(push(address, standing), 401, "unpaired")


def test_a_docks_token_pushes_for_the_patient_that_it_names(dock, patient, standing):
    assert_problem(push(ROUTE, standing, dock), 400, "patient")
    assert push(f"{ROUTE}?patient={patient.pk}&placement=left_foot", standing, dock).status_code == 200
    assert Chunk.objects.get().track.placement == "left_foot"


def test_no_address_is_made_without_the_patients_consent(client, owner, patient):
    client.force_login(owner)
    page = client.post(f"/patients/{patient.pk}/pairing/sensor-logger/", {"acc_sign": "ios"})
    assert "Ask the patient first" in page.text
    assert not Consent.objects.exists()


def test_a_test_push_is_answered_and_opens_nothing(phone):
    assert push(ROUTE, {"messageId": 0, "payload": [{"name": "test"}]}, phone).json() == {"id": None}
    assert not Stream.objects.exists()


def test_what_cannot_be_read_rightly_is_refused_with_the_remedy(phone, standing):
    def renamed(**names):
        return standing | {"payload": [each | {"name": names.get(each["name"], "")} for each in standing["payload"]]}

    linear = renamed(totalacceleration="accelerometer")
    assert_problem(push(ROUTE, linear, phone), 400, "switch on Accelerometer, Gravity")
    assert_problem(push(ROUTE, renamed(totalacceleration="accelerometer", gyroscope="gravity"), phone), 400, "acc_sign")
    assert_problem(push(ROUTE, standing | {"messageId": "x"}, phone), 400, "messageId")
    assert_problem(push(ROUTE, {"payload": 3}, phone), 400, "payload")
    assert not Stream.objects.exists()


def test_no_damaged_message_gets_a_server_error(phone, standing):
    dice, odd = random.Random(2), [None, "", "x", [], {}, True, -1, 1e308, 10**400, {"x": [], "y": 1e308, "z": None}]
    for number in range(60):
        payload = [
            each | {dice.choice(["name", "time", "values"]): dice.choice(odd)} if dice.random() < number / 60 else each
            for each in standing["payload"][: dice.randint(1, 40)]
        ]
        assert push(ROUTE, standing | {"sessionId": str(number), "payload": payload}, phone).status_code in (200, 400)
