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

_WHOLE = (TOTAL, "totals", "totaux", "all", "toutes")


@dataclass(frozen=True)
class Fishery:
    """By area and year, with the whole under TOTAL."""

    landings_t: dict[str, dict[int, float]] = field(default_factory=dict)
    effort: dict[str, dict[int, float]] = field(default_factory=dict)
    effort_in_traps: bool = True

    @property
    def total_landings_t(self) -> dict[int, float]:
        return self.landings_t.get(TOTAL, {})

    @property
    def zone_landings_t(self) -> dict[str, dict[int, float]]:
        return {zone: by_year for zone, by_year in self.landings_t.items() if zone != TOTAL}


def fishery_of(table: Table, factor: float = 1, survey_zones: Collection[str] = ()) -> Fishery:
    """No advice rests on effort, so a fault in that column costs only the indicators that use it."""
    if table.has("zone"):
        table = replace(table, cells=table.cells.assign(zone=_spelled_alike(table.text("zone"), survey_zones)))
    landings_t = _by_area(table, factor, "landings")
    count = len(landings_t[TOTAL])
    read = Message("landings of 1 year") if count == 1 else Message("landings of {count} years", count=count)
    table.remarks.insert(0, Remark(table.file_name, READ, read))
    try:
        return Fishery(landings_t, _by_area(replace(table, remarks=[]), 1, "effort") if table.has("effort") else {})
    except OpilioError as error:
        table.remarks.append(
            Remark(table.file_name, NOTED, Message("its effort is not used ({why})", why=error.message))
        )
        return Fishery(landings_t)


def _spelled_alike(written: "pd.Series[str]", survey_zones: Collection[str]) -> "pd.Series[str]":
    """A zone written as WEST and as West is one zone, spelled as the survey spells it, or else as it first is here."""

    def plain(name: str) -> str:
        return unicodedata.normalize("NFKC", name).casefold().rstrip(".")

    spellings = {plain(name): name for name in reversed([*survey_zones, *written])}
    return written.map(lambda name: name if name in survey_zones else spellings[plain(name)])


def _yearly_totals(table: Table, factor: float, column: str) -> dict[int, float]:
    """A zone named "total" is the year's whole. Otherwise a blank for any zone makes the year unknown, not smaller."""
    table.require("year", "landings")

    def zones() -> "pd.Series[str]":
        return table.text("zone") if table.has("zone") else pd.Series(TOTAL, index=table.cells.index)

    def is_whole() -> np.ndarray:
        return np.asarray(zones().str.lower().isin(_WHOLE))

    table = table.without(
        is_whole() & np.isnan(table.numbers("year")), Message("a total, a note or the header again"), routine=True
    )
    years = table.years()
    landings = table.numbers(column) * factor
    whole = is_whole()
    table.refuse(landings < 0, column, Message("is negative"))
    table.refuse(landings > 1e9, column, Message("is too large for a catch"))
    twice = pd.MultiIndex.from_arrays([years, zones().where(~whole, TOTAL)]).duplicated()
    table.refuse(twice, "zone" if table.has("zone") else "year", Message("is listed twice in that year"))
    counted = whole | ~np.isin(years, years[whole])
    totals = {int(year): float(landings[counted & (years == year)].sum()) for year in np.unique(years)}
    return {year: tonnes for year, tonnes in totals.items() if not np.isnan(tonnes)}


def _by_area(table: Table, factor: float, column: str) -> dict[str, dict[int, float]]:
    totals = _yearly_totals(table, factor, column)
    zones = dict[str, dict[int, float]]()
    if table.has("zone"):
        for zone, year, landed in zip(table.text("zone"), table.numbers("year"), table.numbers(column), strict=True):
            if not np.isnan(year + landed) and zone.lower() not in _WHOLE:
                zones.setdefault(zone, {})[int(year)] = float(landed * factor)
    return zones | {TOTAL: totals}
