"""From a row for each haul and species to each species' density in every haul, with the zeros filled in."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from services.data.limits import MOST_SPECIES, require_count
from services.data.own.agencies import Agency
from services.data.own.amounts import as_density, checked_amounts, contradictions, unmeasured
from services.data.own.columns import CATCH, Meaning
from services.data.own.doubts import BOTH_UNITS, Doubt, by_species_and_year
from services.data.own.hauls import CatchRows, plain_code
from services.data.own.layouts import AGAIN, SPECIES_ROLES, Layout
from services.data.own.raising import Amounts
from services.data.own.recording import read_recording, sources_of
from services.data.own.spoilt_rows import SpoiltCells, spoilt_doubts, without_spoilt
from services.data.own.stock_file import StockFile
from services.data.own.weights import TONNES_PER_CUBED_CM, Catches, checked_weights
from services.data.reading.tables import Table
from services.data.reading.text import words_of
from services.data.remarks import ASSUMED, LEFT_OUT, MENDED, NOTED, READ, Remark
from services.data.sparse_densities import SparseDensities
from services.data.stock import Unit
from services.engines.message import Message
from services.engines.numerics.arrays import Flags, Floats, Integers

Key = tuple[str, Unit]
_NAME_COLUMNS = ("species", "species" + AGAIN)
_NOTABLE_SHARE = 0.05


@dataclass(frozen=True)
class SpeciesDensities:
    """The most abundant come first. `names` has each variable's names, and `catch_names` those of the columns.

    `lifeless` hauls need no swept area. `cautions` bear on every species, and `doubts` on one variable each.
    """

    densities: SparseDensities[Key]
    names: dict[str, tuple[str, ...]]
    other_codes: dict[str, tuple[str, ...]]
    catch_names: tuple[str, ...]
    lifeless: Flags
    cautions: list[str]
    doubts: dict[Key, list[Doubt]]


def read_species_names(layouts: Sequence[Layout], described: StockFile) -> dict[str, tuple[str, ...]]:
    """By code, from tables that list the species."""
    names: dict[str, tuple[str, ...]] = {}
    for layout in layouts:
        names |= _species_of(layout.read(SPECIES_ROLES, described)[0])[1]
    return names


def species_densities(
    catches: CatchRows, hauls: Table, years: Floats, swept_km2: Floats, agency: Agency | None
) -> SpeciesDensities:
    """Each species' density in each of `hauls`, which are those that count.

    A haul caught none of a species if it looked for it and has no row, did not record it if it did not look, and caught
    an unknown amount if its row lacks one.
    """
    haul = hauls.cells.index.get_indexer(catches.haul)
    rows = catches.table.where(haul >= 0)
    haul = haul[haul >= 0]
    year = np.nan_to_num(years).astype(np.int64)
    species, names = _species_of(rows)
    require_count(rows.file_name, len(names), MOST_SPECIES, Message("species"))
    spoilt: list[SpoiltCells] = []
    if len(names) > 1:
        rows, spoilt = without_spoilt(rows, [name for name, one in catches.meanings.items() if one.role == CATCH])
    columns = _columns_to_use(catches.meanings, rows, swept_km2)
    amounts, raised = _amounts(rows, columns, replace(hauls, cells=hauls.cells.iloc[haul]), agency)
    unknown = np.zeros(len(rows), dtype=bool) if raised.invalid is None else raised.invalid.copy()
    for wrong in (wrong for wrong in spoilt if wrong.column in columns):
        amounts[wrong.column][wrong.rows] = np.nan
        unknown |= wrong.rows

    caught = np.any([values > 0 for values in amounts.values()], axis=0)
    rows.remark((species < 0) & caught, LEFT_OUT, Message("no species"))
    named = species >= 0
    cells, cell = np.unique(species[named] * len(hauls) + haul[named], return_inverse=True)
    of_cell, tow = np.divmod(cells, len(hauls))
    blank = np.all([np.isnan(values) for values in amounts.values()], axis=0) & ~unknown
    adds_nothing = blank[named] & (np.bincount(cell, caught[named], len(cells)) > 0)[cell]
    said = Message("neither weight nor number, beside a row of the same haul and species that has one")
    rows.where(named).remark(adds_nothing, LEFT_OUT, said, routine=True)

    def summed(densities: Floats) -> Floats:
        return np.bincount(cell, np.where(adds_nothing, 0, densities[named]), len(cells)).astype(float)

    sums = {column: summed(as_density(values, columns[column], swept_km2[haul])) for column, values in amounts.items()}
    recording = read_recording(hauls, year, rows, haul, species, len(names), agency, had_strays=catches.had_strays)
    doubts = [
        *recording.doubts,
        *spoilt_doubts(rows, spoilt, columns, species, year[haul]),
        *_raising_doubts(rows, raised, species, year[haul]),
    ]
    if (pair := _weight_and_count(columns)) and list(names) != [""]:
        weight, count = pair
        cubed_cm = np.full(len(rows), np.nan) if raised.cubed_cm is None else raised.cubed_cm
        implied_t = summed(TONNES_PER_CUBED_CM * cubed_cm / swept_km2[haul])
        checked_t, on_weights = checked_weights(
            Catches(rows.file_name, of_cell, year[tow], sources_of(hauls)[tow], sums[weight], sums[count], implied_t)
        )
        replaced = (checked_t > 0) & (checked_t != sums[weight])
        said = Message("its weight is in another unit, so the weight that its numbers and lengths imply serves")
        rows.where(named).remark(replaced[cell], MENDED, said)
        sums[weight] = checked_t
        doubts += on_weights
        for column, other, reason in (
            (weight, count, Message("counted and not weighed, so its weight is unknown")),
            (count, weight, Message("weighed and not counted, so its number is unknown")),
        ):
            lacking = unmeasured(sums[column], sums[other])
            rows.where(named).remark(lacking[cell], NOTED, reason, routine=True)
            sums[column][lacking] = np.nan

    numbers = _variable_numbers(columns, sums, of_cell, list(names))
    densities = SparseDensities(
        numbers,
        len(hauls),
        np.concatenate([order * len(names) + of_cell for order in range(len(columns))]),
        np.tile(tow, len(columns)),
        np.concatenate(list(sums.values())),
        recording.species_list,
        np.vstack([np.tile(recording.unrecorded[:-1], (len(columns), 1)), recording.unrecorded[-1:]]),
    )

    counted = Message("{rows:,} catches, of {count:,} species", rows=len(rows), count=len(names))
    if len(names) == 1:
        counted = Message("1 catch") if len(rows) == 1 else Message("{rows:,} catches, of 1 species", rows=len(rows))
    rows.remarks.append(Remark(rows.file_name, READ, counted))
    rows.remarks.append(
        Remark(rows.file_name, ASSUMED, Message("a haul with no row for a species caught none of it"), routine=True)
    )
    cautions = [
        *([] if agency and agency.amounts else _repeats_caution(rows.where(named), cell, amounts)),
        *(_no_empty_hauls_caution(rows) if not catches.listed_apart and (caught | unknown).all() else ()),
        *contradictions(rows, catches.meanings, swept_km2[haul]),
        *recording.cautions,
        *(agency.cautions(hauls) if agency and agency.cautions else ()),
    ]
    return SpeciesDensities(
        densities,
        names={name: names.get(name, ()) for name, _ in numbers},
        other_codes=_other_codes(rows, species, list(names)),
        catch_names=tuple(one.variable for one in catches.meanings.values() if one.role == CATCH),
        lifeless=recording.lifeless,
        cautions=cautions,
        doubts=_by_variable(doubts, numbers, len(names)),
    )


def _amounts(
    rows: Table, columns: Mapping[str, Meaning], hauls_of_rows: Table, agency: Agency | None
) -> tuple[dict[str, Floats], Amounts]:
    """Each column's amounts, raised as the agency prescribes, and all that the raising found."""
    amounts = {column: checked_amounts(rows, column, rows.numbers(column)) for column in columns}
    by_unit = {meaning.unit: amounts[column] for column, meaning in reversed(list(columns.items()))}
    absent = np.full(len(rows), np.nan)
    raised = Amounts(by_unit.get("t", absent), by_unit.get("individuals", absent))
    if agency and agency.amounts:
        raised = agency.amounts(rows, hauls_of_rows, raised)
        amounts = {column: raised.weight if one.unit == "t" else raised.count for column, one in columns.items()}
    elif rows.conventions.blank_catch == "zero":
        amounts = {column: np.nan_to_num(values) for column, values in amounts.items()}
    return amounts, raised


