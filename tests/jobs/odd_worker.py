"""`python -m tests.jobs.odd_worker QUEUE...`: the real worker, with kinds of job and rounds that behave badly."""

import os
import signal
import sys
import time
from pathlib import Path

import django

MB = 1_000_000
kept = []


def behave(lease, how, amount=0, path="", fits_in=""):
    if how == "wait":
        wait_for(path)
    elif how == "spin":
        sum(range(10**15))  # one call into C, which lets neither a thread nor a signal handler run
    elif how == "keep":
        kept.append(b"x" * amount * MB)
    elif how == "hog":
        kept.append(b"x" * amount * MB)
        if lease.job.queue != fits_in:
            time.sleep(600)
    elif how == "die":
        os.kill(os.getpid(), signal.SIGKILL)
    with lease.finishing():
        pass


def wait_for(path):
    while not Path(path).exists():
        time.sleep(0.02)


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "gaitweb.settings"
    os.environ["CELERY_SKIP_CHECKS"] = "true"  # They would load every page, and the analysis.
    django.setup()
    from gaitweb.jobs import consumer, pools
    from gaitweb.jobs.celery import app
    from gaitweb.jobs.queue import Kind, register

    register(Kind("odd", run=behave, give_up=lambda **_: None))
    app.task(name="odd.round")(wait_for)
    pools.STOP_WAITS_S = (0.2, 60)  # No job here ends by itself, and a busy machine is slow to hand one back.
    consumer.prepare()
    pools.run(sys.argv[1:])
