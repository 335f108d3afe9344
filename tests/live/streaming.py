"""A sender of live chunks, for tests."""

from datetime import timedelta

import numpy as np
from django.db.models import F

from gaitweb.results.models import Session
from tests.clinic_fixtures import stored_path
from uploads.live.models import Stream
from uploads.live.tasks import sweep, tidy

FEET = ("left_foot", "right_foot")


def post(client, path, body):
    return client.post(f"/api/v1/live/{path}", body, content_type="application/json")


class Sender:
    def __init__(self, client, **fields):
        self.client = client
        self.opened = post(client, "", fields)
        assert self.opened.status_code in (200, 201), self.opened.content
        self.id = self.opened.json()["id"]

    def post(self, chunk):
        return post(self.client, f"{self.id}/chunks/", chunk)

    def send(self, chunks):
        """The replies, each of which is an acknowledgement."""
        responses = [self.post(chunk) for chunk in chunks]
        assert {response.status_code for response in responses} == {200}, responses[-1].content
        return [response.json() for response in responses]

    def finish(self, **fields):
        return post(self.client, f"{self.id}/finish/", fields)

    def session(self, **fields):
        return Session.objects.get(pk=self.finish(**fields).json()["session"])


def rows_of(folder, placement):
    return np.loadtxt(folder / f"{placement}.csv", delimiter=",", skiprows=1)


def still_rows(seconds=5.0, start_s=0.0):
    """Of a sensor that lies still, at 100 Hz. Each number has all its digits."""
    count = round(100 * seconds)
    values = np.random.default_rng(1).normal([0, 0, 9.81, 0, 0, 0], 0.05, (count, 6))
    return np.column_stack([start_s + np.arange(count) / 100, values])


def chunks_of(rows, placement="left_foot", size=100):
    parts = (rows[start : start + size] for start in range(0, len(rows), size))
    return [
        {"seq": seq, "placement": placement, "time_s": part[:, 0].tolist(), "acc_m_s2": part[:, 1:4].tolist()}
        | ({"gyr_deg_s": part[:, 4:].tolist()} if part.shape[1] > 4 else {})
        for seq, part in enumerate(parts)
    ]


def both_feet(folder, size=100):
    """In the order in which they would be made."""
    chunks = [chunk for foot in FEET for chunk in chunks_of(rows_of(folder, foot), foot, size)]
    return sorted(chunks, key=lambda chunk: chunk["time_s"][-1])


def strides_in(replies):
    return [stride for reply in replies for stride in reply["strides"]]


def stored_rows(session, placement="left_foot"):
    path = stored_path(session.files.get(placement=placement).sha256)
    return np.genfromtxt(path, delimiter=",", skip_header=1)


def stay_silent(seconds=61):
    Stream.objects.update(heard_at=F("heard_at") - timedelta(seconds=seconds))
    sweep()
    tidy()
