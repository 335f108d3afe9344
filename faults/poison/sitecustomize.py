"""Makes one file deadly to the drill's workers, as one that crashed a reader or used up the memory would be.

Python loads this at its start, because the drill puts this folder on the path of its own servers.
"""

import os
import signal
import sys
from pathlib import Path
from typing import Any

# Named by the file's SHA-256, as the file itself is wherever a worker reads it.
DEATHS = Path(os.environ["DRILL_DEATHS"])


def _die_of_the_poison(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "open" and str(arguments[0]).endswith(DEATHS.stem):
        with DEATHS.open("a") as deaths:
            print(os.getpid(), file=deaths)
        os.kill(os.getpid(), signal.SIGKILL)


if "worker" in sys.orig_argv:
    sys.addaudithook(_die_of_the_poison)
