"""A user's table of strata and their areas."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from services.data.own.hauls import plain_code
from services.data.own.layouts import Layout, only_table
from services.data.own.stock_file import StockFile
from services.data.reading.tables import table_of
from services.data.remarks import READ, Remark, passed_over
from services.engines.errors import OpilioError
from services.engines.message import Message

_MOST_AREA_RATIO = 5  # A hull can be four times its strata, and the nearest slip of a unit makes it 10 or 100.


@dataclass(frozen=True)
class Strata:
    """A table with a `fault` has no areas. The survey then opens, and only the stratified total is lost."""

    areas_km2: dict[str, float] = field(default_factory=dict)
    remarks: list[Remark] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    fault: str | None = None


def read_strata(layouts: Sequence[Layout], described: StockFile, in_use: Collection[str], area_km2: float) -> Strata:
    """Read the table, if there is one. `in_use` names the tows' strata and the zones, and `area_km2` is the study's."""
    try:
        return _read(only_table(layouts), described, in_use, area_km2) if layouts else Strata()
    except OpilioError as error:
        fault = Message("There is no stratified total. {why}", why=error.message)
        return Strata({}, [passed_over(layout.sheet.name, error.message) for layout in layouts], [fault], fault)


def _read(layout: Layout, described: StockFile, in_use: Collection[str], study_area_km2: float) -> Strata:
    places = layout.chosen(("stratum", "swept_area"))  # Any area's header has that role.
    table = table_of(layout.sheet, layout.header, places, ("stratum",), described.reading, keep_lone_texts=True)
    names = table.text("stratum").map(plain_code)
    notes = (table.text("swept_area") == "") & ~names.isin(list(in_use))
    table = table.without(notes.to_numpy(dtype=bool), Message("no area, and no haul's stratum"), routine=True)
    names = names[~notes]
    unit = layout.meanings[places["swept_area"]]
    areas_km2 = table.numbers("swept_area") * (unit.factor if unit else 1)
    table.refuse((names == "").to_numpy(dtype=bool), "stratum", Message("is blank"))
    table.refuse(pd.Index(names).duplicated(), "stratum", Message("is listed twice"))
    table.refuse(np.isnan(areas_km2), "stratum", Message("has hauls and no area. Give its area"))
    table.refuse(~(areas_km2 > 0), "swept_area", Message("is not an area"))
    read = Message("{count} strata, of {area:,.0f} km² in all", count=len(names), area=areas_km2.sum())
    if len(names) == 1:
        read = Message("1 stratum, of {area:,.0f} km²", area=areas_km2.sum())
    towed_km2 = areas_km2[names.isin(list(in_use))].sum()
    cautions: list[str] = []
    if towed_km2 and not 1 / _MOST_AREA_RATIO < towed_km2 / study_area_km2 < _MOST_AREA_RATIO:
        caution = Message(
            "The strata of {name} that were towed cover {strata:,.0f} km², and the study area {area:,.0f} km². Totals "
            "grow with these areas, so check their unit and the outline.",
            name=table.file_name,
            strata=float(towed_km2),
            area=study_area_km2,
        )
        cautions.append(caution)
    remarks = [Remark(table.file_name, READ, read), *table.remarks]
    return Strata(dict(zip(names, areas_km2.tolist(), strict=True)), remarks, cautions)
