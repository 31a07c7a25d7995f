"""`fishery.statistics.csv`: landings by year and zone."""

from pathlib import Path

import numpy as np
import pandas as pd

from services.data.tables import read_table


def read_landings(path: Path) -> dict[int, float]:
    """Tonnes by year, over all zones. A year with a blank for any zone is unknown, not smaller."""
    table = read_table(path, ("year", "zone", "landings"), text_columns=("zone",))
    table.require("year", "zone", "landings")
    years, landings = table.numbers("year"), table.numbers("landings")
    table.refuse(~(years % 1 == 0), "year", "is not a year")
    table.refuse(landings < 0, "landings", "is negative")
    table.refuse(
        pd.MultiIndex.from_arrays([years, table.text("zone")]).duplicated(), "zone", "is listed twice in that year"
    )
    totals = {int(year): float(landings[years == year].sum()) for year in np.unique(years)}
    return {year: tonnes for year, tonnes in totals.items() if not np.isnan(tonnes)}
