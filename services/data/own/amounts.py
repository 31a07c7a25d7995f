"""A column of catches, as numbers."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from services.data.own.columns import CATCH, Meaning
from services.data.reading.tables import Table
from services.data.remarks import NOTED
from services.engines.errors import OpilioError
from services.engines.message import Message
from services.engines.numerics.arrays import Flags, Floats

CODES_FOR_MISSING = (-9, -99, -999, -9999)
LARGEST_DENSITY = 1e12
_AT_ODDS = 1.25  # The ratio between two figures for one thing, beyond any rounding.
_MOST_AT_ODDS = 0.1
_GROSSLY = 5
_OF_ANY_CATCH = ("cpue", "density", "densite", "biomass", "biomasse", "abundance", "abondance")


@dataclass(frozen=True)
class Twins:
    """Two columns that give one catch, with the density by each. Totals rest on the one that is `used`."""

    used: str
    other: str
    by_used: Floats
    by_other: Floats


def checked_amounts(table: Table, column: str, values: Floats) -> Floats:
    values = np.where(np.isin(values, CODES_FOR_MISSING), np.nan, values)
    table.refuse(values < 0, column, Message("is negative"))
    table.refuse(values > LARGEST_DENSITY, column, Message("is too large for a catch"))
    return values


def as_density(amounts: Floats, meaning: Meaning, swept_km2: Floats) -> Floats:
    return amounts * meaning.factor / (1 if meaning.per_area else swept_km2)


def unmeasured(amounts: Floats, other: Floats) -> Flags:
    """Where a catch was counted and not weighed, or the reverse. Agencies write 0 there as often as a blank."""
    return np.asarray((other > 0) & ~(amounts > 0))


def twins_in(table: Table, meanings: Mapping[str, Meaning], swept_km2: Floats) -> Iterator[Twins]:
    """Yield the columns that give one catch twice: in two units, or whole and by area."""
    catches = {column: one for column, one in meanings.items() if one.role == CATCH}
    for column, meaning in catches.items():
        same_unit = [other for other in catches if other != column and catches[other].unit == meaning.unit]
        twins = [other for other in same_unit if catches[other].variable == meaning.variable]
        if twins:
            twins = [twin for twin in twins if column < twin]  # The second column's name is the longer.
        elif len(same_unit) == 1 and meaning.variable in _OF_ANY_CATCH and meaning.per_area:
            twins = [other for other in same_unit if not catches[other].per_area]
        for twin in twins:
            try:
                figures = [as_density(table.numbers(name), catches[name], swept_km2) for name in (column, twin)]
            except OpilioError:  # A column that totals rest on is refused where it is read.
                continue
            yield Twins(column, twin, *(np.where(figure >= 0, figure, np.nan) for figure in figures))


def contradictions(table: Table, meanings: Mapping[str, Meaning], swept_km2: Floats) -> list[str]:
    """Return a caution for each two columns that give one catch and disagree."""
    return [
        caution
        for one in twins_in(table, meanings, swept_km2)
        for caution in at_odds(table, table.headers[one.used], table.headers[one.other], one.by_used, one.by_other)
    ]


def differ(first: Floats, second: Floats, ratio: float = _AT_ODDS) -> Flags:
    """Mark where both figures are positive, and one is more than `ratio` times the other."""
    return np.asarray((first > 0) & (second > 0) & ((first > ratio * second) | (second > ratio * first)))


def at_odds(table: Table, used: str, other: str, first: Floats, second: Floats) -> list[str]:
    """Note the rows in which two columns disagree, and give a caution if they are many or any is far out."""
    both = (first > 0) & (second > 0)
    if not (rows := differ(first, second)).any():
        return []
    table.remark(rows, NOTED, Message("{used} and {other} contradict each other", used=used, other=other))
    gross = differ(first, second, _GROSSLY) & (np.fmax(first, second) > np.median(first[both]))
    if rows.sum() <= _MOST_AT_ODDS * both.sum() and not gross.any():
        return []
    caution = Message(
        "In {name}, {used} and {other} contradict each other in {count:,} rows. Check their units.",
        name=table.file_name,
        used=used,
        other=other,
        count=int(rows.sum()),
    )
    if rows.sum() == 1:
        caution = Message(
            "In {name}, {used} and {other} contradict each other in 1 row. Check their units.",
            name=table.file_name,
            used=used,
            other=other,
        )
    size = Message(
        "{used} is used, and there gives about {ratio:.3g} times as much, from row {row} on.",
        used=used,
        ratio=float(np.median(first[rows] / second[rows])),
        row=str(table.cells.index[rows.argmax()]),
    )
    return [Message("{first} {second}", first=caution, second=size)]
