"""Landings and effort by year, from a table of them by year and zone."""

import unicodedata
from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from services.data.reading.tables import Table
from services.data.remarks import NOTED, READ, Remark
from services.data.survey import TOTAL
from services.engines.errors import OpilioError
from services.engines.message import Message
from services.engines.numerics.arrays import Flags

_WHOLE = (TOTAL, "totals", "totaux", "all", "toutes")


@dataclass(frozen=True)
class Fishery:
    """By area and year, with the whole under TOTAL."""

    landings_t: dict[str, dict[int, float]] = field(default_factory=dict)
    effort: dict[str, dict[int, float]] = field(default_factory=dict)
    effort_in_traps: bool = True
    cautions: tuple[str, ...] = ()

    @property
    def total_landings_t(self) -> dict[int, float]:
        return self.landings_t.get(TOTAL, {})

    @property
    def zone_landings_t(self) -> dict[str, dict[int, float]]:
        return {zone: by_year for zone, by_year in self.landings_t.items() if zone != TOTAL}


def fishery_of(table: Table, factor: float = 1, survey_zones: Collection[str] = ()) -> Fishery:
    """Add up a table's landings and effort by zone and year.

    No advice rests on effort, so a fault in that column costs only the indicators that use it.
    """
    table.require("year", "landings")
    notes = _is_whole(_zones(table)) & np.isnan(table.numbers("year"))
    table = table.without(notes, Message("a total, a note or the header again"), routine=True)
    table, cautions = _with_one_spelling(table, survey_zones)
    landings_t = _by_area(table, factor, "landings")
    count = len(landings_t[TOTAL])
    read = Message("landings of 1 year") if count == 1 else Message("landings of {count} years", count=count)
    table.remarks.insert(0, Remark(table.file_name, READ, read))
    effort = {}
    try:
        effort = _by_area(table, 1, "effort") if table.has("effort") else {}
    except OpilioError as error:
        table.remarks.append(
            Remark(table.file_name, NOTED, Message("its effort is not used ({why})", why=error.message))
        )
    return Fishery(landings_t, effort, cautions=cautions)


def _zones(table: Table) -> "pd.Series[str]":
    return table.text("zone") if table.has("zone") else pd.Series(TOTAL, index=table.cells.index)


def _is_whole(zones: "pd.Series[str]") -> Flags:
    return np.asarray(zones.str.lower().isin(_WHOLE))


def _repeats(table: Table, zones: "pd.Series[str]") -> Flags:
    """Mark the rows whose year and zone are those of an earlier row."""
    return pd.MultiIndex.from_arrays([table.years(), zones.where(~_is_whole(zones), TOTAL)]).duplicated()


def _with_one_spelling(table: Table, survey_zones: Collection[str]) -> tuple[Table, tuple[str, ...]]:
    """Return the table with one name for each zone, and a caution if a year then has two rows for a zone.

    Two spellings in one year are taken for two parts of the zone's landings. The same spelling twice is refused.
    """
    written = _zones(table)
    column = "zone" if table.has("zone") else "year"
    table.refuse(_repeats(table, written), column, Message("is listed twice in that year"))
    zones = _spelled_alike(written, survey_zones)
    again = _repeats(table, zones)
    parts = again & ~_is_whole(zones)
    table = replace(table, cells=table.cells.assign(zone=zones))
    table.remark(parts, NOTED, Message("another spelling of an earlier row's zone in that year, and added to it"))
    cautions = []
    if parts.any():
        first = int(parts.argmax())
        caution = Message(
            "{name}, row {row}: {written!r} is a second spelling of the zone {zone} in {year}, so the landings of both "
            "rows were added up. If one is a copy or a correction, remove the other.",
            name=table.file_name,
            row=str(table.cells.index[first]),
            written=written.iloc[first],
            zone=zones.iloc[first],
            year=int(table.years()[first]),
        )
        cautions.append(caution)
    return table.without(again & ~parts, Message("a second total for its year")), tuple(cautions)


def _spelled_alike(written: "pd.Series[str]", survey_zones: Collection[str]) -> "pd.Series[str]":
    """A zone written as WEST and as West is one zone, spelled as the survey spells it, or else as it first is here."""

    def plain(name: str) -> str:
        return unicodedata.normalize("NFKC", name).casefold().rstrip(".")

    spellings = {plain(name): name for name in reversed([*survey_zones, *written])}
    return written.map(lambda name: name if name in survey_zones else spellings[plain(name)])


def _by_area(table: Table, factor: float, column: str) -> dict[str, dict[int, float]]:
    """A zone named "total" is the year's whole. Otherwise a blank for any zone makes the year unknown, not smaller."""
    years = table.years()
    zones = _zones(table)
    whole = _is_whole(zones)
    amounts = table.numbers(column) * factor
    table.refuse(amounts < 0, column, Message("is negative"))
    table.refuse(amounts > 1e9, column, Message("is too large for a catch"))
    counted = whole | ~np.isin(years, years[whole])
    totals = {int(year): float(amounts[counted & (years == year)].sum()) for year in np.unique(years)}
    sums: dict[tuple[str, int], float] = {}
    for zone, year, amount in zip(zones[~whole], years[~whole].tolist(), amounts[~whole].tolist(), strict=True):
        sums[zone, year] = sums.get((zone, year), 0) + amount
    of_zones: dict[str, dict[int, float]] = {}
    for (zone, year), amount in sums.items():
        if not np.isnan(amount):
            of_zones.setdefault(zone, {})[year] = amount
    return of_zones | {TOTAL: {year: total for year, total in totals.items() if not np.isnan(total)}}
