"""What each column of a user's table means."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import partial

from services.data.own.agencies import Agency, agency_of
from services.data.own.columns import AMOUNTS, CATCH, NO_UNIT, Meaning, meaning_of
from services.data.own.stock_file import StockFile
from services.data.reading.grids import Header, Sheet, find_header, first_rows
from services.data.reading.tables import Table, refuse_twins, table_of
from services.data.reading.text import key_of
from services.engines.errors import OpilioError
from services.engines.message import Message

SPECIES_ROLES = ("species", "species_code")
KINDS = ("survey", "season", "gear")
VALIDITY_ROLES = ("valid", "haul_validity", "performance")
TOWING_ROLES = ("distance", "wing_spread", "door_spread", "duration", "speed")
# The ending of our name for a second column that holds the same catch, or another name of the species.
AGAIN = " again"

_TEXT_ROLES = ("date", "tow_id", "replicate", "zone", "stratum", "country", *SPECIES_ROLES, *KINDS, *VALIDITY_ROLES)
_FIRST_IS_ENOUGH = {*_TEXT_ROLES, *TOWING_ROLES, "temperature", "depth", "effort", NO_UNIT} - {"date"}
_UNIT = re.compile(r"degrees?\w*|utc|(kg|g|t|n|count|tonnes?|individuals)?(per)?(k?m|nm|ha)?2?|meters|metres")


@dataclass(frozen=True)
class Layout:
    """A table whose header has been found. `meanings` has an entry for each of its columns."""

    sheet: Sheet
    header: Header
    meanings: list[Meaning | None]
    agency: Agency | None = None

    def has(self, *roles: str) -> bool:
        derived = self.agency.derived if self.agency else {}
        wanted = {*roles, *(derived[role] for role in roles if role in derived)}
        return any(meaning and meaning.role in wanted for meaning in self.meanings)

    def places(self, *roles: str) -> list[int]:
        return [place for place, meaning in enumerate(self.meanings) if meaning and meaning.role in roles]

    def chosen(self, roles: Collection[str]) -> dict[str, int]:
        """The place of the best column for each role, and for each variable in each unit."""
        best: dict[str, Meaning] = {}
        places: dict[str, int] = {}
        named_twice = SPECIES_ROLES if self.agency else ("species",)
        wanted = [(place, one) for place, one in enumerate(self.meanings) if one and one.role in roles]
        for place, meaning in sorted(wanted, key=lambda one: one[1].rank):
            column = f"{meaning.variable} {meaning.unit}" if meaning.role == CATCH else meaning.role
            if column not in places:
                places[column] = place
                best[column] = meaning
            elif column in named_twice or (meaning.role == CATCH and meaning.spelling != best[column].spelling):
                places.setdefault(column + AGAIN, place)
            elif meaning.role not in _FIRST_IS_ENOUGH and best[column].rank == meaning.rank:
                refuse_twins(self.sheet, self.header, places[column], place)
        return dict(sorted(places.items(), key=lambda entry: entry[1]))

    def read(
        self, roles: Collection[str], described: StockFile, *, key: Sequence[int] = (), find_repeats: bool = False
    ) -> tuple[Table, dict[str, Meaning]]:
        """The columns at the places in `key` are also read, as "key 0", "key 1" and so on."""
        places = self.chosen([*roles, *(self.agency.as_named.split() if self.agency else ())])
        meanings = {column: meaning for column, place in places.items() if (meaning := self.meanings[place])}
        keys = {f"key {order}": place for order, place in enumerate(key)}
        table = table_of(
            self.sheet, self.header, places | keys, _TEXT_ROLES, described.reading, find_repeats=find_repeats
        )
        if self.agency and (code := self.agency.missing) is not None:
            for column in (column for column in places if not column.startswith(("longitude", "latitude"))):
                cells = table.cells[column]
                table.cells[column] = cells.mask(cells.isin([code, *(f"{code:.{digits}f}" for digits in range(5))]))
        if self.agency and self.agency.decode:
            table = self.agency.decode(table)
            meanings = {column: meaning for column, meaning in meanings.items() if table.has(column)}
            for role in self.agency.derived:
                if table.has(role) and role not in meanings and (in_metres := meaning_of(f"{role}_m")):
                    meanings[role] = in_metres
        return table, meanings


def layout_of(sheet: Sheet, described: StockFile) -> Layout:
    renamed: dict[str, str] = {key_of(theirs): ours for ours, theirs in described.columns.items()}
    renamed |= dict.fromkeys(map(key_of, described.ignore), "")
    header = find_header(sheet, partial(_meaning, renamed, None))
    agency = agency_of(header.names)
    if agency and not any(map(renamed.get, map(key_of, header.names))) and agency.shows(agency.unused, header.names):
        return Layout(sheet, header, [None] * len(header.names))
    meanings = [_meaning(renamed, agency, name) for name in header.names]
    if units := _row_of_units(sheet, header):
        meanings = [
            meaning if agency or key_of(name) in renamed else _in_unit(sheet, name, meaning, unit)
            for name, meaning, unit in zip(header.names, meanings, units, strict=False)
        ]
        lines = sheet.text.split("\n", header.row + 1)
        sheet = replace(sheet, text="\n".join([*lines[: header.row], "", *lines[header.row + 1 :]]))
    layout = Layout(sheet, header, meanings, agency)
    return replace(layout, meanings=[_among(layout, *column) for column in zip(header.names, meanings, strict=True)])


def only_table(layouts: Sequence[Layout]) -> Layout:
    if len(layouts) > 1:
        raise OpilioError(
            Message(
                "{first} and {second} hold the same kind of table. Keep one.",
                first=layouts[0].sheet.name,
                second=layouts[1].sheet.name,
            )
        )
    return layouts[0]


def _meaning(renamed: dict[str, str], agency: Agency | None, header: str) -> Meaning | None:
    if (key := key_of(header)) in renamed:
        return (meaning := meaning_of(renamed[key])) and replace(meaning, rank=-1)
    return agency.meaning_of(header) if agency else meaning_of(header)


def _among(layout: Layout, name: str, meaning: Meaning | None) -> Meaning | None:
    """Some headers mean one thing alone, and another beside a year or a species."""
    if layout.agency or (meaning and meaning.rank < 0):
        return meaning
    if key_of(name) in ("season", "saison") and any(
        one and one.role == "year" and one.rank < 1 for one in layout.meanings
    ):
        return meaning_of("quarter")
    if key_of(name) in ("n", "count", "number", "numbers", "nombre", "nb") and layout.has(*SPECIES_ROLES):
        return meaning_of("number_n")
    return meaning


def _row_of_units(sheet: Sheet, header: Header) -> list[str]:
    """The row under the header, if it holds units as ERDDAP writes them."""
    row = next(iter(first_rows(sheet, header, 1)), [])
    units = [cell for cell in row if re.search("[a-z]", key_of(cell)) and _UNIT.fullmatch(key_of(cell))]
    has_number = any(re.fullmatch(r"[-+\d.,/: ]+", cell) and cell not in ("1", "-") for cell in row)
    return row + [""] * len(header.names) if len(units) > 1 and not has_number else []


def _in_unit(sheet: Sheet, name: str, meaning: Meaning | None, unit: str) -> Meaning | None:
    whole_catch = " per tow" * (key_of(unit) in AMOUNTS)
    if key_of(unit) == "utc":
        return meaning or meaning_of("date")
    if not (meaning and meaning.role in (CATCH, "swept_area")):
        found = meaning_of(f"{name} {unit}{whole_catch}")
        return found if found and found.role != NO_UNIT else meaning
    stated = meaning_of(f"{meaning.variable or meaning.role} {unit}{whole_catch}")
    if stated and stated.role == meaning.role and stated.spelling != meaning.spelling:
        message = Message(
            "{name}: the row of units gives {column!r} in {unit}, and its header says otherwise.",
            name=sheet.name,
            column=name,
            unit=unit,
        )
        raise OpilioError(message)
    return meaning