def _raising_doubts(rows: Table, raised: Amounts, species: Integers, years: Integers) -> list[Doubt]:
    """A doubt for each species and year of whose catch a notable share was raised by a guess."""
    doubts = []
    for guess in (guess for guess in raised.doubtful if guess.rows.any()):
        rows.remark(guess.rows, ASSUMED, guess.reason, routine=True)
        amounts = np.nan_to_num(raised.weight if guess.unit == "t" else raised.count)
        totals = pd.Series(amounts).groupby([species, years]).transform("sum").to_numpy()
        for own, year, places in by_species_and_year(guess.rows, species, years):
            if amounts[places].sum() > _NOTABLE_SHARE * totals[places[0]]:
                message = Message(
                    "{name}, from row {row} on: {reason}. That touches {share:.0%} of this species' catch in {year}.",
                    name=rows.file_name,
                    row=str(rows.cells.index[places[0]]),
                    reason=guess.reason,
                    share=float(amounts[places].sum() / totals[places[0]]),
                    year=year,
                )
                doubts.append(Doubt(own, year, message, (guess.unit,)))
    return doubts


def _weight_and_count(columns: Mapping[str, Meaning]) -> tuple[str, str] | None:
    """The two columns, if there is just one of each."""
    weights, counts = ([column for column, one in columns.items() if one.unit == unit] for unit in BOTH_UNITS)
    return (weights[0], counts[0]) if len(weights) == len(counts) == 1 else None


