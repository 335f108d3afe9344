"""A walk's strides as a table for a spreadsheet or a script."""

import csv
import io
from collections.abc import Iterator
from itertools import chain, islice

from gaitweb.clinic.spreadsheets import as_text
from gaitweb.results.models import Analysis
from gaitweb.results.reports import STRIDE_FIELDS

ROWS_A_BLOCK = 1000

# Without this mark, Excel reads UTF-8 as the local code page.
_BYTE_ORDER_MARK = "\ufeff"


def strides_csv(analysis: Analysis) -> Iterator[str]:
    """The columns are the API's, and an empty cell is unknown."""
    rows = chain([STRIDE_FIELDS], analysis.strides.values_list(*STRIDE_FIELDS).iterator(ROWS_A_BLOCK))
    yield _BYTE_ORDER_MARK
    while block := list(islice(rows, ROWS_A_BLOCK)):
        text = io.StringIO()
        csv.writer(text).writerows(map(_cell, row) for row in block)
        yield text.getvalue()


def _cell(value: object) -> object:
    return as_text(value) if isinstance(value, str) else value
