"""The web server and the worker. `gaitweb serve` and a container run them alike."""

import gc
from collections.abc import Sequence

from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler
from django.urls import get_resolver
from gunicorn.app.base import BaseApplication

import analysis
from analysis import live
from gaitweb.jobs import consumer, pools
from gaitweb.jobs.models import Queue

# Threads keep a slow upload from a patient's home from holding a whole process.
THREADS_PER_WEB_PROCESS = 8
GRACE_S = 8

# A resumable upload has its fields in one header, in Base64, and a note can take 53,000 bytes of that.
MAX_HEADER_BYTES = 64_000


class WebServer(BaseApplication):
    def __init__(self, address: str) -> None:
        self.address = address
        super().__init__()

    def load_config(self) -> None:
        options = {
            "bind": self.address,
            "workers": settings.WEB_PROCESSES,
            "worker_class": "gthread",
            "threads": THREADS_PER_WEB_PROCESS,
            "limit_request_field_size": MAX_HEADER_BYTES,
            "preload_app": True,
            "graceful_timeout": GRACE_S,
            "control_socket_disable": True,
            "logconfig_dict": settings.LOGGING,
        }
        for name, value in options.items():
            self.cfg.set(name, value)

    def load(self) -> WSGIHandler:
        from gaitweb.wsgi import application

        get_resolver().check()  # Imports every view before the fork, so that no first request waits for it.
        live.warm_up()  # Likewise for a first chunk. The live kernels start no threads, so forking is safe.
        _share_memory()
        return application


def run_web(address: str) -> None:
    WebServer(address).run()


def run_worker(queues: Sequence[str]) -> None:
    consumer.prepare()
    if {Queue.WALKS, Queue.LONG, Queue.BULK}.intersection(queues):
        analysis.warm_up()
    _share_memory()
    pools.run(queues)


def _share_memory() -> None:
    """Keeps the collector off all that is loaded so far, so that forked children need no copy of it."""
    gc.freeze()
