"""The preview and the run's progress, in words and tables for a terminal."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any
from uuid import UUID

from rich import box
from rich.table import Table

from analysis.clinical.catalogue import CATALOGUE
from uploads.reanalysis.models import State
from uploads.reanalysis.preview import Json
from uploads.reanalysis.runs import Progress

WALKS_LISTED = 20
CHANGES_LISTED = 3

_GRAVEST_FIRST = (State.REFUSED, State.FAULT, State.CHANGED, State.MENDED, State.SLIGHTLY_CHANGED, State.STILL_FAILED)
_LOSE_THEIR_SIGN_OFF = (State.CHANGED, State.SLIGHTLY_CHANGED)
_ADVICE = {
    State.REFUSED: (
        "The walks that are now refused still show their old numbers, which may be wrong. Look at them. "
        "If the refusal is right, run this again with --withdraw-refused."
    ),
    State.FAULT: (
        "A fault of the server changes nothing in a walk. See the worker's log, or `gaitweb verify` for a file that is "
        "missing or damaged, and then run this again."
    ),
}


def walks(count: int) -> str:
    return "1 walk" if count == 1 else f"{count:,} walks"


def progress_line(progress: Progress, seconds_left: float | None = None) -> str:
    line = f"{progress.done:,} of {walks(progress.total)} done"
    line += f": {_tally(progress.outcomes)}." if progress.done else "."
    if seconds_left is None:
        return line
    return f"{line} About {f'{seconds_left:.0f} s' if seconds_left < 100 else f'{seconds_left / 60:.0f} min'} left."


def of_run(progress: Progress, troubled: Sequence[tuple[UUID, State, str]]) -> Iterator[str]:
    if not progress.total:
        yield "No walk is chosen. Without --all or --failed, only those of an older algorithm are."
        return
    yield progress_line(progress)
    yield from (f"  {pk}  {state.value}: {code}" for pk, state, code in troubled[:WALKS_LISTED])
    if len(troubled) > WALKS_LISTED:
        yield f"  And {len(troubled) - WALKS_LISTED:,} more, which `gaitweb reanalyze --status --json` lists."
    yield from (advice for state, advice in _ADVICE.items() if progress.outcomes[state])
    if progress.left and progress.stopped:
        yield "The run is stopped. The command that started it goes on from here."


def of_preview(preview: Json) -> Iterator[str | Table]:
    yield (
        f"{walks(preview['selected'])} chosen for version {preview['algorithm_version']} of the algorithm: "
        f"{preview['signed_off']:,} signed off, {preview['without_files']:,} without files."
    )
    if not preview["tried"]:
        return
    tally = _tally({State(name): count for name, count in preview["outcomes"].items()})
    if preview["tried"] < preview["selected"] - preview["without_files"]:
        yield f"In a random sample of {preview['tried']:,} (see --sample): {tally}."
    else:
        yield f"They would be: {tally}."
    if signed := sum(walk["signed_off"] and walk["outcome"] in _LOSE_THEIR_SIGN_OFF for walk in preview["walks"]):
        yield f"Signed off and changed: {signed:,}. Their new numbers would need a sign-off of their own."
    if preview["metrics"]:
        heads = ("Metric", "Walks", "Real", "Median", "Largest", "Real from")
        yield _table(heads, [_metric_row(row) for row in preview["metrics"]])
    if preview["findings"]:
        yield _table(("Finding", "Added", "Removed", "Regraded"), [list(row.values()) for row in preview["findings"]])
    listed = [walk for state in _GRAVEST_FIRST for walk in preview["walks"] if walk["outcome"] == state]
    for walk in listed[:WALKS_LISTED]:
        yield f"{walk['id']}  {walk['outcome']}{' (signed off)' if walk['signed_off'] else ''}: {_changes(walk)}"
    if len(listed) > WALKS_LISTED:
        yield f"And {len(listed) - WALKS_LISTED:,} more, which --json lists."
    yield "Nothing was stored."


def _tally(outcomes: Mapping[State, int]) -> str:
    return ", ".join(f"{count:,} {state.label}" for state, count in outcomes.items() if count)


def _table(heads: Sequence[str], rows: Sequence[Sequence[Any]]) -> Table:
    table = Table(heads[0], box=box.SIMPLE_HEAD)
    for head in heads[1:]:
        table.add_column(head, justify="right")
    for row in rows:
        table.add_row(*map(str, row))
    return table


def _metric_row(row: Json) -> list[object]:
    metric = CATALOGUE.get(row["key"])
    sizes = (row["median_difference"], row["largest_difference"])
    least = row["smallest_real_change"]
    return [
        f"{metric.label}, {metric.unit}".removesuffix(", ") if metric else row["key"],
        row["walks"],
        row["real"],
        *("" if size is None else f"{size:+.3g}" for size in sizes),
        f"{least:g}" if least else "10 %",
    ]


def _changes(walk: Json) -> str:
    def shown(value: float | str | None) -> str:
        return "none" if value is None else value if isinstance(value, str) else f"{value:.4g}"

    def told(name: str, change: Json) -> str:
        side = "" if change["side"] == "both" else f" ({change['side']})"
        return f"{name}{side} {shown(change['before'])} to {shown(change['after'])}"

    metrics = sorted(walk["metrics"], key=lambda each: (not each["real"], each["side"] != "both"))
    changes = [
        *filter(None, [walk["code"]]),
        *(told(each["code"], each) for each in walk["findings"]),
        *(f"warning {code} added" for code in walk["warnings_added"]),
        *(f"warning {code} removed" for code in walk["warnings_removed"]),
        *(told(each["key"], each) for each in metrics),
    ]
    more = f"; and {len(changes) - CHANGES_LISTED} more" if len(changes) > CHANGES_LISTED else ""
    other = "it has a result" if walk["outcome"] == State.MENDED else "no metric, finding or warning"
    return "; ".join(changes[:CHANGES_LISTED]) + more or other
