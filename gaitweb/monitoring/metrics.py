"""The metrics, read anew for each scrape. Their names and labels are public: docs/monitoring.md lists them."""

import logging
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import Any

from django.db import Error as DatabaseError
from django.db.models import Count
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from gaitweb.jobs.models import Queue
from gaitweb.jobs.queue import KINDS
from gaitweb.jobs.signals import Outcome
from gaitweb.monitoring import counting, failures, state
from gaitweb.monitoring.models import Tally

logger = logging.getLogger(__name__)

# As `uploads.analysis_job` names them.
ANALYZE, SERVER_FAULT = "analyze", "server_fault"
ANALYSING_QUEUES = (Queue.WALKS.value, Queue.LONG.value, Queue.BULK.value)


class Metrics(Collector):
    def collect(self) -> Iterable[Metric]:
        """Without the database its metrics are left out, since a zero would pass for a reset or an empty queue."""
        (up, served), stored = state.probe(), []
        if up["database"]:
            try:
                stored = [*_queues(), _scheduler(), *_jobs(), _analysis_time(), _failed_analyses()]
            except DatabaseError as error:
                logger.warning("The metrics could not be read from the database (%s).", error)
                up["database"] = False
        return [
            _gauge("service_up", "Whether it answers this web server.", "service", up),
            _gauge("queue_up", "Whether it has a worker.", "queue", {each: each in served for each in Queue.values}),
            *stored,
        ]


def _queues() -> Iterator[Metric]:
    backlogs = state.backlogs()
    waits = {each.queue: each.longest_wait.total_seconds() for each in backlogs}
    yield _gauge("queue_oldest_job_age_seconds", "How long its oldest due job has been due.", "queue", waits)
    depth = GaugeMetricFamily("gaitweb_queue_jobs", "Unfinished jobs.", labels=["queue", "state"])
    for backlog, name in product(backlogs, ("waiting", "running", "scheduled")):
        depth.add_metric([backlog.queue, name], getattr(backlog, name))
    yield depth


def _scheduler() -> Metric:
    last = state.last_round()
    name, meaning = "gaitweb_scheduler_last_round_timestamp_seconds", "When the scheduler last swept; 0 if never."
    return GaugeMetricFamily(name, meaning, last.timestamp() if last else 0)


def _jobs() -> Iterator[Metric]:
    # From zero, or Prometheus would see no increase at the first failure.
    attempts = Counter(dict.fromkeys(product(KINDS, map(str, Outcome)), 0))
    for (kind, _, outcome, _), count, _ in counting.totals(Tally.Of.ATTEMPTS):
        attempts[kind, outcome] += count
    yield _counter("job_attempts", "Attempts that have ended.", ["kind", "outcome"], attempts)
    given_up = {(kind,): count for (kind, outcome), count in attempts.items() if outcome == Outcome.FAILED}
    yield _counter("jobs_given_up", "Jobs that failed for good.", ["kind"], given_up)
    listed = dict.fromkeys(KINDS, 0) | dict(failures.failed().order_by().values_list("kind").annotate(Count("pk")))
    yield _gauge("failed_jobs", "Jobs that are listed as failed on the operator's page.", "kind", listed)


def _analysis_time() -> Metric:
    counts: defaultdict[str, Counter[float]] = defaultdict(Counter, {queue: Counter() for queue in ANALYSING_QUEUES})
    sums: defaultdict[str, float] = defaultdict(float)
    for (kind, queue, outcome, bound), count, seconds in counting.totals(Tally.Of.ATTEMPTS):
        if (kind, outcome) == (ANALYZE, Outcome.DONE):
            counts[queue][float(bound)] += count
            sums[queue] += seconds
    meaning = "The time that a worker took to read, analyse and store a walk."
    histogram = HistogramMetricFamily("gaitweb_analysis_duration_seconds", meaning, labels=["queue"])
    for queue, by_bound in counts.items():
        buckets = [
            (floatToGoString(limit), sum(count for bound, count in by_bound.items() if bound <= limit))
            for limit in counting.BOUNDS_S
        ]
        histogram.add_metric([queue], buckets, sums[queue])
    return histogram


def _failed_analyses() -> Metric:
    counts = {tuple(labels): count for labels, count, _ in counting.totals(Tally.Of.FAILED_ANALYSES)}
    return _counter("failed_analyses", "Analyses that gave no result.", ["code"], {(SERVER_FAULT,): 0} | counts)


def _gauge(name: str, meaning: str, label: str, values: Mapping[str, float]) -> Metric:
    gauge = GaugeMetricFamily(f"gaitweb_{name}", meaning, labels=[label])
    for key, value in values.items():
        gauge.add_metric([key], value)
    return gauge


def _counter(name: str, meaning: str, labels: list[str], values: Mapping[Any, int]) -> Metric:
    counter = CounterMetricFamily(f"gaitweb_{name}", meaning, labels=labels)
    for key, value in values.items():
        counter.add_metric(key, value)
    return counter
