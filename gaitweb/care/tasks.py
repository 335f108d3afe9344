"""What the scheduler starts. Running any twice does no harm."""

from gaitweb.care import digest
from gaitweb.care.alerts import refresh
from gaitweb.care.plans import reminders, rounds
from gaitweb.care.summaries import keeping
from gaitweb.jobs.celery import app


@app.task(name="gaitweb.care.check_alerts")
def check_alerts() -> None:
    refresh.announce_due()
    refresh.check_neglected()


@app.task(name="gaitweb.care.send_digests")
def send_digests() -> None:
    digest.send_due()


@app.task(name="gaitweb.care.check_plans")
def check_plans() -> None:
    rounds.check_planned()


@app.task(name="gaitweb.care.send_reminders")
def send_reminders() -> None:
    reminders.send_due()


@app.task(name="gaitweb.care.renew_summaries")
def renew_summaries() -> None:
    keeping.renew_some()
