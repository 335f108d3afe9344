"""What the running code is part of. A job inherits the id of the request that led to it."""

from contextvars import ContextVar

request_id: ContextVar[str] = ContextVar("request_id", default="")
job_id: ContextVar[int | None] = ContextVar("job_id", default=None)
kind: ContextVar[str] = ContextVar("kind", default="")
queue: ContextVar[str] = ContextVar("queue", default="")
