"""Checking the figures that a user adds to the official series, and reading them from a CSV file.

A fault is what cannot be so, and is refused. What is only unlikely is a surprise, which a user may confirm.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from services.data.published.official import COLUMNS, GROUPS, LABELS, LANDINGS, Figures, OfficialSeries
from services.data.published.surprises import (
    Surprise,
    Years,
    cause_against_other_years,
    imbalance,
    imbalance_cause,
    oddest,
    surprises_in,
)
from services.data.reading.folders import File
from services.engines.errors import OpilioError
from services.engines.message import Message, joined

if TYPE_CHECKING:
    from services.data.reading.tables import Table

ALL_COLUMNS = tuple(column for columns in GROUPS for column in columns)

_WHOLE_R2 = "r2_millions"
_SOURCE = "source"  # The series' own file has this column, which holds no figure.
_FAR_BEYOND = 30  # Times the series' own range. A wrong unit is a thousand times out.
_LEAST_CV = 0.005
_MOST_IMBALANCE = 0.25
_WIDEST_INTERVAL = 2  # Its high end over its low. The published ones reach 1.8.


class Fault(NamedTuple):
    column: str
    cause: str


@dataclass(frozen=True)
class YearsRead:
    """The series with a file's years. `rows` has the file's row for each year and column that it changed."""

    file_name: str
    series: OfficialSeries
    rows: dict[tuple[int, str], int]
    unread_columns: list[str]

    def surprises(self, series: OfficialSeries) -> dict[Surprise, str]:
        """Return those of that series' surprises that came from the file, each with a sentence that names its place."""
        return {
            one: _sentence(self.file_name, self.rows[one.year, one.column], one.column, one.cause)
            for one in surprises_in(series)
            if (one.year, one.column) in self.rows
        }


def fault_in(year: int, figures: Figures, series: OfficialSeries) -> Fault | None:
    """Return the first thing that keeps these figures from joining the series.

    Where two figures disagree, the one that is unlike the other years is named.
    """
    first = series.years[0]
    following = series.years[-1] + 1
    if not first <= year <= following:
        return Fault(
            "year", Message("is not from {first} to {next}, the next year to add", first=first, next=following)
        )
    if year == following and "commercial_t" not in figures:
        return Fault("commercial_t", Message("is needed for a new year"))
    if not figures:
        return Fault("year", Message("has no figures"))
    for total, *spread in GROUPS:
        if fault := _fault_in_total(figures, total, spread, series.published):
            return fault
        if fault := _fault_in_error(year, figures, total, spread, series.published):
            return fault
    return _fault_in_parts(year, figures, series)


def with_years_of(file: File, series: OfficialSeries) -> YearsRead:
    """Add a file's rows, in whatever order they come. A blank cell leaves what the series has."""
    table = _table_of_years(file)
    years = table.numbers("year")
    table.refuse(~(years % 1 == 0), "year", Message("is not a year of four figures"))
    table.refuse(np.array([year in years[:row] for row, year in enumerate(years)]), "year", Message("is listed twice"))
    cells = {column: table.numbers(column) for column in ALL_COLUMNS}
    unread_columns = [_unread(table, header) for header in table.other_headers]
    rows: dict[tuple[int, str], int] = {}
    for row in np.argsort(years).tolist():
        year = int(years[row])
        figures = {column: float(values[row]) for column, values in cells.items() if not np.isnan(values[row])}
        if figures and figures.items() <= series.figures.get(year, {}).items():
            continue  # The series has these already, as when its own file comes back with one more row.
        if fault := fault_in(year, figures, series):
            unread = unread_columns if fault.column not in figures else []
            raise OpilioError(joined([_sentence(file.name, table.cells.index[row], *fault), *unread], " "))
        series = series.with_year(year, figures)
        rows |= {(year, column): table.cells.index[row] for column in figures}
    return YearsRead(file.name, series, rows, unread_columns)


def _sentence(file_name: str, row: int, column: str, cause: str) -> str:
    return Message("{name}, row {row}: {column} {cause}.", name=file_name, row=str(row), column=column, cause=cause)


