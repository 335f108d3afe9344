"""Clients that send a walk until it is acknowledged, with the dock's own code, and note every answer."""

import io
import itertools
import json
import threading
import time
import uuid
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from django.core.files.base import ContentFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from faults.walks import Walk
from uploads.dock.connection import Answer, Backoff, Connection, retry_after_s
from uploads.dock.errors import Unavailable
from uploads.dock.server import Server
from uploads.dock.transfer import Transfer

WAYS = ("form", "tus", "live")
CROWD_AT_ONCE = 4
SAMPLES_A_CHUNK = 500
PAUSE_S = 0.5


@dataclass(frozen=True)
class Heard:
    status: int | None  # None if the connection broke
    retry_after_s: float = 0.0


@dataclass
class Stall:
    """Holds back the second half of a request's body."""

    reached: threading.Event = field(default_factory=threading.Event)
    over: threading.Event = field(default_factory=threading.Event)


@dataclass
class Sending:
    """One walk, and how its sender has fared."""

    walk: Walk
    way: str
    patient: str
    token: str
    stall: Stall | None = None
    heard: list[Heard] = field(default_factory=list)
    session: str | None = None  # once it is acknowledged
    gave_up: str | None = None
    took_s: float = 0.0

    def __str__(self) -> str:
        return f"Walk {self.walk.number} ({self.way})"

    @property
    def is_over(self) -> bool:
        return bool(self.session or self.gave_up)

    def has_heard(self, status: int | None) -> bool:
        return any(each.status == status for each in self.heard)


class Clients:
    """`senders` are pairs of a patient and a token. No pause is longer than `longest_pause_s`, whatever is asked."""

    def __init__(self, url: str, senders: list[tuple[str, str]], seed: int, longest_pause_s: float) -> None:
        self.url, self.seed, self.longest_pause_s = url, seed, longest_pause_s
        self.sendings: list[Sending] = []
        self.stopped = threading.Event()
        self._senders, self._ways = itertools.cycle(senders), itertools.cycle(WAYS)
        self._crowd, self._others = ThreadPoolExecutor(CROWD_AT_ONCE), ThreadPoolExecutor(4 * len(WAYS))

    def send_in_turn(self, count: int) -> None:
        for way in itertools.islice(self._ways, count):
            self._crowd.submit(self._deliver, self._next(way))

    def send_now(self, way: str, sender: tuple[str, str] | None = None, stall: Stall | None = None) -> Sending:
        sending = self._next(way, sender, stall)
        self._others.submit(self._deliver, sending)
        return sending

    def close(self) -> None:
        self.stopped.set()
        for sending in self.sendings:
            if sending.stall:
                sending.stall.over.set()
        for threads in (self._crowd, self._others):
            threads.shutdown(wait=False, cancel_futures=True)

    def _next(self, way: str, sender: tuple[str, str] | None = None, stall: Stall | None = None) -> Sending:
        self.sendings.append(Sending(Walk(self.seed, len(self.sendings)), way, *sender or next(self._senders), stall))
        return self.sendings[-1]

    def _deliver(self, sending: Sending) -> None:
        server = Server(_Noting(self.url, sending), _Pauses(self))
        try:
            sending.walk.files  # noqa: B018 (simulated before the clock starts)
            began = time.monotonic()
            session = _SENDERS[sending.way](server, sending)
            sending.took_s, sending.session = time.monotonic() - began, session
        except Exception as error:
            sending.gave_up = repr(error)


class _Pauses(Backoff):
    def __init__(self, clients: Clients) -> None:
        self._clients = clients

    def pause(self, error: Unavailable) -> None:
        if self._clients.stopped.wait(min(error.retry_after_s or PAUSE_S, self._clients.longest_pause_s)):
            raise error


class _Noting(Connection):
    def __init__(self, url: str, sending: Sending) -> None:
        super().__init__(url, sending.token)
        self._sending = sending

    def request(self, method: str, route: str, body: Any = None, headers: Mapping[str, str] | None = None) -> Answer:
        stall = self._sending.stall
        if body and stall and not stall.reached.is_set():
            body, headers = _in_halves(body, stall), {**(headers or {}), "Content-Length": str(len(body))}
        try:
            return super().request(method, route, body, headers)
        except Unavailable as error:
            if not error.answered:
                self._sending.heard.append(Heard(None))
            raise

    def _raise_unless_done(self, status: int, answer: Answer) -> None:
        self._sending.heard.append(Heard(status, retry_after_s(answer.headers)))
        super()._raise_unless_done(status, answer)


def _in_halves(body: bytes, stall: Stall) -> Iterator[bytes]:
    yield body[: len(body) // 2]
    stall.reached.set()
    stall.over.wait()
    yield body[len(body) // 2 :]


def _by_form(server: Server, sending: Sending) -> str:
    files = {placement: ContentFile(file, f"{placement}.csv") for placement, file in sending.walk.files.items()}
    body = encode_multipart(BOUNDARY, {"patient": sending.patient, **files})
    headers = {"Content-Type": MULTIPART_CONTENT}
    answer = server.backoff.until_done(lambda: server.connection.request("POST", "sessions/", body, headers))
    return str(json.loads(answer.body)["id"])


def _by_tus(server: Server, sending: Sending) -> str:
    content, metadata = sending.walk.zipped(), {"patient": sending.patient, "filename": "walk.zip"}
    transfer = Transfer(server.connection, io.BytesIO(content), len(content), metadata, None, _ignore, _ignore)
    return transfer.run(server.backoff)


def _live(server: Server, sending: Sending) -> str:
    stream, counts = str(uuid.uuid4()), {}
    server.post("live/", {"id": stream, "patient": sending.patient})
    for placement, file in sending.walk.files.items():
        rows = np.loadtxt(io.BytesIO(file), delimiter=",", skiprows=1)
        for seq, part in enumerate(np.array_split(rows, len(rows) // SAMPLES_A_CHUNK)):
            columns = {"time_s": part[:, 0], "acc_m_s2": part[:, 1:4], "gyr_deg_s": part[:, 4:]}
            samples = {name: column.tolist() for name, column in columns.items()}
            server.post(f"live/{stream}/chunks/", {"seq": seq, "placement": placement, **samples})
            counts[placement] = seq + 1
    return str(server.post(f"live/{stream}/finish/", {"chunks": counts})["session"])


def _ignore(news: object) -> None:
    pass


_SENDERS: dict[str, Callable[[Server, Sending], str]] = {"form": _by_form, "tus": _by_tus, "live": _live}
