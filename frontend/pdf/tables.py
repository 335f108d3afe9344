"""The table of a walk's measures against their norms."""

from collections.abc import Collection, Sequence

from frontend import wording
from frontend.pdf.blocks import Cell, Column, Rows
from frontend.walk import measures

_SIDE_COLUMNS = {
    "both": Column("Overall", 21),
    "left": Column("Left", 21, key="left"),
    "right": Column("Right", 21, key="right"),
}


def measures_table(section: measures.Measures, judged: bool, leading_only: bool = False) -> Rows:
    """A side that has no value at all has no column."""
    sides = {cell.side for row in section.rows for cell in row.cells if cell.text not in ("", wording.UNKNOWN)}
    rows: list[Sequence[Cell] | str] = []
    for group in section.groups:
        if own := [_measure_row(row, sides, judged) for row in group.rows if row.leads or not leading_only]:
            rows += [group.heading, *own]
    of_sides = (column for side, column in _SIDE_COLUMNS.items() if side in sides)
    return Rows([Column("Measure", 20), *of_sides, Column("Norm", 10.5, key="norm"), Column("", 7.5)], rows)


def _measure_row(row: measures.Row, sides: Collection[str], judged: bool) -> list[Cell]:
    metric = row.metric
    values = [
        Cell(
            cell.text,
            after=cell.interval and f"({cell.interval})",
            judgement=cell.verdict.word if cell.verdict and judged else "",
            attention=bool(cell.verdict and judged and cell.verdict.attention),
            strong=cell.side == "both",
        )
        for cell in row.cells
        if cell.side in sides
    ]
    return [
        Cell(metric.label, "Uncalibrated" if row.uncalibrated else "", after=metric.unit),
        *values,
        Cell(after=wording.norm(metric)),
        Cell(gauge=row.gauge),
    ]
