"""Landings and effort by year, from a table of them by year and zone."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from shapely.geometry.base import BaseGeometry

from services.data.fishery import Fishery
from services.data.limits import MOST_LANDING_ZONES, require_count
from services.data.reading.absent_zones import absent_rows
from services.data.reading.summed_zones import rounding_t, summed_zones
from services.data.reading.tables import Table
from services.data.remarks import ASSUMED, NOTED, READ, Remark
from services.data.survey import TOTAL, year_spans
from services.engines.errors import OpilioError
from services.engines.message import Message, joined
from services.engines.numerics.arrays import Flags

_WHOLE = re.compile(r"(grand )?totals?|totaux|all( zones| areas)?|toutes(( les)? zones)?", re.IGNORECASE)
_MOST_UNALLOCATED = 0.05
_MOST_TO_NAME = 5


@dataclass(frozen=True)
class _Rows:
    """What a table's rows stand for. `wholes` are names for a year's total, the surest first.

    `absent` has years as rows and the true zones as columns, and marks where a row is lacking.
    """

    wholes: list[str]
    absent: pd.DataFrame

    def stated(self, amounts: pd.DataFrame) -> "pd.Series[float]":
        """Return each year's total as a row gives it, or NaN."""
        return amounts.reindex(columns=[*self.wholes, None]).bfill(axis=1).iloc[:, 0]

    def by_area(self, amounts: pd.DataFrame, listed: pd.DataFrame) -> dict[str, dict[int, float]]:
        """Without a row for the total, a zone that is blank or absent makes the year unknown, and not smaller."""
        zones = list(self.absent.columns)
        unknown = (self.absent | (listed[zones] & amounts[zones].isna())).any(axis=1)
        totals = self.stated(amounts).fillna(amounts[zones].sum(axis=1, min_count=1).mask(unknown))
        columns = {**{zone: amounts[zone].dropna() for zone in zones}, TOTAL: totals.dropna()}
        return {
            area: dict(zip(column.index.tolist(), column.tolist(), strict=True))
            for area, column in columns.items()
            if len(column) or area == TOTAL
        }


def fishery_of(table: Table, factor: float = 1, outlines: Mapping[str, BaseGeometry] | None = None) -> Fishery:
    """Add up a table's landings and effort by zone and year. `outlines` are the survey's zones, to compare with.

    No advice rests on effort, so a fault in that column costs only the indicators that use it.
    """
    outlines = {zone: outline for zone, outline in (outlines or {}).items() if zone != TOTAL}
    table.require("year", "landings")
    has_figure = table.text("landings").str.contains(r"\d").to_numpy(dtype=bool)
    notes = (_is_whole(_zones(table)) | ~has_figure) & np.isnan(table.numbers("year"))
    table = table.without(notes, Message("a total, a note or the header again"), routine=True)
    if not len(table):
        raise OpilioError(Message("{name} has a header and no landings.", name=table.file_name))
    require_count(table.file_name, _zones(table).nunique(), MOST_LANDING_ZONES, Message("zones"))
    table, of_spelling = _with_one_spelling(table, outlines)
    amounts_t, listed = _by_year_and_zone(table, factor, "landings")
    sums = _sums(amounts_t, outlines)
    zones = [name for name in amounts_t.columns if name != TOTAL and name not in sums]
    wholes = [TOTAL, *(name for name, parts in sums.items() if len(parts) == len(zones))]
    rows = _Rows(wholes, absent_rows(amounts_t[zones], listed[zones]))
    table.remark(
        _zones(table).isin(list(sums)).to_numpy(), NOTED, Message("the sum of other rows, and not added to them")
    )
    if excused := [
        zone for zone in zones if (~listed[zone] & ~rows.absent[zone] & rows.stated(amounts_t).isna()).any()
    ]:
        said = Message(
            "these zones were unfished, not yet open or redrawn in the years without a row: {zones}",
            zones=_some(excused),
        )
        table.remarks.append(Remark(table.file_name, ASSUMED, said, routine=True))

    landings_t = rows.by_area(amounts_t, listed)
    too_small, of_totals = _totals_at_odds(table.file_name, rows, amounts_t, outlines)
    landings_t[TOTAL] = {year: tonnes for year, tonnes in landings_t[TOTAL].items() if year not in too_small}
    count = len(landings_t[TOTAL])
    read = Message("landings of 1 year") if count == 1 else Message("landings of {count} years", count=count)
    table.remarks.insert(0, Remark(table.file_name, READ, read))
    effort = {}
    try:
        effort = rows.by_area(*_by_year_and_zone(table, 1, "effort")) if table.has("effort") else {}
    except OpilioError as error:
        table.remarks.append(
            Remark(table.file_name, NOTED, Message("its effort is not used ({why})", why=error.message))
        )
    cautions = (
        *of_spelling,
        *_on_sums(table.file_name, sums),
        *_on_zones(table.file_name, rows, amounts_t, outlines.keys() - sums.keys()),
        *of_totals,
    )
    return Fishery(landings_t, effort, cautions=cautions, file_name=table.file_name)


def _zones(table: Table) -> "pd.Series[str]":
    return table.text("zone") if table.has("zone") else pd.Series(TOTAL, index=table.cells.index)


def _is_whole(zones: "pd.Series[str]") -> Flags:
    return np.asarray(zones.str.fullmatch(_WHOLE), dtype=bool)


