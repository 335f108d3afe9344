"""Delimited text as people's programs save it: any byte-order mark, separator, line end or decimal mark."""

import codecs
import csv
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TextIO

import numpy as np
import polars as pl

from analysis.errors import RecordingError
from analysis.formats import limits
from analysis.formats.files import HEAD_BYTES, File
from analysis.recording import Floats

MAX_COLUMNS = 256
MAX_HEADER_LINE = 100
MAX_ROW_CHARACTERS = 1024**2
ROWS_SHOWN = 20
# Parsed whole, a long file takes several times the memory of its numbers.
BLOCK_CHARACTERS = 2 * 1024**2
# The separator of a table whose columns are parted by runs of blanks.
BLANKS = " "
_SEPARATORS = ",;\t|"
_LETTER = re.compile(r"[^\W\d_]")
_RUN_OF_BLANKS = re.compile(r"[ \t]+")
# A unit in brackets belongs to the name before it.
_CELL_AMONG_BLANKS = re.compile(r'"([^"]*)"|(\S+(?: [\[(][^\])]{0,20}[\])](?!\S))?)')
# Not such as 1,024, whose comma may part thousands.
_WITH_COMMA = re.compile(r"[-+]?(?![1-9]\d{0,2},\d{3}$)\d+,\d+(?:[eE][-+]?\d+)?")
_WITH_POINT = re.compile(r"[-+]?\d*\.\d+(?:[eE][-+]?\d+)?")
# What a memory card leaves after the last line.
_PADDING = "\0\x1a"
_LINES_COMPARED = 20
_NUMBERS_A_SAMPLE = 6


@dataclass(frozen=True)
class Table:
    """Where the numbers of a text file are, and how they are written.

    `above` has the lines before the header, and `below` the cells of the first rows after it.
    """

    file: File
    columns: tuple[str, ...]
    above: tuple[str, ...]
    below: tuple[tuple[str, ...], ...]
    separator: str
    decimal_comma: bool
    encoding: str
    skipped: int = 0

    def without_rows(self, count: int) -> "Table":
        """For rows of units or names between the header and the numbers."""
        return replace(self, skipped=self.skipped + count, below=self.below[count:])


def find_table(file: File, is_header: Callable[[Sequence[str]], bool], *, blanks: bool = False) -> Table | None:
    """The table whose header is the first line, near the top of the file, that `is_header` accepts.

    With `blanks`, a line without a separator is parted at its blanks.
    """
    encoding, lines, rows = _top(file.head)
    for number, separator, cells in rows:
        if blanks and len(cells) == 1:
            separator, cells = BLANKS, cells_of(lines[number].lstrip("#% "), BLANKS)
        if len(cells) <= MAX_COLUMNS and is_header(cells):
            body = lines[number + 1 :]
            below = tuple(cells_of(line, separator) for line in body[:ROWS_SHOWN])
            return Table(file, cells, tuple(lines[:number]), below, separator, _has_commas(body, separator), encoding)
    return None


def is_too_wide(file: File) -> bool:
    may_be_table = b"\0" not in file.head and b"{" not in file.head
    lines = _top(file.head)[1][:MAX_HEADER_LINE]
    return may_be_table and any(len(cells_of(line, _separator(line))) > MAX_COLUMNS for line in lines)


def cells_of(line: str, separator: str) -> tuple[str, ...]:
    if separator == BLANKS:
        return tuple(quoted or bare for quoted, bare in _CELL_AMONG_BLANKS.findall(line))
    if '"' not in line and line.strip():
        return tuple(map(str.strip, line.split(separator)))
    return tuple(cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), []))


