from argparse import ArgumentTypeError
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from gaitweb import services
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

    def handle(self, *args: Any, **options: Any) -> None:
        process.begin(options["service"])
        match options["service"]:
            case "web":
                services.run_web(options["bind"])
            case "worker":
                services.run_worker(options["queues"])
            case "scheduler":
                services.run_scheduler()


def _queues(text: str) -> list[str]:
    names = text.replace(",", " ").split()
    if not names or not set(names) <= set(Queue.values):
        raise ArgumentTypeError(f"name one or more of {', '.join(Queue.values)}, with commas between them")
    return [name for name in Queue.values if name in names]
