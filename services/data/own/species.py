"""From a row for each haul and species to each species' density in every haul, with the zeros filled in."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from services.data.limits import MOST_SPECIES, require_count
from services.data.own.agencies import Agency
from services.data.own.amounts import as_density, checked_amounts, contradictions, unmeasured
from services.data.own.columns import CATCH, Meaning
from services.data.own.hauls import CatchRows, plain_code
from services.data.own.layouts import AGAIN, SPECIES_ROLES, Layout
from services.data.own.stock_file import StockFile
from services.data.reading.tables import Table
from services.data.reading.text import words_of
from services.data.remarks import ASSUMED, LEFT_OUT, NOTED, READ, Remark
from services.data.sparse_densities import SparseDensities
from services.data.stock import Unit
from services.engines.message import Message
from services.engines.numerics.arrays import Floats, Integers

Key = tuple[str, Unit]
_NAME_COLUMNS = ("species", "species" + AGAIN)


@dataclass(frozen=True)
class SpeciesDensities:
    """The most abundant come first. `names` has each variable's names, and `catch_names` those of the columns."""

    densities: SparseDensities[Key]
    names: dict[str, tuple[str, ...]]
    catch_names: tuple[str, ...]
    cautions: list[str]


def read_species_names(layouts: Sequence[Layout], described: StockFile) -> dict[str, tuple[str, ...]]:
    """By code, from tables that list the species."""
    names: dict[str, tuple[str, ...]] = {}
    for layout in layouts:
        names |= _species_of(layout.read(SPECIES_ROLES, described)[0])[1]
    return names


def species_densities(catches: CatchRows, hauls: Table, swept_km2: Floats, agency: Agency | None) -> SpeciesDensities:
    """`hauls` are those that count. Rows of one haul and species are added, and one unknown makes the sum so."""
    haul = hauls.cells.index.get_indexer(catches.haul)
    rows = catches.table.where(haul >= 0)
    haul = haul[haul >= 0]
    columns = _columns_to_use(catches.meanings, rows, swept_km2)
    amounts = {column: checked_amounts(rows, column, rows.numbers(column)) for column in columns}
    if agency and agency.amounts:
        raised = agency.amounts(rows, replace(hauls, cells=hauls.cells.iloc[haul]))
        amounts = {column: raised.weight if one.unit == "t" else raised.count for column, one in columns.items()}
    elif rows.conventions.blank_catch == "zero":
        amounts = {column: np.nan_to_num(values) for column, values in amounts.items()}

    species, names = _species_of(rows)
    require_count(rows.file_name, len(names), MOST_SPECIES, Message("species"))
    caught = np.any([values > 0 for values in amounts.values()], axis=0)
    rows.remark((species < 0) & caught, LEFT_OUT, Message("no species"))
    named = species >= 0
    cells, cell = np.unique(species[named] * len(hauls) + haul[named], return_inverse=True)
    sums: dict[str, Floats] = {
        column: np.bincount(cell, as_density(values, columns[column], swept_km2[haul])[named], len(cells)).astype(float)
        for column, values in amounts.items()
    }
    by_unit = {unit: [column for column in columns if columns[column].unit == unit] for unit in ("t", "individuals")}
    if all(len(found) == 1 for found in by_unit.values()) and (list(names) != [""]):
        (weight,), (count,) = by_unit.values()
        for column, other, reason in (
            (weight, count, Message("counted and not weighed, so its weight is unknown")),
            (count, weight, Message("weighed and not counted, so its number is unknown")),
        ):
            lacking = unmeasured(sums[column], sums[other])
            rows.where(named).remark(lacking[cell], NOTED, reason, routine=True)
            sums[column][lacking] = np.nan

    of_cell, tow = np.divmod(cells, len(hauls))
    numbers: dict[Key, int] = {}
    variable_names = {}
    for order, (column, meaning) in enumerate(columns.items()):
        totals = np.bincount(of_cell, np.nan_to_num(sums[column]), len(names))
        known = np.bincount(of_cell, ~np.isnan(sums[column]), len(names))
        by_number = list(names)
        for number in (number for number in np.argsort(-totals, kind="stable").tolist() if known[number]):
            own = by_number[number]
            name = "_".join(filter(None, [own, meaning.variable * (len(by_unit[meaning.unit]) > 1 or not own)]))
            numbers[name, meaning.unit] = order * len(names) + number
            variable_names[name] = names[own] if name == own else ()
    variable = np.concatenate([order * len(names) + of_cell for order in range(len(columns))])
    densities = SparseDensities(
        numbers, len(hauls), variable, np.tile(tow, len(columns)), np.concatenate(list(sums.values()))
    )

    counted = Message("{rows:,} catches, of {count:,} species", rows=len(rows), count=len(names))
    if len(names) == 1:
        counted = Message("1 catch") if len(rows) == 1 else Message("{rows:,} catches, of 1 species", rows=len(rows))
    rows.remarks.append(Remark(rows.file_name, READ, counted))
    rows.remarks.append(
        Remark(rows.file_name, ASSUMED, Message("a haul with no row for a species caught none of it"), routine=True)
    )
    cautions = [] if agency and agency.amounts else _cautions(catches, rows.where(named), cell, amounts, caught)
    cautions += contradictions(rows, catches.meanings, swept_km2[haul])
    catch_names = tuple(one.variable for one in catches.meanings.values() if one.role == CATCH)
    return SpeciesDensities(densities, variable_names, catch_names, cautions)


