"""The densities of many species, most of which most tows did not catch."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np

from services.engines.numerics.arrays import Flags, Floats, Integers

Name = TypeVar("Name")


@dataclass(frozen=True, eq=False)
class SparseDensities(Mapping[Name, Floats], Generic[Name]):
    """Entry i says that `tow[i]` had `density[i]` of the variable numbered `variable[i]`, and every other is zero.

    Entries are in order of variable, and `numbers` gives each name its number. Tows that recorded the same species
    share a number in `species_list`, and `unrecorded[variable, list]` says that they did not record that variable,
    which is then NaN. The last row of `unrecorded` is for the number −1, a variable that has no entry.
    """

    numbers: Mapping[Name, int]
    tows: int
    variable: Integers
    tow: Integers
    density: Floats
    species_list: Integers
    unrecorded: Flags

    def __getitem__(self, name: Name) -> Floats:
        entries = slice(*np.searchsorted(self.variable, (self.numbers[name], self.numbers[name] + 1)))
        densities = np.zeros(self.tows)
        densities[self.tow[entries]] = self.density[entries]
        densities[self.not_recorded(name)] = np.nan
        return densities

    def not_recorded(self, name: Name) -> Flags:
        return np.asarray(self.unrecorded[self.numbers[name]][self.species_list])

    def renamed(self, numbers: Mapping[str, int]) -> "SparseDensities[str]":
        return SparseDensities(**{**vars(self), "numbers": numbers})

    def __iter__(self) -> Iterator[Name]:
        return iter(self.numbers)

    def __len__(self) -> int:
        return len(self.numbers)


def of_tows(densities: Mapping[Name, Floats], kept: Flags) -> Mapping[Name, Floats]:
    if not isinstance(densities, SparseDensities):
        return {name: density[kept] for name, density in densities.items()}
    entries = kept[densities.tow]
    return replace(
        densities,
        tows=int(kept.sum()),
        variable=densities.variable[entries],
        tow=(np.cumsum(kept) - 1)[densities.tow[entries]],
        density=densities.density[entries],
        species_list=densities.species_list[kept],
    )
