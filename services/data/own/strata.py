"""A user's table of strata and their areas."""

import numpy as np
import pandas as pd

from services.data.own.hauls import plain_code
from services.data.own.layouts import Layout
from services.data.own.stock_file import StockFile
from services.data.remarks import READ, Remark
from services.engines.message import Message


def read_strata(layout: Layout, described: StockFile) -> tuple[dict[str, float], list[Remark]]:
    table, meanings = layout.read(("stratum", "swept_area"), described)  # Any area's header has that role.
    names = [plain_code(name) for name in table.text("stratum")]
    areas_km2 = table.numbers("swept_area") * meanings["swept_area"].factor
    table.refuse(np.array(names) == "", "stratum", Message("is blank"))
    table.refuse(pd.Index(names).duplicated(), "stratum", Message("is listed twice"))
    table.refuse(~(areas_km2 > 0), "swept_area", Message("is not an area"))
    read = Message("{count} strata, of {area:,.0f} km² in all", count=len(names), area=areas_km2.sum())
    if len(names) == 1:
        read = Message("1 stratum, of {area:,.0f} km²", area=areas_km2.sum())
    return dict(zip(names, areas_km2.tolist(), strict=True)), [Remark(table.file_name, READ, read), *table.remarks]
