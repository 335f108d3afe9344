"""The same requests to both clinics, in turns, so that whatever else the machine does falls on both."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from statistics import fmean

import numpy as np

from benchmarks.scale import paging, subjects
from benchmarks.scale.callers import Caller, Request, sign_in
from benchmarks.scale.cases import Case
from benchmarks.scale.clinics import Clinic

# Rounds that load the code and the templates. Their subjects are not used again.
WARM_UP_ROUNDS = 3
# With fewer, the 95th percentile is little more than the slowest.
FEWEST_ROUNDS = 60


@dataclass
class Series:
    requests: Sequence[Request]
    times_ms: list[float] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)

    def take(self, round: int) -> None:
        answer = self.requests[round].send()
        if round >= WARM_UP_ROUNDS:
            self.times_ms.append(1000 * answer.took_s)
            self.rows += [] if answer.rows is None else [answer.rows]

    def percentile_ms(self, percent: float) -> float:
        return float(np.percentile(self.times_ms, percent))

    @property
    def mean_rows(self) -> str:
        return f"{fmean(self.rows):.0f}" if self.rows else ""


@dataclass
class Trial:
    name: str
    demo: Series
    network: Series
    same_rows: Series | None = None  # the network's, cut to as many rows as the demo's page has

    def ratio(self, percent: float, series: Series | None = None) -> float:
        return (series or self.network).percentile_ms(percent) / self.demo.percentile_ms(percent)


def prepare(cases: Sequence[Case], demo: Clinic, network: Clinic, count: int) -> Iterator[Trial]:
    clinics = [(clinic, sign_in(clinic)) for clinic in (demo, network)]
    draw = cache(lambda **choice: subjects.draw(demo, network, count + WARM_UP_ROUNDS, **choice))
    for case in cases:
        pairs = draw(by="walk" if "{walk}" in case.url else "patient", any_site=case.caller == Caller.ALL_SITES)
        small, large = (
            [Request(clinic.port, case.url.format(**vars(each)), callers[case.caller][each.site]) for each in chosen]
            for (clinic, callers), chosen in zip(clinics, zip(*pairs, strict=True), strict=True)
        )
        is_of_site = case.caller == Caller.APP and not any(name in case.url for name in ("{patient}", "{walk}"))
        yield Trial(case.name, Series(small), Series(large), _same_rows(small, large) if is_of_site else None)
        if case.is_list and (last := _last_pages(large)) != large:
            yield Trial(f"{case.name}, last page", Series(_last_pages(small)), Series(last))


def run(trials: Sequence[Trial], count: int, limit_s: float = math.inf) -> None:
    """A round asks for everything once, so that no request finds the caches as its twin left them."""
    ends_s = time.monotonic() + limit_s
    for round in range(count + WARM_UP_ROUNDS):
        if round >= FEWEST_ROUNDS + WARM_UP_ROUNDS and time.monotonic() > ends_s:
            return
        for trial in trials:
            for series in (trial.demo, trial.network, trial.same_rows)[:: 1 if round % 2 else -1]:
                if series:
                    series.take(round)


def _last_pages(requests: Sequence[Request]) -> list[Request]:
    last = cache(paging.last_page)
    return [last(request) for request in requests]


def _same_rows(small: Sequence[Request], large: Sequence[Request]) -> Series | None:
    rows = cache(lambda request: request.send().rows)
    if all(rows(ours) >= rows(theirs) for ours, theirs in zip(small, large, strict=True)):
        return None
    return Series([paging.sized(theirs, rows(ours) or 1) for ours, theirs in zip(small, large, strict=True)])
