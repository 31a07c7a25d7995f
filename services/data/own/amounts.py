"""A column of catches, as numbers."""

from collections.abc import Mapping

import numpy as np

from services.data.own.columns import CATCH, Meaning
from services.data.reading.tables import Table
from services.data.remarks import NOTED
from services.engines.message import Message
from services.engines.numerics.arrays import Flags, Floats

CODES_FOR_MISSING = (-9, -99, -999, -9999)
LARGEST_DENSITY = 1e12
_AT_ODDS = 1.25  # The ratio between two figures for one thing, beyond any rounding.
_MOST_AT_ODDS = 0.1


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


def contradictions(table: Table, meanings: Mapping[str, Meaning], swept_km2: Floats) -> list[str]:
    """Between columns that give one catch twice: in two units, or whole and by area."""
    catches = {column: one for column, one in meanings.items() if one.role == CATCH}
    found = []
    for column, meaning in catches.items():
        same_unit = [other for other in catches if other != column and catches[other].unit == meaning.unit]
        twins = [other for other in same_unit if catches[other].variable == meaning.variable]
        if not twins and len(same_unit) == 1 and meaning.variable == "cpue" and not catches[same_unit[0]].per_area:
            twins = same_unit
        for twin in (twin for twin in twins if meaning.variable == "cpue" or column < twin):
            figures = (as_density(table.numbers(name), catches[name], swept_km2) for name in (column, twin))
            found += at_odds(table, table.headers[column], table.headers[twin], *figures)
    return found


def at_odds(table: Table, used: str, other: str, first: Floats, second: Floats) -> list[str]:
    """Notes the rows in which two columns disagree, and gives a caution if they are many."""
    both = (first > 0) & (second > 0)
    rows = both & ((first > _AT_ODDS * second) | (second > _AT_ODDS * first))
    table.remark(rows, NOTED, Message("{used} and {other} contradict each other", used=used, other=other))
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
    return [caution] if rows.sum() > _MOST_AT_ODDS * both.sum() else []
