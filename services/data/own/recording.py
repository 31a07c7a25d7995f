"""Which species each haul looked for. Where one was not looked for, having no row is not a catch of zero."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from services.data.own.agencies import Agency
from services.data.own.doubts import Doubt
from services.data.reading.tables import Table
from services.data.remarks import ASSUMED
from services.engines.message import Message, joined
from services.engines.numerics.arrays import Flags, Integers

_LEAST_OCCURRENCE = 0.25  # Of a species' occurrence in complete hauls. Below it, its rows may be chance records.
_FEWEST_HAULS_WITHOUT_ROWS = 5
_SPECIES_IN_A_FULL_CATCH = 3


@dataclass(frozen=True)
class Recording:
    """Hauls that recorded alike share a number in `species_list`, which is 0 for those that recorded every species.

    `unrecorded` has shape (species + 1, lists). Its last row stands for any species that the table never names.
    `lifeless` hauls caught nothing for certain, even if they were not towed.
    """

    species_list: Integers
    unrecorded: Flags
    lifeless: Flags
    doubts: list[Doubt]
    cautions: list[str]


def read_recording(
    hauls: Table,
    years: Integers,
    rows: Table,
    haul: Integers,
    species: Integers,
    count: int,
    agency: Agency | None,
    *,
    had_strays: bool,
) -> Recording:
    """`haul` and `species` give each catch row's, and `count` is the number of species.

    The files seldom say which species a short list holds. So a species is taken to be on it if the hauls of that
    country and year, with that list, name it not much less often than complete hauls do.
    """
    cruise = pd.Series(years.astype(str), dtype=object) + " " + sources_of(hauls)
    has_rows = np.bincount(haul, minlength=len(hauls)) > 0
    lifeless = agency.lifeless(hauls) & ~has_rows if agency and agency.lifeless else np.zeros(len(hauls), dtype=bool)
    pairs = np.unique(species[species >= 0] * len(hauls) + haul[species >= 0])
    of_pair, haul_of_pair = np.divmod(pairs, len(hauls))

    short = agency.partial_lists(hauls) if agency and agency.partial_lists else np.full(len(hauls), "", dtype=object)
    species_a_haul = np.bincount(haul_of_pair, minlength=len(hauls))[has_rows]
    # In a table of one or two species, a whole cruise may well have caught none.
    if had_strays or (has_rows.any() and np.median(species_a_haul) >= _SPECIES_IN_A_FULL_CATCH):
        short[_without_catch_rows(cruise, has_rows, lifeless)] = "no rows"
    systems, cautions = _code_systems(rows, haul, cruise, agency)
    labels = np.where(lifeless, "", np.where(short == "", "", cruise + " " + short) + systems)
    species_list = pd.factorize(np.append("", labels))[0][1:]

    sizes = np.bincount(species_list[~lifeless], minlength=species_list.max(initial=0) + 1)
    occurrence = np.zeros((count + 1, len(sizes)))
    np.add.at(occurrence, (of_pair, species_list[haul_of_pair]), 1)
    occurrence /= np.maximum(sizes, 1)
    unrecorded = (occurrence == 0) | (occurrence < _LEAST_OCCURRENCE * occurrence[:, :1])
    unrecorded[:, 0] = False

    said = Message("it recorded only some species, and counts for those that hauls like it list")
    hauls.remark((short != "") & ~lifeless, ASSUMED, said, routine=True)
    hauls.remark(lifeless, ASSUMED, Message("a station without oxygen, so a catch of zero"), routine=True)
    return Recording(species_list, unrecorded, lifeless, _doubts(hauls, years, species_list, unrecorded[:-1]), cautions)


def sources_of(hauls: Table) -> np.ndarray:
    """The country or vessel of each haul, or "" if the table names none."""
    if not hauls.has("country"):
        return np.full(len(hauls), "", dtype=object)
    return hauls.text("country").to_numpy(dtype=object)


def _without_catch_rows(cruise: "pd.Series[str]", has_rows: Flags, lifeless: Flags) -> Flags:
    """The hauls of a country and year with no catch row at all."""
    number = pd.factorize(cruise)[0]
    absent = (np.bincount(number, has_rows) == 0) & (np.bincount(number, ~lifeless) >= _FEWEST_HAULS_WITHOUT_ROWS)
    return np.asarray(absent[number])


def _code_systems(
    rows: Table, haul: Integers, cruise: "pd.Series[str]", agency: Agency | None
) -> tuple[np.ndarray, list[str]]:
    """Each haul's system of species codes if the table mixes several, since a code of one is unknown in another."""
    of_rows = agency.code_systems(rows) if agency and agency.code_systems else np.zeros(0, dtype=object)
    if len(found := sorted(set(of_rows) - {""})) < 2:
        return np.full(len(cruise), "", dtype=object), []
    named = of_rows != ""
    systems = pd.Series(of_rows[named]).groupby(haul[named]).first().reindex(cruise.index)
    systems = systems.fillna(systems.groupby(cruise).transform("first")).fillna("?")
    caution = Message(
        "{name} mixes systems of species codes ({systems}), so one species may be two variables, each with only some "
        "of its hauls. Download the file with its column of valid AphiaIDs.",
        name=rows.file_name,
        systems=joined(found),
    )
    return systems.to_numpy(dtype=object), [caution]


def _doubts(hauls: Table, years: Integers, species_list: Integers, unrecorded: Flags) -> list[Doubt]:
    doubts = []
    for year in np.unique(years[species_list > 0]).tolist():
        sizes = np.bincount(species_list[years == year], minlength=unrecorded.shape[1])
        left_out = unrecorded @ sizes
        for count in np.unique(left_out[left_out > 0]).tolist():
            message = Message(
                "In {year}, it is not certain that every haul of {name} recorded this species. Hauls left out, rather "
                "than taken as zeros: {count:,} of {hauls:,}.",
                year=year,
                name=hauls.file_name,
                count=count,
                hauls=int(sizes.sum()),
            )
            doubts += [Doubt(species, year, message) for species in np.flatnonzero(left_out == count).tolist()]
    return doubts
