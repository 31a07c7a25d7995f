"""`fishery.statistics.csv`: landings by year and zone."""

from pathlib import Path

from services.data.landings import yearly_totals
from services.data.reading.folders import File
from services.data.remarks import Remark
from services.data.tables import read_table


def read_landings(path: Path | File, remarks: list[Remark] | None = None) -> dict[int, float]:
    """Tonnes by year, over all zones. What was done with the rows is added to `remarks`."""
    table = read_table(path, ("year", "zone", "landings"), text_columns=("zone",))
    table.require("zone")
    totals = yearly_totals(table)
    (remarks if remarks is not None else []).extend(table.remarks)
    return totals
