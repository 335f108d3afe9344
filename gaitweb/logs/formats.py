"""The two values of GAITWEB_LOG_FORMAT. docs/monitoring.md lists the fields."""

import json
import logging
import traceback
from datetime import UTC, datetime
from typing import Any

from gaitweb.jobs import context
from gaitweb.logs import discretion, process

# What a call may add with `extra`. Libraries add more, and Celery's holds a task's arguments.
EXTRA_FIELDS = ("method", "route", "status", "outcome", "duration_ms")


class _Formatter(logging.Formatter):
    def __init__(self, *, discreet: bool = True) -> None:
        super().__init__()
        self.discreet = discreet

    def fields(self, record: logging.LogRecord) -> dict[str, Any]:
        fields = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat("T", "milliseconds").replace("+00:00", "Z"),
            "level": record.levelname.lower(),
            "service": process.service,
            "pid": record.process,
            "logger": record.name,
            "message": discretion.message(record) if self.discreet else record.getMessage(),
            "request_id": context.request_id.get() or None,
            "job_id": context.job_id.get() or None,
            "kind": context.kind.get() or None,
            "queue": context.queue.get() or None,
            **{name: getattr(record, name, None) for name in EXTRA_FIELDS},
        }
        if error := record.exc_info and record.exc_info[1]:
            fields["error"] = discretion.error_name(error)
            fields["stack"] = discretion.stack(error) if self.discreet else "".join(traceback.format_exception(error))
        return {name: value for name, value in fields.items() if value is not None}


class JsonFormatter(_Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return json.dumps(self.fields(record), default=str)


class TextFormatter(_Formatter):
    def format(self, record: logging.LogRecord) -> str:
        fields = self.fields(record)
        ids = "".join(f" {name}={fields[name]}" for name in ("request_id", "job_id") if name in fields)
        line = f"{fields['time']} {record.levelname} {record.name} {fields['message']}{ids}"
        return f"{line}\n{fields['stack']}" if "stack" in fields else line
