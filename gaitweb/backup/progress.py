"""How far a long step has come: a bar on a terminal, and a line now and then in a log."""

import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

from rich.console import Console
from rich.progress import track

Item = TypeVar("Item")

LINE_EVERY_S = 30


class Progress:
    def __init__(self, console: Console) -> None:
        self._console = console

    def say(self, step: str) -> None:
        self._console.print(step)

    def over(self, items: Iterable[Item], step: str, total: int | None = None) -> Iterator[Item]:
        if self._console.is_terminal:
            yield from track(items, step, total, console=self._console)
            return
        self.say(step)
        said_at = time.monotonic()
        for done, item in enumerate(items, 1):
            yield item
            if time.monotonic() - said_at >= LINE_EVERY_S:
                self.say(f"{step}: {done:,}" + (f" of {total:,}" if total else ""))
                said_at = time.monotonic()


SILENT = Progress(Console(quiet=True))
