"""Catch rows that stand for more, or less, than they say, raised to their part of the haul's catch.

A function that raises takes the catch rows, beside them the row of each one's haul, and their amounts as written.
"""

from dataclasses import dataclass, field

import numpy as np

from services.data.reading.tables import Table
from services.data.stock import Unit
from services.engines.numerics.arrays import Flags, Floats


@dataclass(frozen=True)
class DoubtfulRows:
    """Rows whose amount in `unit` rests on a guess, and what that guess is."""

    rows: Flags
    unit: Unit
    reason: str


@dataclass(frozen=True)
class Amounts:
    """Each row's catch, in the units of the table's own columns, and NaN where unknown.

    `cubed_cm` is the sum of its animals' cubed lengths, and `invalid` marks rows that the file itself disowns.
    """

    weight: Floats
    count: Floats
    cubed_cm: Floats | None = None
    invalid: Flags | None = None
    doubtful: list[DoubtfulRows] = field(default_factory=list)


def crab_amounts(_rows: Table, _hauls: Table, written: Amounts) -> Amounts:
    """A row is one measured crab, which stands for SAMPLING_FACTOR crab. A row with no crab marks an empty station."""
    count = np.where(np.isnan(written.count) & ~(written.weight > 0), 0, written.count)
    return Amounts(np.where(count == 0, 0, count * written.weight), count)
