"""Tow files, `scs.set.YYYY.csv`: which tows count, and where they were."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from shapely.geometry.base import BaseGeometry

from services.data.dfo.tow_keys import KEY_COLUMNS, day_of_year, is_comparative, tow_keys
from services.data.limits import MOST_TOWS_A_YEAR, require_count
from services.data.own.positions import read_axis
from services.data.reading.conventions import Conventions
from services.data.reading.dates import hour_of
from services.data.reading.folders import File
from services.data.reading.tables import Table, read_table
from services.data.remarks import LEFT_OUT, MENDED, READ, Remark, notes_of
from services.engines.errors import OpilioError
from services.engines.message import Message
from services.engines.numerics.arrays import Flags, Floats, Integers
from services.engines.sun import share_of_daylight

# Best first. Each is a midpoint, or the two ends of the tow.
_POSITION_SOURCES = (
    ("",),
    (".start", ".stop"),
    (".start.logbook", ".stop.logbook"),
    (".start.logbook", ".end.logbook"),
)
_POSITION_COLUMNS = {axis + end for axis in ("longitude", "latitude") for ends in _POSITION_SOURCES for end in ends}
_TIME_COLUMNS = ("start.time", "start.time.logbook")
_HOURS_BEHIND_UTC = 3  # Atlantic Daylight Time.
_MEASURED = ("depth", "bottom.temperature")
_METRES_PER_FATHOM = 1.8288
COLUMNS = {*KEY_COLUMNS, *_POSITION_COLUMNS, "tow.id", "valid", "swept.area", *_MEASURED, *_TIME_COLUMNS}
_MARGIN_DEGREES = 2
_SWEPT_AREA_M2 = (100, 100_000)


@dataclass(frozen=True)
class TowFile:
    """The tows that count. `degrees` is NaN for a tow without a position; `all_keys` has the other tows too.

    `other_ids` names, by key, the tows that do not count and that share their key with one that does.
    """

    file_name: str
    ids: tuple[str, ...]
    keys: Integers
    all_keys: Integers
    other_ids: dict[int, set[str]]
    degrees: Floats
    swept_area_km2: Floats
    depth_m: Floats
    temperature_c: Floats
    remarks: tuple[Remark, ...]
    daylight: Floats | None = None

    @property
    def notes(self) -> tuple[str, ...]:
        return notes_of(self.remarks)


def read_tows(
    path: Path | File, year: int, study_area: BaseGeometry, conventions: Conventions | None = None
) -> TowFile:
    return tows_of_table(
        read_table(path, COLUMNS, text_columns=("date", "tow.id", *_TIME_COLUMNS), conventions=conventions),
        year,
        study_area,
    )


def tows_of_table(table: Table, year: int, study_area: BaseGeometry) -> TowFile:
    """A tow counts when it is valid and has a swept area, which drops June, comparative and experimental tows."""
    table.require("tow.id", "valid", "swept.area")
    require_count(f"{table.file_name}, {year},", len(table), MOST_TOWS_A_YEAR, Message("tows"))
    all_keys = tow_keys(table, year)
    valid = table.numbers("valid")
    table.refuse(~np.isin(valid, (0, 1)) & ~np.isnan(valid), "valid", Message("is neither 0 nor 1"))
    swept = ~np.isnan(table.numbers("swept.area"))
    table.remark(valid != 1, LEFT_OUT, Message("not marked as valid"), routine=True)
    table.remark((valid == 1) & ~swept, LEFT_OUT, Message("no swept area"), routine=True)
    comparative = is_comparative(table.text("tow.id"))
    table.remark((valid == 1) & swept & comparative, LEFT_OUT, Message("a second vessel's tow"), routine=True)
    counted = (valid == 1) & swept & ~comparative
    other_ids: dict[int, set[str]] = {}
    for row in np.flatnonzero(~counted & np.isin(all_keys, all_keys[counted])):
        other_ids.setdefault(int(all_keys[row]), set()).add(table.text("tow.id").iloc[row])
    table = table.where(counted)
    keys = all_keys[counted]

    swept_m2 = table.numbers("swept.area")
    wrong = (swept_m2 < _SWEPT_AREA_M2[0]) | (swept_m2 > _SWEPT_AREA_M2[1])
    table.refuse(wrong, "swept.area", Message("is not a tow's area in m²"))
    table.refuse(pd.Index(keys).duplicated(), "tow.number", Message("is used twice on that date"))
    ids = table.text("tow.id")
    ids = ids.where(ids != "", "row" + ids.index.astype(str))
    degrees = _positions(table, study_area)
    temperature_c = table.numbers("bottom.temperature")
    table.remark(unplaced := np.isnan(degrees[:, 0]), LEFT_OUT, Message("no position"))
    daylight = share_of_daylight(day_of_year(keys), _start_hours(table) + _HOURS_BEHIND_UTC, degrees)
    count = int((~unplaced).sum())
    tows = (
        Message("1 tow of {year}", year=year)
        if count == 1
        else Message("{count:,} tows of {year}", count=count, year=year)
    )
    read = Remark(table.file_name, READ, tows)
    return TowFile(
        file_name=table.file_name,
        ids=tuple(ids),
        keys=keys,
        all_keys=all_keys,
        other_ids=other_ids,
        degrees=degrees,
        swept_area_km2=swept_m2 / 1e6,
        depth_m=_METRES_PER_FATHOM * _fathoms(table),
        temperature_c=temperature_c,
        remarks=(read, *table.remarks),
        daylight=daylight,
    )


def _fathoms(table: Table) -> Floats:
    """They only check the depth grid, so a column that cannot be read is no fault."""
    try:
        return table.numbers("depth")
    except OpilioError:
        return np.full(len(table), np.nan)


def _start_hours(table: Table) -> Floats:
    """Only the check for an effect of daylight needs them, so an unreadable time is no fault."""
    hours = np.full(len(table), np.nan)
    for column in filter(table.has, _TIME_COLUMNS):
        hours = np.where(np.isnan(hours), [hour_of(text) for text in table.text(column)], hours)
    return hours


def _positions(table: Table, study_area: BaseGeometry) -> Floats:
    """Longitude and latitude from each tow's best source."""
    degrees = np.full((len(table), 2), np.nan)
    for ends in _POSITION_SOURCES:
        unplaced = np.isnan(degrees[:, 0])
        rows = table.where(unplaced)
        found = np.column_stack(
            [np.mean([_degrees(rows, axis + end) for end in ends], axis=0) for axis in ("longitude", "latitude")]
        )
        straight = found * [-1, 1]
        crossed = found[:, ::-1] * [-1, 1]  # Longitude is west, whatever its sign.
        swapped = ~_near(straight, study_area) & _near(crossed, study_area)
        found = np.where(swapped[:, None], crossed, straight)
        known = ~np.isnan(found).any(axis=1)
        rows.refuse(
            known & ~_near(found, study_area),
            "longitude" + ends[0],
            Message("with its latitude lies far from the study area"),
        )
        degrees[np.flatnonzero(unplaced)[known]] = found[known]
        rows.remark(swapped, MENDED, Message("swapped longitude and latitude"))
    return degrees


def _degrees(table: Table, column: str) -> Floats:
    """Unsigned degrees from degrees and minutes run together, as 6443464 or -6443.464, or from plain degrees."""
    written = abs(read_axis(table, column)) if table.has(column) else np.full(len(table), np.nan)
    written[written == 0] = np.nan
    whole, minutes = np.divmod(np.where(written >= 100_000, written / 1000, written), 100)
    table.refuse((written > 180) & (minutes > 60), column, Message("is not degrees and minutes"))
    return np.where(written > 180, whole + minutes / 60, written)


def _near(degrees: Floats, study_area: BaseGeometry) -> Flags:
    low, high = np.reshape(study_area.bounds, (2, 2))
    return np.asarray(((degrees >= low - _MARGIN_DEGREES) & (degrees <= high + _MARGIN_DEGREES)).all(axis=1))
