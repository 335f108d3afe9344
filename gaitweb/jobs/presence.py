"""Who is at work: in the broker for the whole installation, and in the data folder for this machine."""

import os
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import redis
from django.conf import settings

from gaitweb.embedded.folder import DataFolder
from gaitweb.jobs.celery import BROKER_TIMEOUT_S
from gaitweb.jobs.models import Queue

ANNOUNCE_EVERY_S = 2
ANNOUNCED_FOR_S = 10
PULSE_STALE_AFTER_S = 30


def served_queues() -> set[str]:
    """Those that have a worker on some machine, busy or not. None while the broker is down."""
    with suppress(redis.RedisError), _broker() as broker:
        marks = broker.pipeline(transaction=False).mget([_key(queue) for queue in Queue.values]).execute()[0]
        return {queue for queue, mark in zip(Queue.values, marks, strict=True) if mark}
    return set()


def keep_announcing(served: Callable[[], set[str]]) -> None:
    """From a thread, for as long as this process lives."""
    threading.Thread(target=_announce, args=[served], daemon=True).start()


@contextmanager
def pulse(service: str) -> Iterator[Callable[[], None]]:
    """Gives a function to call for as long as the service is healthy."""
    file, last_s = _folder() / f"{_stem(service)}{os.getpid()}", -1.0
    for earlier in _pulses(service):
        if not _is_running(earlier):
            with suppress(OSError):
                earlier.unlink()

    def beat() -> None:
        nonlocal last_s
        if time.monotonic() - last_s >= 1:
            last_s = time.monotonic()
            with suppress(OSError):  # A full disk must not end the service.
                settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
                file.parent.mkdir(mode=0o700, exist_ok=True)
                file.touch()

    try:
        yield beat
    finally:
        with suppress(OSError):
            file.unlink()


def has_pulse(service: str) -> bool:
    """Whether one is healthy on this machine, with this data folder."""
    for file in _pulses(service):
        with suppress(OSError):
            if _is_running(file) and time.time() - file.stat().st_mtime < PULSE_STALE_AFTER_S:
                return True
    return False


def _announce(served: Callable[[], set[str]]) -> None:
    broker, last, last_s = _broker(), set[str](), 0.0
    while True:
        if (now := served()) != last or time.monotonic() - last_s >= ANNOUNCE_EVERY_S:
            last, last_s = now, time.monotonic()
            with suppress(redis.RedisError):
                for queue in now:
                    broker.set(_key(queue), 1, ex=ANNOUNCED_FOR_S)
        time.sleep(0.1)


def _broker() -> redis.Redis:
    waits = {"socket_connect_timeout": BROKER_TIMEOUT_S, "socket_timeout": BROKER_TIMEOUT_S}
    return redis.Redis.from_url(settings.REDIS_URL, **waits)


def _key(queue: str) -> str:
    return f"gaitweb:served:{queue}"


def _folder() -> Path:
    return DataFolder(settings.DATA_DIR).run


def _stem(service: str) -> str:
    """With the host, since containers may share the folder."""
    return f"pulse-{service}-{socket.gethostname()}-"


def _pulses(service: str) -> list[Path]:
    stem = _stem(service)
    return [file for file in _folder().glob("pulse-*") if file.name.removeprefix(stem).isdigit()]


def _is_running(file: Path) -> bool:
    with suppress(psutil.Error):
        return bool(psutil.Process(int(file.name.rpartition("-")[2])).status() != psutil.STATUS_ZOMBIE)
    return False
