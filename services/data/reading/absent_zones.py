"""Where a table of landings lacks a row that it should have."""

import numpy as np
import pandas as pd

_MINOR_SHARE = 0.05
_ALIKE = 2  # The most by which landings may change when their zones are renamed, split or merged.


def absent_rows(landed_t: pd.DataFrame, listed: pd.DataFrame) -> pd.DataFrame:
    """Mark the years (rows) in which a zone (columns) is not `listed`, and its landings are therefore unknown.

    No row is expected of a zone that never landed anything, nor before a minor zone's first, nor where others stand in
    for the zone. Those never share a year with it, and land about as much as the zones that they replace.
    """
    has_row, tonnes = listed.to_numpy(dtype=bool), landed_t.fillna(0).to_numpy(dtype=float)
    years, totals_t = listed.index.to_numpy(), tonnes.sum(axis=1)
    apart = (has_row.T.astype(float) @ has_row) == 0
    absent = ~has_row & (tonnes > 0).any(axis=0)
    for zone in np.flatnonzero(absent.any(axis=0)):
        own = np.flatnonzero(has_row[:, zone])
        if landed_t.iloc[own[:3], zone].max() <= _MINOR_SHARE * np.median(totals_t):
            absent[: own[0], zone] = False
        for year in np.flatnonzero(absent[:, zone]):
            nearest = own[abs(years[own] - years[year]).argmin()]
            if (new := has_row[year] & apart[zone]).any():
                before_t = tonnes[nearest, has_row[nearest] & ~has_row[year]].sum()
                absent[year, zone] = not before_t / _ALIKE <= tonnes[year, new].sum() <= before_t * _ALIKE
    return pd.DataFrame(absent, index=listed.index, columns=listed.columns)