def _has_commas(lines: Sequence[str], separator: str) -> bool:
    some = lines[:: len(lines) // 50 + 1]
    if separator == "," and not any('"' in line for line in some):
        return False
    cells = [cell for line in some for cell in cells_of(line, separator)]
    with_comma, with_point = (sum(bool(form.fullmatch(cell)) for cell in cells) for form in (_WITH_COMMA, _WITH_POINT))
    return with_comma > with_point


@lru_cache(maxsize=1)
def _top(head: bytes) -> tuple[str, list[str], list[tuple[int, str, tuple[str, ...]]]]:
    """The encoding, the lines, and the number, separator and cells of each that may be a header.

    Every reader asks about each of these, so the lines of bare numbers below the first are left out.
    """
    encoding = _encoding(head)
    text = head.decode(encoding, "replace").replace("\0", "\ufffd")
    lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    numbers = [number for number, line in enumerate(lines[:MAX_HEADER_LINE]) if not number or _LETTER.search(line)]
    separators = {number: _separator(lines[number]) for number in numbers}
    return encoding, lines, [(number, each, cells_of(lines[number], each)) for number, each in separators.items()]


def _encoding(head: bytes) -> str:
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    start = head[:1024]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        # Digits are the same in every code page, so a wrong one can change only how a name is shown.
        return "utf-8-sig" if head.startswith(codecs.BOM_UTF8) else "cp1252"
    return "utf-8-sig"


def _separator(line: str) -> str:
    """Commas are also found inside names and numbers, which the others are not."""
    other = max(_SEPARATORS[1:], key=line.count)
    return other if line.count(other) >= 3 else max(_SEPARATORS, key=line.count)


def read_with_text(table: Table, groups: Sequence[Sequence[int]], column: int) -> tuple[list[Floats], pl.Series]:
    """As `read_numbers`, with one more column as text, such as a clock's. It is slower."""
    arrays, (text,) = read_columns(table, groups, [column])
    return arrays, text


def read_numbers(table: Table, groups: Sequence[Sequence[int]]) -> list[Floats]:
    """An array for each group of columns, with a row for each line that is not blank. What is not a number is NaN."""
    return read_columns(table, groups, ())[0]


def read_columns(
    table: Table, groups: Sequence[Sequence[int]], texts: Sequence[int]
) -> tuple[list[Floats], list[pl.Series]]:
    """As `read_numbers`, with the columns `texts` as text."""
    names = list(dict.fromkeys(str(column) for group in groups for column in group))
    arrays = [np.empty((0, len(group))) for group in groups]
    pieces = [[pl.Series(dtype=pl.String)] for _ in texts]
    rows, samples_a_row = 0, max(len(names) // _NUMBERS_A_SAMPLE, 1)
    for block in _blocks(table, max([*map(int, names), *texts])):
        frame = _parse(block, table, names, *map(str, texts))
        first, rows = rows, rows + frame.height
        limits.check_samples(table.file.name, rows * samples_a_row)
        if not first:  # Room that stays unused takes no memory, while growing fills and may copy.
            likely = min(rows * table.file.size_bytes // len(block), limits.MAX_SENSOR_SAMPLES // samples_a_row)
            arrays = [np.empty((likely + rows, len(group))) for group in groups]
        for array, group in zip(arrays, groups, strict=True):
            if rows > len(array):
                array.resize((rows, len(group)), refcheck=False)
            for place, column in enumerate(group):
                array[first:rows, place] = frame[str(column)].to_numpy()
        for series, column in zip(pieces, texts, strict=True):
            series.append(frame[str(column)])
    for array in arrays:
        array.resize((rows, array.shape[1]), refcheck=False)
    return arrays, [pl.concat(series) for series in pieces]


def _blocks(table: Table, last_column: int) -> Iterator[bytes]:
    """Whole rows as UTF-8, each lot under a header that numbers the columns."""
    separator = "\t" if table.separator == BLANKS else table.separator
    header = separator.join(map(str, range(len(table.columns)))) + "\n"
    with table.file.path.open(encoding=table.encoding, errors="replace") as file:
        for _ in range(len(table.above) + 1 + table.skipped):
            file.readline(MAX_ROW_CHARACTERS)
        before = ""
        while text := _rows(file, table):
            if table.separator == BLANKS:
                text = _RUN_OF_BLANKS.sub("\t", text).replace("\n\t", "\n").replace("\t\n", "\n").strip("\t")
            if not text.endswith("\n"):
                text = text.rstrip(_PADDING)
                *earlier, last = (before + text[-HEAD_BYTES:]).split("\n")
                if not _is_whole(last, earlier[-_LINES_COMPARED:], separator, last_column):
                    text = text[: text.rfind("\n") + 1]
            before = text[-4096:]
            yield (header + text).encode()


def _rows(file: TextIO, table: Table) -> str:
    pieces = [file.read(BLOCK_CHARACTERS), file.readline(MAX_ROW_CHARACTERS)]
    # A quoted cell may hold line ends.
    in_quotes = sum(piece.count('"') for piece in pieces if '"' in piece) % 2
    length = len(pieces[1])
    while in_quotes and length < MAX_ROW_CHARACTERS and (line := file.readline(MAX_ROW_CHARACTERS)):
        pieces.append(line)
        in_quotes ^= line.count('"') % 2
        length += len(line)
    if length >= MAX_ROW_CHARACTERS and pieces[-1].strip(_PADDING):
        raise _damaged(table)
    return "".join(pieces)


def _is_whole(last: str, earlier: Sequence[str], separator: str, last_column: int) -> bool:
    """Of a line without a line end. A number cut short is still a number, so it must end as all the others do."""
    if last.count('"') % 2:
        return False
    if last.count(separator) > last_column:
        return True
    *_, own = endings = [
        re.sub(r"\d", "0", re.sub(r"^[-+ ]*\d+(?=[.,])", "", line.rpartition(separator)[2])).replace("-", "+")
        for line in (*earlier, last)
        if line.strip(separator + " ")
    ] or [""]
    is_alike = len(endings) > 1 and len(set(endings)) == 1
    return last.count(separator) == last_column and (is_alike or own.endswith('"'))


def _parse(block: bytes, table: Table, names: Sequence[str], *texts: str) -> pl.DataFrame:
    try:
        try:
            frame = _scan(block, table, names, pl.Float64, texts).collect()
        except pl.exceptions.ComputeError:  # Some cell is not a plain number; reading text first is much slower.
            cells = _as_plain_numbers(pl.col(names), table.decimal_comma)
            frame = _scan(block, table, names, pl.String, texts).with_columns(cells.replace("", None)).collect()
            frame = frame.with_columns(pl.when(pl.col(names).is_not_null()).then(_number_or_nan(names)))
    except pl.exceptions.PolarsError as error:
        raise _damaged(table) from error
    return frame.filter(~pl.all_horizontal(pl.all().is_null())) if frame[names[0]].has_nulls() else frame


def _damaged(table: Table) -> RecordingError:
    message = f"{table.file.name} is damaged: its lines do not form a table. Export it again."
    return RecordingError(message, "damaged_table")


def _as_plain_numbers(cells: pl.Expr, decimal_comma: bool) -> pl.Expr:
    cells = cells.str.strip_chars().str.strip_chars("\"'").str.replace("\u2212", "-", literal=True)
    cells = cells.str.replace(r"^\(([\d.,]+)\)$|^([\d.,]+)-$", "-${1}${2}")  # as accountants write a negative
    # Among decimal commas one point may be a clock's decimal point; any other mark before three digits parts thousands.
    marks = r"[.'\s]" if decimal_comma else r"[,'\s]"
    is_grouped = cells.str.contains(rf"^[-+]?[1-9]\d{{0,2}}({marks}\d{{3}})+([.,]\d+)?$")
    is_grouped &= ~cells.str.contains(r"^[-+]?\d+\.\d+$")
    cells = pl.when(is_grouped).then(cells.str.replace_all(marks, "")).otherwise(cells)
    return cells.str.replace(",", ".", literal=True) if decimal_comma else cells


def _number_or_nan(names: Sequence[str]) -> pl.Expr:
    return pl.col(names).cast(pl.Float64, strict=False).fill_null(np.nan)


def _scan(
    block: bytes, table: Table, names: Sequence[str], kind: type[pl.DataType], texts: Sequence[str]
) -> pl.LazyFrame:
    return pl.scan_csv(
        block,
        has_header=True,
        separator="\t" if table.separator == BLANKS else table.separator,
        decimal_comma=table.decimal_comma and table.separator != ",",
        infer_schema=False,
        schema_overrides=dict.fromkeys(names, kind),
        truncate_ragged_lines=not any(table.columns[-1:]),
    ).select(*names, *texts)