def _repeats(table: Table, zones: "pd.Series[str]") -> Flags:
    """Mark the rows whose year and zone are those of an earlier row."""
    return pd.MultiIndex.from_arrays([table.years(), zones.where(~_is_whole(zones), TOTAL)]).duplicated()


def _with_one_spelling(table: Table, survey_zones: Collection[str]) -> tuple[Table, tuple[str, ...]]:
    """Return the table with one name for each zone, and a caution if a year then has two rows for a zone.

    Two spellings in one year are taken for two parts of the zone's landings. The same spelling twice is refused.
    """
    written = _zones(table)
    column = "zone" if table.has("zone") else "year"
    twice = pd.MultiIndex.from_arrays([table.years(), written]).duplicated()
    table.refuse(twice, column, Message("is listed twice in that year"))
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


def _by_year_and_zone(table: Table, factor: float, column: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return a column's amounts with years as rows and zones as columns, and where the table has a row at all."""
    amounts = table.numbers(column) * factor
    table.refuse(amounts < 0, column, Message("is negative"))
    table.refuse(amounts > 1e9, column, Message("is too large for a catch"))
    written = _zones(table)
    zone, zones = pd.factorize(written.where(~_is_whole(written), TOTAL))
    years, year = np.unique(table.years(), return_inverse=True)
    sums, counts = np.zeros((2, len(years), len(zones)))
    np.add.at(sums, (year, zone), amounts)
    np.add.at(counts, (year, zone), 1)
    listed = pd.DataFrame(counts > 0, index=years, columns=zones)
    return pd.DataFrame(sums, index=years, columns=zones).where(listed), listed


def _sums(amounts_t: pd.DataFrame, outlines: Mapping[str, BaseGeometry]) -> dict[str, list[str]]:
    """Find the names that are sums of others. There are none if the stated totals count every row."""
    of_zones = amounts_t.drop(columns=TOTAL, errors="ignore")
    sums = summed_zones(of_zones, outlines)
    if sums and TOTAL in amounts_t:
        stated_t = amounts_t[TOTAL].to_numpy()
        counts_all = abs(stated_t - of_zones.sum(axis=1)) <= rounding_t(stated_t, of_zones.shape[1])
        if (counts_all & (of_zones[list(sums)] > 0).any(axis=1)).any():
            return {}
    return sums


def _on_sums(name: str, sums: Mapping[str, list[str]]) -> Iterator[str]:
    for zone, parts in list(sums.items())[:_MOST_TO_NAME]:
        yield Message(
            "In {name}, {zone!r} is the sum of {parts}, so it is not added to them. If it is a zone of its own, give "
            "each year a row named total.",
            name=name,
            zone=zone,
            parts=_some(parts),
        )


def _on_zones(name: str, rows: _Rows, amounts_t: pd.DataFrame, surveyed: Collection[str]) -> Iterator[str]:
    """Name the zones that lack rows, and those that only the table or only the survey has."""
    zones = list(rows.absent.columns)
    absent = rows.absent[rows.stated(amounts_t).isna()]
    for zone in [zone for zone in zones if absent[zone].any()][:_MOST_TO_NAME]:
        yield Message(
            "{name} has no row for zone {zone!r} in {years}, so the total landings are unknown then, and no risk rests "
            "on them. If nothing was landed there, add a row with 0.",
            name=name,
            zone=zone,
            years=year_spans(absent.index[absent[zone]].tolist()),
        )
    if surveyed and (foreign := [zone for zone in zones if zone not in surveyed]):
        yield Message(
            "{name} has zones that the survey lacks: {zones}. Their landings count in the total. Remove their rows if "
            "they lie outside the study area, or are sums of other rows.",
            name=name,
            zones=_some(foreign),
        )
    elif len(absent) and zones and (unlisted := sorted(zone for zone in surveyed if zone not in zones)):
        yield Message(
            "{name} has no row in any year for these zones of the survey: {zones}. If they were fished, the total "
            "landings are too low. If not, give them rows with 0.",
            name=name,
            zones=_some(unlisted),
        )


def _totals_at_odds(
    name: str, rows: _Rows, amounts_t: pd.DataFrame, surveyed: Collection[str]
) -> tuple[list[int], list[str]]:
    """Return the years whose stated total is less than its zones' sum, and cautions for totals that miss that sum."""
    of_zones = amounts_t[rows.absent.columns]
    stated_t, added_t = rows.stated(amounts_t), of_zones.sum(axis=1)
    complete = of_zones.reindex(columns=list({*of_zones.columns, *surveyed})).notna().all(axis=1) & (added_t > 0)
    too_small = stated_t.index[stated_t < (1 - _MOST_UNALLOCATED) * added_t].tolist()
    too_large = stated_t.index[complete & (stated_t > (1 + _MOST_UNALLOCATED) * added_t)].tolist()
    cautions: list[str] = []
    if too_small:
        caution = Message(
            "In {name}, the total of {years} is less than the sum of its zones. It is taken as unknown, and no risk "
            "rests on it.",
            name=name,
            years=year_spans(too_small),
        )
        cautions.append(caution)
    if too_large:
        caution = Message(
            "In {name}, the total of {years} is more than the sum of its zones. The total is used.",
            name=name,
            years=year_spans(too_large),
        )
        cautions.append(caution)
    return too_small, cautions


def _some(zones: list[str]) -> Message:
    return joined([*map(repr, zones[:_MOST_TO_NAME]), "…"] if len(zones) > _MOST_TO_NAME else map(repr, zones))
