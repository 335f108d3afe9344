"""What a worker's process is doing, in memory that it shares with its master, who can read it even after a kill."""

import ctypes
import mmap
import time
from collections.abc import Iterator
from contextlib import contextmanager

import psutil

from gaitweb.jobs.models import Job


class Slot(ctypes.Structure):
    _fields_ = [
        ("ready", ctypes.c_bool),  # it has reached the broker
        ("busy", ctypes.c_bool),  # it may hold a job, or be about to claim one
        ("stopping", ctypes.c_bool),  # set by the master: begin nothing more
        ("since_s", ctypes.c_double),  # when the job or round began; 0 between them
        ("memory_before_mb", ctypes.c_double),
        ("job_id", ctypes.c_int64),
        ("lease", ctypes.c_char * 32),
    ]

    @classmethod
    def shared(cls) -> "Slot":
        return cls.from_buffer(mmap.mmap(-1, ctypes.sizeof(cls)))

    def begin(self) -> None:
        """The limits count from here."""
        self.memory_before_mb = memory_mb(psutil.Process())
        self.since_s = time.monotonic()

    def end(self) -> None:
        self.since_s = 0

    @contextmanager
    def running(self, job: Job) -> Iterator[None]:
        assert job.lease
        self.job_id, self.lease = job.pk, job.lease.hex.encode()
        self.begin()
        try:
            yield
        finally:
            self.end()


def memory_mb(process: psutil.Process) -> float:
    """What is resident, without mapped files. Address space would count each thread's stack and arena, used or not."""
    info = process.memory_info()
    return float(info.rss - getattr(info, "shared", 0)) / 1e6
