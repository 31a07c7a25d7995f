"""One row for each haul, and which haul each catch row belongs to."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from services.data.own.columns import CATCH, Meaning
from services.data.own.layouts import KINDS, SPECIES_ROLES, TOWING_ROLES, VALIDITY_ROLES, Layout, only_table
from services.data.own.positions import POSITION_ROLES
from services.data.own.stock_file import StockFile
from services.data.reading.tables import Table
from services.data.reading.text import key_of, words_of
from services.data.remarks import LEFT_OUT
from services.engines.errors import OpilioError
from services.engines.message import Message, joined
from services.engines.numerics.arrays import Integers

_NAMING_ROLES = ("year", "date", "tow_id", "replicate", *KINDS)
_HAUL_ROLES = (
    *_NAMING_ROLES,
    *POSITION_ROLES,
    *TOWING_ROLES,
    *VALIDITY_ROLES,
    "depth",
    "temperature",
    "swept_area",
    "stratum",
    "country",
)
_CATCH_ROLES = (*SPECIES_ROLES, CATCH)
_NAMES_A_HAUL = re.compile(
    r".*(join|key)|(cruise|trip|mission|vessel|ship|haul|tow|set|station|event|sample)(id|no|number|code|name|identifier)?"
)
_TABLE_CODES = ("hh", "hl", "ta", "tb", "gsinf", "gscat")
_MOST_STRAYS = 0.1


@dataclass(frozen=True)
class CatchRows:
    """`haul` is the row of each one's haul in the file of hauls, which has empty hauls too if `listed_apart`.

    `had_strays` says that other rows matched no haul, and were left out.
    """

    table: Table
    meanings: dict[str, Meaning]
    haul: Integers
    listed_apart: bool
    had_strays: bool = False


@dataclass(frozen=True)
class Hauls:
    """Without `catches`, each row has its own, in a column for each variable."""

    table: Table
    meanings: dict[str, Meaning]
    catches: CatchRows | None = None


def read_hauls(layout: Layout, of_catches: Layout | None, described: StockFile) -> Hauls:
    if of_catches:
        return _join(layout, of_catches, described)
    if layout.has(*SPECIES_ROLES):
        key = _agency_key(layout) or layout.places(*_NAMING_ROLES, *POSITION_ROLES)
        key += layout.places("swept_area") * (not layout.has("tow_id") and not layout.agency)
        table, meanings = layout.read((*_HAUL_ROLES, *_CATCH_ROLES), described, key=key)
        named = [set(map(key_of, table.spellings(role)[0])) - {""} for role in SPECIES_ROLES if table.has(role)]
        if layout.agency or max(map(len, named)) > 1:
            return _gather(table, meanings, len(key))
    table, meanings = layout.read((*_HAUL_ROLES, CATCH), described, find_repeats=layout.has("tow_id"))
    return Hauls(
        _without_repeats(table, named=table.has("tow_id") and (table.text("tow_id") != "").to_numpy()), meanings
    )


def catches_for(layout: Layout, tows: Sequence[Layout], catches: Sequence[Layout]) -> Layout | None:
    """Among several tables, catches go with the hauls of the like name, as HS_catch.csv with HS_effort.csv."""

    def place_name(one: Layout) -> str:
        words = "".join(word for word in words_of(one.sheet.name) if word not in _TABLE_CODES)
        return re.sub("catch(es)?|captures?|specimens?|effort|hauls?|tows?|sets?|traits?|h[hl]$", "", words)

    fitting = [] if layout.has(CATCH) else [one for one in catches if _key_places(layout, one)] or list(catches)
    alike = [one for one in fitting if place_name(one) == place_name(layout)]
    found = alike if alike or len(tows) > 1 else fitting
    return only_table(found) if found else None


def plain_code(text: str) -> str:
    """Programs write one code as 12, 012 or 12.0."""
    found = re.fullmatch(r"(-?)0*(\d+)(?:[.,]0*)?", text)
    return found[1] + found[2] if found else text


def _gather(rows: Table, meanings: dict[str, Meaning], key_length: int) -> Hauls:
    """From one table that repeats a haul's columns for each species."""
    (haul,) = _numbered([rows], key_length)
    of_catch = [name for name, one in meanings.items() if one.role in _CATCH_ROLES]
    of_haul = [name for name in meanings if name not in of_catch]
    first_rows = rows.cells.index[np.unique(haul, return_index=True)[1]]
    hauls = replace(rows, cells=rows.cells[of_haul].groupby(haul).first().set_axis(first_rows))
    for column in ("swept_area", "year"):
        differs = abs(rows.numbers(column) - (first := hauls.numbers(column)[haul])) > abs(first) * 0.01 * (
            column != "year"
        )
        rows.refuse(differs, column, Message("differs from that of an earlier row of the same haul"))
    catches = CatchRows(rows, {name: meanings[name] for name in of_catch}, first_rows.to_numpy()[haul], False)
    return Hauls(hauls, {name: meanings[name] for name in of_haul}, catches)


