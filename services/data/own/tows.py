"""A user's table of tows: which rows count, and the density of each variable in them."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from shapely.geometry.base import BaseGeometry

from services.data.limits import MOST_TOWS_A_YEAR, MOST_VARIABLES, require_count
from services.data.own.amounts import as_density, checked_amounts, contradictions, unmeasured
from services.data.own.columns import CATCH, NO_UNIT, Meaning
from services.data.own.doubts import Doubt
from services.data.own.hauls import Hauls, plain_code, read_hauls
from services.data.own.layouts import AGAIN, Layout
from services.data.own.mended_densities import with_mended_densities
from services.data.own.other_catches import other_catches_caution
from services.data.own.positions import AXES, read_degrees, settle_positions
from services.data.own.recording import sources_of
from services.data.own.selection import select_hauls
from services.data.own.species import Key, SpeciesDensities, species_densities
from services.data.own.stock_file import StockFile
from services.data.own.swept_areas import gives_swept_area, swept_areas
from services.data.own.weights import doubts_of_columns
from services.data.reading.conventions import remedy
from services.data.reading.tables import Table
from services.data.remarks import ASSUMED, LEFT_OUT, MENDED, NOTED, READ, Remark
from services.data.sparse_densities import of_tows
from services.engines.errors import OpilioError
from services.engines.message import Message, joined
from services.engines.numerics.arrays import Flags, Floats, Integers

_MOST_BLANKS_WITHOUT_A_ZERO = 0.1
_TOWS_THAT_SHOULD_HOLD_A_ZERO = 20
_LONGEST_ID = 60
_WHOLE_CATCH = re.compile("catch|weight|capture|prise|poids|count|number|nombre")


@dataclass(frozen=True)
class TowRows:
    """The tows that count. `densities` goes by name and unit, and is NaN where a tow lacks that variable.

    `species` is there if the catches came as a row for each, and `kinds` has the surveys, seasons or gears on offer.
    """

    years: Integers
    ids: list[str]
    degrees: Floats
    depth_m: Floats
    temperature_c: Floats
    densities: Mapping[Key, Floats]
    remarks: list[Remark]
    swept_km2: Floats
    strata: np.ndarray | None
    species: SpeciesDensities | None
    kinds: dict[str, tuple[str, ...]]
    cautions: list[str]
    doubts: Mapping[Key, list[Doubt]]


def read_tows(layout: Layout, of_catches: Layout | None, described: StockFile, area: BaseGeometry | None) -> TowRows:
    """`area` is the study area, if the files give one."""
    has_areas = gives_swept_area(layout) or described.reading.standard_tow_km2 is not None
    _require_columns(layout, of_catches, has_areas=has_areas)
    hauls = read_hauls(layout, of_catches, described)
    meanings = hauls.meanings
    selection = select_hauls(hauls.table, layout.agency)
    table, years = selection.table, selection.years
    degrees = read_degrees(table, meanings, trust_start=bool(layout.agency))
    for year, count in Counter(years[~np.isnan(years)].tolist()).most_common(1):
        require_count(f"{table.file_name}, {year:.0f},", count, MOST_TOWS_A_YEAR, Message("tows"))

    caught = [one for one in (hauls.catches or hauls).meanings.values() if one.role == CATCH]
    by_tow = has_areas and not all(one.per_area for one in caught)
    only_compared = bool(layout.agency) and all(one.per_area for one in _first_choices(hauls))
    swept_km2, cautions = swept_areas(table, meanings, needed=by_tow and not only_compared)
    if hauls.catches:
        of_rows = pd.Series(swept_km2, index=table.cells.index).reindex(hauls.catches.haul).to_numpy()
        rows, on_densities = with_mended_densities(hauls.catches.table, hauls.catches.meanings, of_rows)
        hauls = replace(hauls, catches=replace(hauls.catches, table=rows))
    else:
        table, on_densities = with_mended_densities(table, meanings, swept_km2)
    cautions = [
        *selection.cautions,
        *cautions,
        *on_densities,
        *([] if hauls.catches else other_catches_caution(layout, described, by_tow=by_tow)),
        *([] if by_tow or layout.agency else _swept_area_unused(layout, caught)),
    ]
    species = species_densities(hauls.catches, table, years, swept_km2, layout.agency) if hauls.catches else None
    densities: Mapping[Key, Floats]
    if species:
        densities = species.densities
        cautions += species.cautions
        doubts = species.doubts
        no_catch = np.isnan(swept_km2) & ~species.lifeless & (not any(one.per_area for one in caught))
        no_catch_rows = ~np.isin(years, years[species.densities.tow])
    else:
        densities = _densities(table, meanings, swept_km2, years)
        cautions += [*contradictions(table, meanings, swept_km2), *_no_zeros(table, densities)]
        doubts = doubts_of_columns(table.file_name, densities, years, sources_of(table))
        no_catch = np.asarray(np.isnan(list(densities.values())).all(axis=0))
        no_catch_rows = np.zeros(len(table), dtype=bool)

    kept = np.ones(len(table), dtype=bool)
    for lacking, reason in (
        (np.isnan(years), Message("no year")),
        (np.isnan(degrees).any(axis=1), Message("no position")),
        (no_catch, Message("no catch, or no swept area")),
    ):
        table.remark(kept & lacking, LEFT_OUT, reason)
        kept &= ~lacking
    _require_most(table, kept | (no_catch & (described.reading.swept_gaps == "leave-out")))
    table.remark(kept & no_catch_rows, LEFT_OUT, Message("no catch at all is listed for its year"))
    kept &= ~no_catch_rows
    if not (kept.any() and densities):
        raise OpilioError(Message("{name} has no haul with a known catch and swept area.", name=table.file_name))
    degrees[kept], far = settle_positions(table.where(kept), degrees[kept], area)
    if far.mean() > 0.9:
        table.where(kept).refuse(far, "longitude", Message("with its latitude lies far from the study area"))
    table.where(kept).remark(far, LEFT_OUT, Message("far outside the study area"))
    kept[kept] = ~far
    for (name, _), density in () if species else densities.items():
        table.remark(kept & np.isnan(density), LEFT_OUT, Message("for {name} alone, which has no value", name=name))

    table = table.where(kept)
    depth = table.numbers("depth") * (meanings["depth"].factor if table.has("depth") else 1)
    ids = _ids(table, years[kept], keyed=bool(layout.agency))
    of_catch_rows = hauls.catches.table.remarks if hauls.catches and of_catches else []
    return TowRows(
        years=years[kept].astype(np.int64),
        ids=ids,
        degrees=degrees[kept],
        depth_m=abs(np.where(depth <= -999, np.nan, depth) if (depth > 0).any() else depth),
        temperature_c=np.where(abs(temperature := table.numbers("temperature")) < 50, temperature, np.nan),
        densities=of_tows(densities, kept),
        remarks=[*_account(layout, table, hauls, by_tow=by_tow), *table.remarks, *of_catch_rows],
        swept_km2=swept_km2[kept],
        strata=np.array([plain_code(name) for name in table.text("stratum")]) if table.has("stratum") else None,
        species=species,
        kinds=selection.kinds,
        cautions=cautions,
        doubts=doubts,
    )


def _require_columns(layout: Layout, of_catches: Layout | None, *, has_areas: bool) -> None:
    caught = of_catches or layout
    unitless = {
        meaning.variable: name
        for name, meaning in zip(caught.header.names, caught.meanings, strict=True)
        if meaning and meaning.role == NO_UNIT
    }
    per_area = any(meaning and meaning.per_area for meaning in caught.meanings)
    cause = None
    if absent := [axis for axis in AXES if not layout.has(axis)] + ["year"] * (not layout.has("year", "date")):
        cause = Message("no column is known as {names}", names=", ".join(absent))
    elif not caught.has(CATCH) and (bare := [name for role, name in unitless.items() if role != "swept_area"]):
        cause = Message(
            "{name!r} has no unit. If it is a tow's whole catch, call it {name}_kg or {name}_n, and give the swept "
            "area as swept_area_km2 or swept_area_m2. If it is a density, call it {name}_t_km2, {name}_kg_km2 or "
            "{name}_n_km2",
            name=bare[0],
        )
    elif not caught.has(CATCH):
        cause = Message("no column is a catch with its unit, such as cod_t_km2, cod_kg or cod_n")
    elif not per_area and not has_areas:
        message = Message(
            "{name}, row {row}: a catch needs the area that the tow swept. If the catches are per standard tow, give "
            "that tow's area in the Data page's form, or in stock.toml under [reading], as {example}. Otherwise name "
            "the column of areas swept_area_m2 or swept_area_km2, or say in the form which it is. The header has: "
            "{names}.",
            name=layout.sheet.name,
            row=str(layout.header.row),
            example="standard_tow_km2 = 0.04",
            names=", ".join(filter(None, layout.header.names))[:300],
        )
        raise OpilioError(message)
    if cause:
        layout = layout if absent or caught.has(CATCH) else caught
        message = Message(
            "{name}, row {row}: {cause}. Rename the column, or say what it holds in the Data page's form or under "
            "[columns] in stock.toml. The header has: {names}.",
            name=layout.sheet.name,
            row=str(layout.header.row),
            cause=cause,
            names=", ".join(filter(None, layout.header.names))[:300],
        )
        raise OpilioError(message)


def _first_choices(hauls: Hauls) -> list[Meaning]:
    """List the catches, without any second column for the same one."""
    meanings = (hauls.catches or hauls).meanings
    return [one for column, one in meanings.items() if one.role == CATCH and not column.endswith(AGAIN)]


def _require_most(table: Table, kept: Flags) -> None:
    if len(table) == 0:
        raise OpilioError(Message("{name} has a header and no tows.", name=table.file_name))
    if kept.mean() < 0.5:
        worst = max(table.remarks, key=lambda remark: len(remark.rows) * (remark.action == LEFT_OUT))
        raise OpilioError(Message("Most rows cannot be used. {why}", why=worst.summary))


def _densities(table: Table, meanings: Mapping[str, Meaning], swept_km2: Floats, years: Floats) -> dict[Key, Floats]:
    """From a column for each variable."""
    catches = {
        column: meaning
        for column, meaning in meanings.items()
        if meaning.role == CATCH
        and not column.endswith(AGAIN)
        and (meaning.per_area or table.has("swept_area") or np.isfinite(swept_km2).any())
    }
    require_count(table.file_name, len(catches), MOST_VARIABLES, Message("variables"))
    read = {
        (meaning.variable, meaning.unit): as_density(_amounts(table, column, years), meaning, swept_km2)
        for column, meaning in catches.items()
    }
    for (name, unit), density in read.items():
        if unit == "t" and (name, "individuals") in read:
            density[unmeasured(density, read[name, "individuals"])] = np.nan
    return read


def _amounts(table: Table, column: str, years: Floats) -> Floats:
    values = table.numbers(column)
    blank = np.isnan(values)
    if table.conventions.blank_catch == "zero":
        table.remark(blank, MENDED, Message("a blank {name} is a zero", name=table.headers[column]), routine=True)
        values[blank] = 0
    elif table.conventions.blank_catch is None and not (values == 0).any():
        measured = np.isin(years, years[~blank])  # A year without any value is simply missing.
        if (blank & measured).sum() > max(_MOST_BLANKS_WITHOUT_A_ZERO * measured.sum(), 2):
            cause = Message(
                "is blank, and the column has no zeros. {remedy}", remedy=remedy("blank_catch", "zero", "missing")
            )
            table.refuse(blank & measured, column, cause)
    return checked_amounts(table, column, values)


def _no_zeros(table: Table, densities: Mapping[Key, Floats]) -> list[str]:
    known = np.concatenate([density[np.isfinite(density)] for density in densities.values()])
    message = Message(
        "No catch in {name} is zero. If the empty hauls were left out of it, totals are too high: add them with a "
        "catch of 0, or give every haul in hauls.csv and the catches in catch.csv.",
        name=table.file_name,
    )
    return [message] if len(table) >= _TOWS_THAT_SHOULD_HOLD_A_ZERO and len(known) and known.all() else []


def _swept_area_unused(layout: Layout, catches: list[Meaning]) -> list[str]:
    """Where that may be a slip: the area has no unit, or the densities are named like whole catches."""
    areas = [
        (name, meaning)
        for name, meaning in zip(layout.header.names, layout.meanings, strict=True)
        if meaning and "swept_area" in (meaning.role, meaning.variable)
    ]
    if not areas or not (areas[0][1].role == NO_UNIT or any(_WHOLE_CATCH.search(one.variable) for one in catches)):
        return []
    message = Message(
        "The swept area in {column!r} was not used, since the catches are named as densities. If they are each tow's "
        "whole catch, totals are far too low: end their names in _kg or _n, and give the area its unit.",
        column=areas[0][0],
    )
    return [message]


def _ids(table: Table, years: Floats, *, keyed: bool) -> list[str]:
    """Each its own within a year, so that a tow can be left out of the variogram by name.

    An agency's hauls are `keyed` by cruise too, so a number that two cruises share is no fault.
    """
    rows = pd.Series("row" + table.cells.index.astype(str), index=table.cells.index)
    if not table.has("tow_id"):
        return rows.tolist()
    ids = table.text("tow_id").str.replace(r"\s+", " ", regex=True).str[:_LONGEST_ID].str.strip()
    ids = ids.where(ids != "", rows)
    again = pd.DataFrame({"id": ids, "year": years}).duplicated().to_numpy()
    table.remark(
        again, MENDED, Message("its name is an earlier tow's that year, so its row is added to it"), routine=keyed
    )
    return list(ids.where(~again, ids + "-" + rows))


def _account(layout: Layout, table: Table, hauls: Hauls, *, by_tow: bool) -> list[Remark]:
    used = {
        table.headers[column]: meaning
        for column, meaning in (hauls.meanings | (hauls.catches.meanings if hauls.catches else {})).items()
        if column in table.headers and (meaning.role != CATCH or meaning.per_area or by_tow)
    }
    columns = joined(
        name if name == meaning.spelling else f"{name} → {meaning.spelling}" for name, meaning in used.items()
    )
    read = Message("{count:,} tows, from the columns {columns}", count=len(table), columns=columns)
    if len(table) == 1:
        read = Message("1 tow, from the columns {columns}", columns=columns)
    remarks = [Remark(table.file_name, READ, read)]
    if agency := layout.agency:
        remarks.insert(0, Remark(table.file_name, READ, Message("recognised as {format}", format=agency.name)))
        remarks += [Remark(table.file_name, ASSUMED, agency.assumed, routine=True)] if agency.assumed else []
    elif unused := [name for name in layout.header.names if name and name not in used]:
        remarks.append(Remark(table.file_name, NOTED, Message("columns not used: {names}", names=", ".join(unused))))
    return remarks