def _variable_numbers(
    columns: Mapping[str, Meaning], sums: Mapping[str, Floats], of_cell: Integers, species: Sequence[str]
) -> dict[Key, int]:
    """A number for each species in each column, the most abundant first. One with no known catch has none."""
    numbers: dict[Key, int] = {}
    for order, (column, meaning) in enumerate(columns.items()):
        totals = np.bincount(of_cell, np.nan_to_num(sums[column]), len(species))
        known = np.bincount(of_cell, ~np.isnan(sums[column]), len(species))
        is_alone = sum(one.unit == meaning.unit for one in columns.values()) == 1
        for number in (number for number in np.argsort(-totals, kind="stable").tolist() if known[number]):
            own = species[number]
            name = own if own and is_alone else "_".join(filter(None, [own, meaning.variable]))
            numbers[name, meaning.unit] = order * len(species) + number
    return numbers


def _by_variable(doubts: Sequence[Doubt], numbers: Mapping[Key, int], species: int) -> dict[Key, list[Doubt]]:
    by_species = defaultdict(list)
    for doubt in doubts:
        by_species[doubt.species].append(doubt)
    return {
        key: [doubt for doubt in by_species[number % species] if key[1] in doubt.units]
        for key, number in numbers.items()
    }


def _other_codes(rows: Table, species: Integers, keys: Sequence[str]) -> dict[str, tuple[str, ...]]:
    """The codes under which each species was submitted, where another column has its valid one."""
    if not rows.has("species_code" + AGAIN):
        return {}
    spellings, codes = rows.spellings("species_code" + AGAIN)
    found: dict[str, tuple[str, ...]] = {}
    for own, code in pd.DataFrame({"species": species, "code": codes})[species >= 0].drop_duplicates().to_numpy():
        if spellings[code] and plain_code(spellings[code]) != keys[own]:
            found[keys[own]] = (*found.get(keys[own], ()), plain_code(spellings[code]))
    return found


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


def _repeats_caution(rows: Table, cell: Integers, amounts: Mapping[str, Floats]) -> list[str]:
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
    return found


def _no_empty_hauls_caution(rows: Table) -> list[str]:
    message = Message(
        "{name} lists only what was caught, so any haul that caught none of its species is absent and totals are "
        "then too high. Add the table of all hauls, as hauls.csv.",
        name=rows.file_name,
    )
    return [message]
