"""Delimited text as cells under a header, wherever in the file that header stands."""

import csv
import io
import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import compress, islice
from typing import NoReturn

import numpy as np
import pandas as pd

from services.data.limits import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, require_count
from services.engines.errors import OpilioError
from services.engines.message import Message

MISSING = ["", "NA", "*"]

_SEPARATORS = ",;\t| "
_LETTER = re.compile(r"[^\W\d_]")
_LINES_TO_SEARCH = 60
_LONGEST_LINE = 100_000


@dataclass(frozen=True)
class Sheet:
    """A table's text, from a file or from one sheet of a workbook. If `typed`, points are known to be decimal.

    `rows_above` counts the file's rows before this text, and `from_1904` says that its days count from that year.
    """

    name: str
    text: str
    typed: bool = False
    rows_above: int = 0
    from_1904: bool = False


@dataclass(frozen=True)
class Header:
    """`row` counts from 1. R writes each row's name in a first column that has no header."""

    names: list[str]
    row: int
    separator: str
    row_names: bool


def find_header(sheet: Sheet, is_known: Callable[[str], object]) -> Header:
    """The line, and the separator, that give the most known names."""
    lines = [line.removesuffix("\n")[:_LONGEST_LINE] for line in islice(_lines(sheet.text), 2 * _LINES_TO_SEARCH)]
    best: tuple[tuple[int, ...], Header] | None = None
    for separator in "," if sheet.typed else _SEPARATORS:
        rows = [_cells(line, separator) for line in lines]
        filled = [sum(map(bool, row)) > 1 for row in rows]
        for index, names in enumerate(rows[:_LINES_TO_SEARCH]):
            below = list(islice(compress(rows[index + 1 :], filled[index + 1 :]), 20))
            fits = not below or len(below[0]) - len(names) in (0, 1)
            if not filled[index] or (separator == " " and not (fits and below)):
                continue
            words = [name for name in names[: MOST_COLUMNS + 1] if _LETTER.search(name)]
            score = (len({name for name in words if is_known(name)}), fits, len(words), -index)
            if best is None or score > best[0]:
                best = score, Header(names, index + 1, separator, _have_row_names(names, below))
    if best is None:
        raise OpilioError(Message("{name} has no header row that names its columns.", name=sheet.name))
    require_count(sheet.name, len(best[1].names), MOST_COLUMNS, Message("columns"))
    return best[1]


def first_rows(sheet: Sheet, header: Header, count: int) -> list[list[str]]:
    lines = islice(_lines(sheet.text), header.row, header.row + count)
    return [_cells(line.removesuffix("\n")[:_LONGEST_LINE], header.separator)[header.row_names :] for line in lines]


def read_cells(sheet: Sheet, header: Header, as_text: Callable[[int], bool]) -> pd.DataFrame:
    """Columns go by their place in the header, and rows by their number in the file. Blank rows are dropped."""
    lines = sheet.text.count("\n") + (not sheet.text.endswith("\n")) - header.row
    require_count(sheet.name, lines, MOST_ROWS, Message("rows"))
    require_count(sheet.name, lines * len(header.names), MOST_CELLS, Message("cells"))
    width = len(header.names)
    body = "".join(sheet.text.split("\n", header.row)[header.row :])
    if header.separator == " ":
        body = re.sub(r"(?m)^ +| +$", "", body)
    places = range(-header.row_names, width + 1)  # One more, for a separator at the end of each row.
    try:
        # Every column is parsed, because only then does pandas notice a row with too many cells.
        with warnings.catch_warnings(action="error", category=pd.errors.ParserWarning):
            cells = pd.read_csv(
                io.StringIO(header.separator.join(["_"] * len(places)) + "\n" + body),
                sep=header.separator,
                header=0,
                names=[str(place) for place in places],
                index_col=False,
                dtype={str(place): str for place in places if as_text(place)},
                na_values=MISSING,
                keep_default_na=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                low_memory=False,
            )
    except (pd.errors.ParserError, pd.errors.ParserWarning, OverflowError) as error:
        _explain(sheet, header, str(error))
    cells.columns = list(places)
    cells.index = pd.RangeIndex(len(cells)) + sheet.rows_above + header.row + 1
    if (extra := cells[width].notna().to_numpy()).any():
        _too_long(sheet, int(cells.index[extra.argmax()]))
    if len(cells) < lines:
        _refuse_swallowed_rows(sheet, header, cells)
    return cells[list(range(width))].dropna(how="all")


def _lines(text: str) -> Iterator[str]:
    return (match[0] for match in re.finditer(r"[^\n]*\n|[^\n]+", text))


def _cells(line: str, separator: str) -> list[str]:
    reader = csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True)
    return [cell.strip() for cell in next(reader, [])]


def _have_row_names(names: list[str], below: list[list[str]]) -> bool:
    longer = bool(below) and all(len(row) == len(names) + 1 for row in below)
    return longer and any(row[-1] for row in below) and len({row[0] for row in below}) == len(below)


def _explain(sheet: Sheet, header: Header, cause: str) -> NoReturn:
    found = re.search(r"(line|row) (\d+)", cause)
    row = sheet.rows_above + header.row + (int(found[2]) - (found[1] == "line") if found else 1)
    if "EOF inside string" in cause:
        _open_quote(sheet, row)
    _too_long(sheet, row)


def _refuse_swallowed_rows(sheet: Sheet, header: Header, cells: pd.DataFrame) -> None:
    """Two stray quotation marks make one cell of all the rows between them."""
    whole_row = rf"\n(?:[^\n{header.separator}]*[{header.separator}]){{{max(len(header.names) - 2, 1)}}}"
    for place in cells:
        if cells[place].dtype.kind not in "fib":
            text = cells[place].dropna().astype(str)
            text = text[text.str.contains("\n", regex=False)]
            if (swallowed := np.array([bool(re.search(whole_row, cell)) for cell in text])).any():
                _open_quote(sheet, int(text.index[swallowed.argmax()]))


def _open_quote(sheet: Sheet, row: int) -> NoReturn:
    raise OpilioError(Message("{name}, row {row}: a quotation mark is not closed.", name=sheet.name, row=str(row)))


def _too_long(sheet: Sheet, row: int) -> NoReturn:
    raise OpilioError(
        Message(
            "{name}, row {row}: it has more cells than the header. Quote any cell that holds the separator.",
            name=sheet.name,
            row=str(row),
        )
    )
