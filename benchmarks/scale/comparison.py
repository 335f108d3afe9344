"""The run itself, and its tables."""

import math
from collections.abc import Sequence

from drf_spectacular.generators import SchemaGenerator
from rich import box
from rich.console import Console
from rich.table import Column, Table

from benchmarks.scale import plans, timing
from benchmarks.scale.cases import all_cases
from benchmarks.scale.clinics import Clinic
from gaitweb.api.fhir.capability import capability_statement
from gaitweb.embedded.errors import StartError

AT_MOST_TIMES = 2.0
USUAL_COUNT, USUAL_LIMIT_S = 200, 360

_COUNTED = {
    "Sites": "clinic_site",
    "Patients": "clinic_patient",
    "Walks": "results_session",
    "Analyses": "results_analysis",
    "Strides": "results_stride",
    "Measures": "results_measure",
    "Findings": "results_finding",
    "Alerts": "care_alert",
    "Audit events": "clinic_auditevent",
    "Feed entries": "feed_entry",
    "Jobs": "jobs_job",
}


def compare(demo: Clinic, network: Clinic, names: Sequence[str], count: int | None, *, with_plans: bool) -> bool:
    """Whether every target is met."""
    every = all_cases(SchemaGenerator().get_schema(public=True), capability_statement(""))
    cases = [case for case in every if any(name in case.name for name in names)]
    if not cases:
        raise StartError("No request has that in its name. Try --only worklist, or --only sessions.")
    console = Console(width=150, markup=False, highlight=False)
    console.print(_sizes(demo, network))
    trials = list(timing.prepare(cases, demo, network, count or USUAL_COUNT))
    timing.run(trials, count or USUAL_COUNT, math.inf if count else USUAL_LIMIT_S)
    for trial in trials if with_plans else ():
        slowest = trial.network.times_ms.index(max(trial.network.times_ms)) + timing.WARM_UP_ROUNDS
        print(f"\n=== {trial.name}: {plans.explain(trial.network.requests[slowest])}")
    console.print(_times(trials))
    ratios = [trial.ratio(95) for trial in trials]
    met = sum(ratio <= AT_MOST_TIMES for ratio in ratios)
    console.print(
        f"{met} of {len(trials)} take at most {AT_MOST_TIMES:g} times as long in the network, at the 95th percentile "
        f"of {len(trials[0].demo.times_ms)} requests. The highest ratio is {max(ratios):.2f}."
    )
    return met == len(trials)


def _table(first: str, *others: str) -> Table:
    return Table(first, *(Column(name, justify="right") for name in others), box=box.SIMPLE_HEAD)


def _sizes(demo: Clinic, network: Clinic) -> Table:
    table = _table("Rows", "Demo", "Network", "Network, MB with indexes")
    for label, name in _COUNTED.items():
        sql = f"SELECT count(*), pg_total_relation_size('{name}') FROM {name}"
        [(few, _)], [(many, size_bytes)] = demo.query(sql), network.query(sql)
        table.add_row(label, f"{few:,}", f"{many:,}", f"{size_bytes / 1e6:,.0f}")
    [(size_bytes,)] = network.query("SELECT pg_database_size(current_database())")
    table.add_row("All tables", "", "", f"{size_bytes / 1e6:,.0f}")
    return table


def _times(trials: Sequence[timing.Trial]) -> Table:
    table = _table(
        *("Request", "Rows,\ndemo", "Rows,\nnetwork", "p95 ms,\ndemo", "p95 ms,\nnetwork"),
        *("Ratio", "Met", "Ratio of\nmedians", "Ratio with\nsame rows"),
    )
    for trial in trials:
        both, ratio = (trial.demo, trial.network), trial.ratio(95)
        table.add_row(
            trial.name,
            *(series.mean_rows for series in both),
            *(f"{series.percentile_ms(95):.1f}" for series in both),
            *(f"{ratio:.2f}", "yes" if ratio <= AT_MOST_TIMES else "NO", f"{trial.ratio(50):.2f}"),
            f"{trial.ratio(95, trial.same_rows):.2f}" if trial.same_rows else "",
        )
    return table