def _columns_to_use(meanings: Mapping[str, Meaning], rows: Table, swept_km2: Floats) -> dict[str, Meaning]:
    """Of a species' catch in one unit, the density serves if there is one."""
    catches = {
        column: one
        for column, one in meanings.items()
        if one.role == CATCH and not column.endswith(AGAIN) and (one.per_area or np.isfinite(swept_km2).any())
    }
    by_area = {one.unit for one in catches.values() if one.per_area and any(map(rows.has, SPECIES_ROLES))}
    return {column: one for column, one in catches.items() if one.per_area or one.unit not in by_area}


def _species_of(rows: Table) -> tuple[Integers, dict[str, tuple[str, ...]]]:
    """Each row's place among the species, or −1; and the species in order, each by its code or else its name.

    A table that names no species has a column for each instead, and counts as one of a species called "".
    """
    if not (columns := [column for column in ("species_code", *_NAME_COLUMNS) if rows.has(column)]):
        return np.zeros(len(rows), dtype=np.int64), {"": ()}
    spelt = {column: rows.spellings(column) for column in columns}
    way = pd.DataFrame({column: codes for column, (_, codes) in spelt.items()}).groupby(columns).ngroup().to_numpy()
    ways = [
        {column: texts[codes[row]] for column, (texts, codes) in spelt.items()}
        for row in np.unique(way, return_index=True)[1]
    ]

    def own_name(one: dict[str, str]) -> str:
        return "_".join(words_of(plain_code(next(filter(None, map(one.get, _NAME_COLUMNS)), ""))))[:60]

    codes = ["_".join(words_of(plain_code(one.get("species_code", ""))))[:60] for one in ways]
    code_of_name = {own_name(one): code for one, code in zip(ways, codes, strict=True) if code and own_name(one)}
    keys = [code or code_of_name.get(own_name(one), own_name(one)) for one, code in zip(ways, codes, strict=True)]
    names: dict[str, tuple[str, ...]] = dict.fromkeys(sorted(filter(None, keys)), ())
    for key, one in zip(keys, ways, strict=True):
        if key:
            names[key] = tuple(
                dict.fromkeys([*names[key], *(one[name][:80] for name in _NAME_COLUMNS if one.get(name))])
            )
    places = {key: place for place, key in enumerate(names)}
    return np.array([places.get(key, -1) for key in keys], dtype=np.int64)[way], names


def _cautions(
    catches: CatchRows, rows: Table, cell: Integers, amounts: Mapping[str, Floats], caught: np.ndarray
) -> list[str]:
    found: list[str] = []
    split = np.bincount(cell)[cell] > 1
    rows.remark(
        split, ASSUMED, Message("rows of one haul and species are parts of its catch, and are added up"), routine=True
    )
    alike = rows.where(split).cells.duplicated().to_numpy() & np.any(
        [rows.where(split).numbers(column) > 0 for column in amounts], axis=0
    )
    rows.where(split).remark(alike, NOTED, Message("the same catch as an earlier row of its haul, and added to it"))
    if alike.sum() == 1:
        message = Message(
            "In {name}, 1 row repeats an earlier catch of the same haul and species, and was added to it. If it is a "
            "copy, remove it.",
            name=rows.file_name,
        )
        found.append(message)
    elif alike.any():
        message = Message(
            "In {name}, {count:,} rows repeat an earlier catch of the same haul and species, and were added to it. If "
            "they are copies, remove them.",
            name=rows.file_name,
            count=int(alike.sum()),
        )
        found.append(message)
    if not catches.listed_apart and caught.all():
        message = Message(
            "{name} lists only what was caught, so any haul that caught none of its species is absent and totals are "
            "then too high. Add the table of all hauls, as hauls.csv.",
            name=rows.file_name,
        )
        found.append(message)
    return found
