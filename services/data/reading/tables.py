"""A table of cells. Whatever is wrong with it is reported by file, row and cause."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import NoReturn

import numpy as np
import pandas as pd

from services.data.reading.conventions import Conventions, remedy
from services.data.reading.dates import FIRST_YEAR, ORDERS, counted_from_1900, last_year, readings
from services.data.reading.extra_rows import extra_rows
from services.data.reading.folders import File, as_file
from services.data.reading.grids import Header, Sheet, find_header, read_cells
from services.data.reading.numbers import NO_VALUE, Mark, cleaned, marks_shown, value_of
from services.data.reading.text import key_of, plain_text
from services.data.remarks import LEFT_OUT, Remark
from services.engines.errors import OpilioError
from services.engines.message import Message
from services.engines.numerics.arrays import Flags, Floats, Integers

_SPELLINGS_AS_EVIDENCE = 200
_MARKS: tuple[Mark, Mark] = ("point", "comma")


@dataclass(frozen=True)
class Table:
    """Cells by our name for their column. The index is the row in the file, and `headers` has the file's own names.

    `remarks` is shared by every part of a table. `repeats`, where they were sought, are the rows that equal an earlier
    one in every column of the file. `other_headers` names the columns that were not read. `has_settings`
    is false for a file that no stock.toml describes.
    """

    file_name: str
    cells: pd.DataFrame
    decimal_comma: bool = False
    headers: Mapping[str, str] = field(default_factory=dict)
    header_row: int = 1
    separator: str = ","
    conventions: Conventions = field(default_factory=Conventions)
    remarks: list[Remark] = field(default_factory=list)
    repeats: tuple[int, ...] = ()
    other_headers: tuple[str, ...] = ()
    has_settings: bool = True

    def __len__(self) -> int:
        return len(self.cells)

    def has(self, *columns: str) -> bool:
        return all(column in self.cells for column in columns)

    def require(self, *columns: str) -> None:
        if absent := [column for column in columns if column not in self.cells]:
            message = Message(
                "{name}, row {row}: the header has no column {columns}.",
                name=self.file_name,
                row=str(self.header_row),
                columns=", ".join(map(repr, absent)),
            )
            raise OpilioError(message)

    def where(self, kept: Flags) -> "Table":
        return replace(self, cells=self.cells[kept])

    def remark(self, rows: Flags, action: str, reason: str, *, routine: bool = False) -> None:
        if rows.any():
            self.remarks.append(Remark(self.file_name, action, reason, self.cells.index.to_numpy()[rows], routine))

    def without(self, rows: Flags, reason: str, *, routine: bool = False) -> "Table":
        self.remark(rows, LEFT_OUT, reason, routine=routine)
        return self.where(~rows) if rows.any() else self

    def refuse(self, wrong: Flags, column: str, cause: str) -> None:
        """Stop at the first row marked `wrong`, if there is one."""
        if wrong.any():
            raise self._fault(int(wrong.argmax()), column, cause)

    def text(self, column: str) -> "pd.Series[str]":
        """Trimmed, and empty where missing."""
        spellings, codes = self.spellings(column)
        return pd.Series(np.array(spellings, dtype=object)[codes], index=self.cells.index, dtype=str)

    def spellings(self, column: str) -> tuple[list[str], np.ndarray]:
        """The column's distinct texts, of which the last is empty, and each row's index among them."""
        cells = self.cells[column].astype("category").cat.remove_unused_categories()
        texts = [str(text).strip() for text in cells.cat.categories.tolist()]
        return ["" if text.lower() in NO_VALUE else text for text in [*texts, ""]], cells.cat.codes.to_numpy()

    def numbers(self, column: str) -> Floats:
        """NaN where a cell, or the whole column, is missing."""
        if column not in self.cells:
            return np.full(len(self), np.nan)
        if self.cells[column].dtype.kind in "fi":
            values = self.cells[column].to_numpy(dtype=float, copy=True)
            self.refuse(np.isinf(values), column, Message("is not a number"))
            return values
        spellings, codes = self.spellings(column)
        texts = [cleaned(text) for text in spellings]
        by_mark = {mark: np.array([value_of(text, mark) for text in texts]) for mark in _MARKS}
        unreadable = ~np.isfinite(by_mark["point"]) & ~np.isfinite(by_mark["comma"]) & np.array(list(map(bool, texts)))
        self.refuse(unreadable[codes], column, Message("is not a number"))
        differ = ~np.isclose(by_mark["point"], by_mark["comma"], rtol=0, atol=0, equal_nan=True)
        values = by_mark[self._mark(column, texts, codes, differ) if differ.any() else "point"]
        self.refuse((differ & ~np.isfinite(values))[codes], column, Message("has another decimal mark than the rest"))
        return np.asarray(values[codes])

    def years(self) -> Integers:
        years = self.numbers("year")
        sound = (years % 1 == 0) & (years >= FIRST_YEAR) & (years <= last_year())
        self.refuse(~sound, "year", Message("is not a year of four figures"))
        return years.astype(np.int64)

    def dates(self, column: str, *, year: int | None = None, years_alone: bool = False) -> "pd.Series[pd.Timestamp]":
        """The order of day and month is the one under which every cell is a date, in `year` if that is known.

        With `years_alone`, orders that agree on every year count as one, and days and months are not to be trusted.
        """
        spellings, codes = self.spellings(column)
        read = [readings(text) if text else dict.fromkeys(ORDERS) for text in spellings]
        self.refuse(np.array([not ways for ways in read])[codes], column, Message("is not a date"))
        orders = [self.conventions.dates] if self.conventions.dates else list(ORDERS)
        misfits = {order: np.array([order not in ways for ways in read])[codes] for order in orders}
        fewest = min(misfits.values(), key=np.sum)
        self.refuse(fewest, column, Message("has its day, month and year in another order than the rest"))
        by_order = {order: [ways[order] for ways in read] for order in orders if not misfits[order].any()}
        in_year = {order: days for order, days in by_order.items() if all(day.year == year for day in days if day)}
        first, *others = (by_order := in_year or by_order).values()
        for other in others:
            pairs = zip(first, other, strict=True)
            differ = [one and two and (one.year != two.year if years_alone else one != two) for one, two in pairs]
            cause = Message("can be read in more than one order. {remedy}", remedy=remedy("dates", *by_order))
            self.refuse(np.array(differ, dtype=bool)[codes], column, cause)
        return pd.Series(np.array(first, dtype="datetime64[s]")[codes], index=self.cells.index)

    def _mark(self, column: str, texts: list[str], codes: np.ndarray, differ: Flags) -> Mark:
        """By the column's own cells, or else by the user's word, or else by the rest of the file."""
        if len(shown := marks_shown(texts)) == 1:
            return shown.pop()
        if shown:
            return "comma" if sum("," in text for text in texts) > sum("." in text for text in texts) else "point"
        if self.conventions.decimal:
            return self.conventions.decimal
        if not any("," in text for text in texts):
            if not self.decimal_comma:
                return "point"
        elif self.decimal_comma or (self.separator == ";" and "point" not in _marks_in(self.cells)):
            return "comma"
        elif self.separator == "," and "point" in _marks_in(self.cells):
            return "point"
        way_out = remedy("decimal", *_MARKS)
        if not self.has_settings:
            way_out = Message("Save the file with decimal points, and no marks between thousands")
        cause = Message("could have decimals, or thousands. {remedy}", remedy=way_out)
        raise self._fault(int(differ[codes].argmax()), column, cause)

    def _fault(self, position: int, column: str, cause: str) -> OpilioError:
        cell = self.cells[column].iloc[position]
        shown = "" if pd.isna(cell) else f"{cell:.10g}" if isinstance(cell, float) else str(cell)[:60]
        message = Message(
            "{name}, row {row}: {column} {cell!r} {cause}.",
            name=self.file_name,
            row=str(self.cells.index[position]),
            column=self.headers.get(column, column),
            cell=shown,
            cause=cause,
        )
        return OpilioError(message)


def read_table(
    path: Path | File,
    columns: Collection[str],
    *,
    text_columns: Collection[str] = (),
    name_of: Callable[[str], str] = str,
    conventions: Conventions | None = None,
) -> Table:
    """Those of `columns` that the file has, whatever their case and spacing. `name_of` first rewrites each header."""
    file = as_file(path)
    by_key = {key_of(column): column for column in columns}
    sheet = Sheet(file.name, plain_text(file.name, file.read_bytes()))
    known = cache(lambda name: by_key.get(key_of(name_of(name))))
    header = find_header(sheet, known)
    places: dict[str, int] = {}
    for place, name in enumerate(header.names):
        if (column := known(name)) in places:
            refuse_twins(sheet, header, places[column], place)
        if column:
            places[column] = place
    table = table_of(sheet, header, places, text_columns, conventions or Conventions())
    return replace(table, has_settings=conventions is not None)


def table_of(
    sheet: Sheet,
    header: Header,
    places: Mapping[str, int],
    text_columns: Collection[str],
    conventions: Conventions,
    *,
    find_repeats: bool = False,
    keep_lone_texts: bool = False,
) -> Table:
    """The columns at `places`. All others, which can name people, are dropped here, with rows that hold no data."""
    text_places = {places[column] for column in text_columns if column in places}
    # Where commas may be decimal marks, pandas must not take a point for one.
    doubtful = (
        header.separator != "," or conventions.decimal == "comma" or re.search(r'"-?\d+,\d+"', sheet.text[:100_000])
    )
    cells = read_cells(sheet, header, lambda place: bool(doubtful) or place in text_places)
    kept = pd.DataFrame({column: cells[place] for column, place in places.items()}, index=cells.index)
    if sheet.from_1904 and "date" in kept:
        kept["date"] = kept["date"].map(counted_from_1900, na_action="ignore")
    if sheet.typed:
        conventions = conventions.model_copy(update={"decimal": conventions.decimal or _typed_mark(kept)})
    headers = {column: header.names[place] for column, place in places.items()}
    header_row = sheet.rows_above + header.row
    decimal_comma = "comma" in _marks_in(kept.select_dtypes(exclude="number"))
    table = Table(sheet.name, kept, decimal_comma, headers, header_row, header.separator, conventions)
    others = [name for place, name in enumerate(header.names) if name and place not in places.values()]
    table = replace(table, other_headers=tuple(others))
    if find_repeats:
        named = [place for place, name in enumerate(header.names) if name]  # Rows are often numbered under no name.
        table = replace(table, repeats=tuple(cells.index[cells[named].duplicated()]))
    titles = [
        row for row, line in enumerate(sheet.text.split("\n", header.row)[: header.row - 1], 1) if line.strip(' ,;\t"')
    ]
    if titles:
        table.remarks.append(Remark(sheet.name, LEFT_OUT, Message("above the header"), np.array(titles), routine=True))
    spared = {places["zone"]} if "zone" in places else set()  # A zone may be called "total".
    return table.without(
        extra_rows(cells, header, spared, keep_lone_texts=keep_lone_texts),
        Message("a total, a note or the header again"),
        routine=True,
    )


def refuse_twins(sheet: Sheet, header: Header, first: int, second: int) -> NoReturn:
    message = Message(
        "{name}, row {row}: the columns {first!r} and {second!r} name the same thing. Keep one.",
        name=sheet.name,
        row=str(header.row),
        first=header.names[first],
        second=header.names[second],
    )
    raise OpilioError(message)


def _typed_mark(cells: pd.DataFrame) -> Mark | None:
    """A workbook's own numbers have points. Commas come from cells that hold text."""
    commas = any(
        "," in str(text) for column in cells if cells[column].dtype.kind not in "fi" for text in cells[column].unique()
    )
    return None if commas else "point"


def _marks_in(cells: pd.DataFrame) -> set[Mark]:
    samples = (
        cells[column].dropna().head(50 * _SPELLINGS_AS_EVIDENCE).unique()[:_SPELLINGS_AS_EVIDENCE] for column in cells
    )
    return marks_shown(
        cleaned(str(text).removesuffix(".0" * isinstance(text, float))) for sample in samples for text in sample
    )