def _table_of_years(file: File) -> "Table":
    from services.data.reading.tables import read_table  # It brings pandas, which the first page does not need.

    table = read_table(file, ("year", *ALL_COLUMNS, _WHOLE_R2, _SOURCE), text_columns=[_SOURCE])
    table.require("year")
    if table.has(_WHOLE_R2):
        message = Message(
            "{name}: the series counts R2 up to 95 mm, in the column {column}. Rename {other} if it does too.",
            name=file.name,
            column=COLUMNS["r2"][0],
            other=_WHOLE_R2,
        )
        raise OpilioError(message)
    if len(table) == 0 or not any(map(table.has, ALL_COLUMNS)):
        message = Message(
            "{name} has no figures. Its columns can be: {columns}.", name=file.name, columns=joined(ALL_COLUMNS)
        )
        raise OpilioError(joined([*(_unread(table, header) for header in table.other_headers[:3]), message], " "))
    return table


def _unread(table: "Table", header: str) -> str:
    said = Message(
        "{name}: Opilio does not know the column {header!r}, and has not read it.",
        name=table.file_name,
        header=header[:60],
    )
    close = get_close_matches(header.lower(), [column for column in ALL_COLUMNS if not table.has(column)], 1)
    return joined([said, Message("Did you mean {column}?", column=close[0])], " ") if close else said


def _fault_in_total(figures: Mapping[str, float], total: str, spread: list[str], published: Years) -> Fault | None:
    given = [column for column in spread if column in figures]
    if total not in figures:
        return Fault(total, Message("is needed beside its error")) if given else None
    value = figures[total]
    known = [year[total] for year in published.values() if total in year]
    closed_fishery = total == LANDINGS and value == 0
    if not (closed_fishery or min(known) / _FAR_BEYOND <= value <= max(known) * _FAR_BEYOND):
        cause = Message(
            "is {value:,.10g}, far from the {least:,g} to {most:,g} of other years. Check its unit",
            value=value,
            least=min(known),
            most=max(known),
        )
        return Fault(total, cause)
    if given != spread and (given or total != "r1_t"):
        return Fault(next(one for one in spread if one not in given), Message("is needed beside its total"))
    return None


def _fault_in_error(year: int, figures: Figures, total: str, spread: list[str], published: Years) -> Fault | None:
    match [figures[column] for column in (total, *spread) if column in figures]:
        case [value, low, high] if not value / _FAR_BEYOND < low < value < high < value * _FAR_BEYOND:
            ends_agree = 0 < low < high < _WIDEST_INTERVAL * low
            if ends_agree and not high / _WIDEST_INTERVAL < value < low * _WIDEST_INTERVAL:
                cause = Message(
                    "is {value:,.10g}, outside its own 95% interval of {low:,.10g} to {high:,.10g}",
                    value=value,
                    low=low,
                    high=high,
                )
                return Fault(total, cause)
            wrong = spread[1] if value / _FAR_BEYOND < low < value else spread[0]
            return Fault(wrong, Message("must be an end of the 95% interval around {value:,.10g}", value=value))
        case [value, sd] if not _LEAST_CV * value <= sd <= value:
            if unlike := cause_against_other_years(year, total, value, published, published):
                cause = Message("{cause}, and does not fit its standard deviation of {sd:,.10g}", cause=unlike, sd=sd)
                return Fault(total, cause)
            return Fault(spread[0], Message("must be a standard deviation of {value:,.10g}, in its unit", value=value))
    return None


def _fault_in_parts(year: int, figures: Figures, series: OfficialSeries) -> Fault | None:
    """The residual and the recruits make up the commercial biomass. Only a figure that was just given is named."""
    whole = series.with_year(year, figures).figures[year]
    for part in ("residual_t", "r1_t"):
        given = {column: figures[column] for column in (part, "commercial_t") if column in figures}
        if given and whole.get(part, 0) >= whole["commercial_t"]:
            if oddest(year, given, series) == part:
                return Fault(part, Message("must be less than the commercial biomass"))
            cause = Message("must be more than “{label}”, which is {part:,.10g}", label=LABELS[part], part=whole[part])
            return Fault("commercial_t", cause)
    given = {column: figures[column] for column in ("commercial_t", "residual_t", "r1_t") if column in figures}
    if given and "residual_t" in whole and "r1_t" in whole and imbalance(whole) > _MOST_IMBALANCE:
        column = oddest(year, given, series)
        return Fault(column, imbalance_cause(whole, column))
    return None
