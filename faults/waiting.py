"""No wait of the drill is without an end."""

import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

# Several times the longest that a recovery should take, which is a lease and a sweep.
PATIENCE_S = 180


class DrillError(Exception):
    """A fault missed its aim, or Gaitweb did not get over it."""


def wait_until(what: str, condition: Callable[[], T | None], every_s: float = 0.1) -> T:
    """The condition's first true value."""
    deadline = time.monotonic() + PATIENCE_S
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise DrillError(f"Waited {PATIENCE_S} s in vain until {what}.")
        time.sleep(every_s)
    return value