def _join(layout: Layout, of_catches: Layout, described: StockFile) -> Hauls:
    names = {"hauls": layout.sheet.name, "catches": of_catches.sheet.name}
    if not (key := _key_places(layout, of_catches)):
        message = Message("{hauls} and {catches} share no column that names a haul. Give both a tow_id.", **names)
        raise OpilioError(message)
    hauls, meanings = layout.read(_HAUL_ROLES, described, key=list(key), find_repeats=True)
    rows, of_rows = of_catches.read(_CATCH_ROLES, described, key=list(key.values()))
    hauls = _without_repeats(hauls, named=True)
    own, theirs = _numbered([hauls, rows], len(key))
    columns = joined(layout.header.names[place] for place in key)
    cause = Message(
        "is an earlier haul's too, going by {columns}, so their catches cannot be told apart", columns=columns
    )
    hauls.refuse(pd.Index(own).duplicated(), f"key {len(key) - 1}", cause)

    place = pd.Index(own).get_indexer(theirs)
    strays = place < 0
    # Keys that are written differently in the two files would otherwise read as hauls that caught nothing.
    if not len(rows) or (strays.mean() > _MOST_STRAYS and len(np.unique(place[~strays])) < len(hauls) / 2):
        cause = Message(
            "is no haul of {hauls}, going by {columns}, as with {share:.0%} of the rows",
            columns=columns,
            share=strays.sum() / (len(rows) or 1),
            hauls=names["hauls"],
        )
        rows.refuse(strays, f"key {len(key) - 1}", cause)
        raise OpilioError(Message("{name} has a header and no catches.", name=rows.file_name))
    rows.remark(strays, LEFT_OUT, Message("it matches no tow"))
    haul = hauls.cells.index.to_numpy()[place[~strays]]
    return Hauls(hauls, meanings, CatchRows(rows.where(~strays), of_rows, haul, True, bool(strays.any())))


def _without_repeats(table: Table, *, named: np.ndarray | bool) -> Table:
    """Two unnamed tows may well be alike in everything."""
    return table.without(table.cells.index.isin(table.repeats) & named, Message("the same as an earlier row"))


def _agency_key(layout: Layout, also_in: Mapping[str, int] | None = None) -> list[int]:
    places = _places_by_header(layout)
    keys = [list(map(key_of, key.split())) for key in (layout.agency.keys if layout.agency else ())]
    found = next((key for key in keys if all(name in places and name in (also_in or places) for name in key)), [])
    return [places[name] for name in found]


def _key_places(hauls: Layout, catches: Layout) -> dict[int, int]:
    """For each column that names a haul in both tables, its place among the hauls' and among the catches'."""
    theirs = _places_by_header(catches)
    shared = {place: theirs[name] for name, place in _places_by_header(hauls).items() if name in theirs}
    if key := _agency_key(hauls, theirs):
        return {place: shared[place] for place in key}
    naming = [
        place
        for place in shared
        if place in hauls.places("tow_id", "replicate") or _NAMES_A_HAUL.fullmatch(key_of(hauls.header.names[place]))
    ]
    key = [place for place in shared if place in hauls.places("year", "date", *KINDS)] + naming
    if not set(naming) & set(hauls.places("tow_id")) and hauls.has("tow_id") and catches.has("tow_id"):
        shared[own := hauls.chosen(["tow_id"])["tow_id"]] = catches.chosen(["tow_id"])["tow_id"]
        key, naming = [*key, own], [own]
    return {place: shared[place] for place in key} if naming else {}


def _places_by_header(layout: Layout) -> dict[str, int]:
    spelt = layout.agency.key_of if layout.agency else key_of
    return {spelt(name): place for place, name in enumerate(layout.header.names) if key_of(name)}


def _numbered(tables: Sequence[Table], key_length: int) -> list[Integers]:
    """A number for each row, from 0 in order of first sight, which rows with the same key share across the tables."""
    numbers = np.zeros(sum(map(len, tables)), dtype=np.int64)
    for column in (f"key {order}" for order in range(key_length)):
        seen: dict[str, int] = {}
        parts = [
            np.array([seen.setdefault(plain_code(text).lower(), len(seen)) for text in spellings])[codes]
            for spellings, codes in (table.spellings(column) for table in tables)
        ]
        numbers = pd.factorize(numbers * len(seen) + np.concatenate(parts))[0]
    return np.split(numbers, np.cumsum([len(table) for table in tables])[:-1])
