"""What the reader doubts of one species in one year, which is said beside that species' results alone."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from services.data.stock import Unit
from services.engines.numerics.arrays import Flags, Integers

BOTH_UNITS: tuple[Unit, ...] = ("t", "individuals")


@dataclass(frozen=True)
class Doubt:
    """`species` is its place among the table's species, and `units` says if its weight or its number is touched."""

    species: int
    year: int
    message: str
    units: tuple[Unit, ...] = BOTH_UNITS


def by_species_and_year(chosen: Flags, species: Integers, years: Integers) -> Iterator[tuple[int, int, Integers]]:
    """Each species and year among the chosen entries, with the places of those entries."""
    places = np.flatnonzero(chosen & (species >= 0))
    for within in pd.Series(places).groupby([species[places], years[places]]).indices.values():
        own = places[within]
        yield int(species[own[0]]), int(years[own[0]]), own
