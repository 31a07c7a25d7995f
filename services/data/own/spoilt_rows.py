"""Catches that cannot be, in a table of many species. Each costs its own species that haul, and nothing else."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from services.data.own.amounts import CODES_FOR_MISSING, LARGEST_DENSITY
from services.data.own.columns import Meaning
from services.data.own.doubts import Doubt, by_species_and_year
from services.data.reading.numbers import cleaned, value_of
from services.data.reading.tables import Table
from services.data.remarks import NOTED
from services.engines.message import Message
from services.engines.numerics.arrays import Flags, Floats, Integers

_MOST_SPOILT = 0.5  # Beyond this share of its rows, the column is at fault.


@dataclass(frozen=True)
class SpoiltCells:
    """The rows whose cell in `column` is wrong, and why."""

    column: str
    rows: Flags
    cause: str


def without_spoilt(rows: Table, columns: Iterable[str]) -> tuple[Table, list[SpoiltCells]]:
    """The table with its impossible catches made blank, and those cells."""
    found: list[SpoiltCells] = []

    def without(table: Table, column: str, wrong: Flags, cause: str) -> Table:
        if not wrong.any() or wrong.mean() > _MOST_SPOILT:
            return table
        found.append(SpoiltCells(column, wrong, cause))
        said = Message("{column} {cause}, so that catch is unknown", column=table.headers[column], cause=cause)
        table.remark(wrong, NOTED, said)
        return _blanked(table, column, wrong)

    for column in columns:
        rows = without(rows, column, unreadable(rows, column), Message("is not a number"))
        values = rows.numbers(column)
        rows = without(rows, column, (values < 0) & ~np.isin(values, CODES_FOR_MISSING), Message("is negative"))
        rows = without(rows, column, values > LARGEST_DENSITY, Message("is too large for a catch"))
    return rows, found


def spoilt_doubts(
    rows: Table, spoilt: Iterable[SpoiltCells], used: Mapping[str, Meaning], species: Integers, years: Integers
) -> list[Doubt]:
    doubts = []
    for cells in (cells for cells in spoilt if cells.column in used):
        for own, year, places in by_species_and_year(cells.rows, species, years):
            message = Message(
                "{name}, row {row}: {column} {cause}, so that haul is left out for this species. Such rows in {year}: "
                "{count:,}.",
                name=rows.file_name,
                row=str(rows.cells.index[places[0]]),
                column=rows.headers[cells.column],
                cause=cells.cause,
                year=year,
                count=len(places),
            )
            doubts.append(Doubt(own, year, message, (used[cells.column].unit,)))
    return doubts


def readable_numbers(table: Table, column: str) -> Floats:
    """The column's numbers, with NaN for a cell that holds none."""
    if not table.has(column):
        return table.numbers(column)
    return _blanked(table, column, unreadable(table, column)).numbers(column)


def unreadable(rows: Table, column: str) -> Flags:
    """The cells that are neither blank nor a finite number."""
    if not rows.has(column):
        return np.zeros(len(rows), dtype=bool)
    if pd.api.types.is_numeric_dtype(rows.cells[column]):
        return np.asarray(np.isinf(rows.cells[column].to_numpy(dtype=float)))
    spellings, codes = rows.spellings(column)
    wrong = [
        bool(text) and not (np.isfinite(value_of(text, "point")) or np.isfinite(value_of(text, "comma")))
        for text in map(cleaned, spellings)
    ]
    return np.asarray(np.array(wrong)[codes])


def _blanked(table: Table, column: str, wrong: Flags) -> Table:
    return replace(table, cells=table.cells.assign(**{column: table.cells[column].mask(wrong)}))
