from enum import StrEnum

from django.dispatch import Signal


class Outcome(StrEnum):
    DONE = "done"
    FAILED = "failed"  # for good
    ERROR = "error"  # it raised one, and used up an attempt
    CRASHED = "crashed"  # its process died, and it used up an attempt
    OUTAGE = "outage"  # the store or the database was away
    MOVED = "moved"  # it outgrew its queue, and waits in `long`
    POSTPONED = "postponed"  # by the job itself
    INTERRUPTED = "interrupted"  # its worker was told to stop
    LOST = "lost"  # another worker has taken it over


# Sent with `job`, `outcome` and `seconds`, in a worker and outside any transaction. `job.queue` is where it ran.
attempt_ended = Signal()
