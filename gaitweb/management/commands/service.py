from argparse import ArgumentTypeError
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from gaitweb.jobs import presence, scheduler
from gaitweb.jobs.models import Queue
from gaitweb.logs import process


class Command(BaseCommand):
    help = "Runs one service in the foreground, against a database and a broker that are already running."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("service", choices=["web", "worker", "scheduler"])
        parser.add_argument(
            "--bind", metavar="HOST:PORT", default="127.0.0.1:8000", help="where web listens (default: %(default)s)"
        )
        parser.add_argument(
            "--queues",
            metavar="A,B",
            type=_queues,
            default=Queue.values,
            help=f"whose jobs a worker takes (default: {','.join(Queue.values)})",
        )
        parser.add_argument(
            "--check", action="store_true", help="start nothing, and exit with 0 if this machine's one is healthy"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if options["check"]:
            _check(options["service"])
            return
        from gaitweb import services  # Here, so that a check does not load the analysis.

        process.begin(options["service"])
        match options["service"]:
            case "web":
                services.run_web(options["bind"])
            case "worker":
                services.run_worker(options["queues"])
            case "scheduler":
                scheduler.run()


def _check(service: str) -> None:
    if service == "web":
        raise CommandError("--check is for a worker or the scheduler. Ask the web server for /healthz.")
    if not presence.has_pulse(service):
        raise CommandError(f"No healthy {service} runs on this machine with this data folder. See its log.")


def _queues(text: str) -> list[str]:
    names = text.replace(",", " ").split()
    if not names or not set(names) <= set(Queue.values):
        raise ArgumentTypeError(f"name one or more of {', '.join(Queue.values)}, with commas between them")
    return [name for name in Queue.values if name in names]
