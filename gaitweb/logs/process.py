"""Brings into the log what Python would print by itself, message and all."""

import logging
import sys
import threading
from types import TracebackType

logger = logging.getLogger("gaitweb.process")

service = "command"


def begin(name: str) -> None:
    """This process is the service of that name, and so are those that it forks."""
    global service
    service = name
    logging.captureWarnings(True)
    sys.excepthook = _log_uncaught
    threading.excepthook = _log_ended_thread
    sys.unraisablehook = lambda event: logger.warning("An error was ignored in a clean-up.", exc_info=event.exc_value)
    logger.info("Starting the %s service.", name)


def _log_uncaught(kind: type[BaseException], error: BaseException, frames: TracebackType | None) -> None:
    logger.critical("An error ended the process.", exc_info=error)


def _log_ended_thread(event: threading.ExceptHookArgs) -> None:
    if event.exc_type is not SystemExit:
        logger.error("An error ended a thread.", exc_info=event.exc_value)
