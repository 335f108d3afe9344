"""Ctrl-C, SIGTERM and SIGHUP as a request to stop that is never lost, and never cuts a clean-up short."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

ASK_AGAIN_S = 0.2


@contextmanager
def until_stopped() -> Iterator[None]:
    """Ends the block quietly when a signal comes. For a program's last work: after it, the signals are ignored."""
    report = sys.unraisablehook
    sys.unraisablehook = lambda dropped: None if dropped.exc_type is KeyboardInterrupt else report(dropped)
    try:
        _on_signals(_interrupt)
        yield
    except KeyboardInterrupt:
        pass
    finally:
        _on_signals(signal.SIG_IGN)
        signal.setitimer(signal.ITIMER_REAL, 0)


def _interrupt(*_: object) -> None:
    """Once is not enough: Python drops what a finaliser or a fork's hook raises, and a library may replace it."""
    signal.setitimer(signal.ITIMER_REAL, ASK_AGAIN_S)
    if sys.exception() is None:  # Otherwise something is cleaning up, perhaps after the first of these.
        raise KeyboardInterrupt


def _on_signals(handler: Any) -> None:
    for number in (signal.SIGALRM, signal.SIGINT, signal.SIGTERM):
        signal.signal(number, handler)
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # nohup asks for it to stay ignored.
        signal.signal(signal.SIGHUP, handler)
