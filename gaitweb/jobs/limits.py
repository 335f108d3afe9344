"""What one job may take. `gaitweb.jobs.pools` holds it to that from outside its process."""

from django.conf import settings


class OverLimitError(Exception):
    """Its text completes "It needed more than ..."."""

    setting: str

    @classmethod
    def limit(cls, queue: str) -> float:
        limit: float = getattr(settings, cls.setting)[queue]
        return limit


class TimeLimitError(OverLimitError):
    setting = "QUEUE_TIME_LIMIT_S"

    def __init__(self, queue: str) -> None:
        seconds = self.limit(queue)
        amount = f"{seconds / 60:.0f} minutes" if seconds >= 120 else f"{seconds:g} s"
        super().__init__(f"the {amount} that the server allows (GAITWEB_{queue.upper()}_TIME_LIMIT_S)")


class MemoryLimitError(OverLimitError):
    setting = "QUEUE_MEMORY_LIMIT_MB"

    def __init__(self, queue: str) -> None:
        amount = f"{self.limit(queue):.0f} MB of memory"
        super().__init__(f"the {amount} that the server allows (GAITWEB_{queue.upper()}_MEMORY_LIMIT_MB)")
