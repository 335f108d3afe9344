"""The plans of a request's slowest queries, in the network."""

import logging
import time
from collections.abc import Callable
from contextlib import closing
from typing import Any

from django.db import connection
from django.test import Client

from benchmarks.scale.callers import Request

QUERIES_SHOWN = 2
WIDTH = 200


def explain(request: Request) -> str:
    """The request is made again within this process, where its queries can be seen."""
    timed: list[tuple[float, str, Any]] = []

    def note(execute: Callable[..., Any], sql: str, values: Any, *more: Any) -> Any:
        started_s = time.perf_counter()
        result = execute(sql, values, *more)
        timed.append((1000 * (time.perf_counter() - started_s), sql, values))
        return result

    logging.disable(logging.INFO)
    client = Client(headers={"Host": "127.0.0.1", **request.headers})
    with closing(connection):
        client.get(request.url)
        with connection.execute_wrapper(note):
            client.get(request.url)
        lines = [f"{len(timed)} queries in {sum(each[0] for each in timed):.1f} ms"]
        reads = [each for each in timed if each[1].lstrip(" \n(").startswith("SELECT")]
        for took_ms, sql, values in sorted(reads, key=lambda each: -each[0])[:QUERIES_SHOWN]:
            with connection.cursor() as cursor:
                cursor.execute(f"EXPLAIN (ANALYZE, BUFFERS, COSTS OFF) {sql}", values)
                lines += ["", f"{took_ms:.1f} ms: {' '.join(sql.split())}", *(row[0] for row in cursor.fetchall())]
    return "\n".join(line[:WIDTH] for line in lines)
