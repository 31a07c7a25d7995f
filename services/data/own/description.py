"""The stock, from what stock.toml says and what the tows hold."""

import math
from collections.abc import Mapping, Sequence

from services.data.own.stock_file import StockFile, fault
from services.data.reading.text import key_of
from services.data.stock import Stock, TowKey, Variable
from services.data.survey import Tows
from services.engines.message import Message
from services.engines.risk.chances import HarvestRule, ReferencePoints

_LAGS = 25
_REACH_IN_SPACINGS = (4, 12)


def describe_stock(
    described: StockFile,
    name: str,
    variables: Sequence[Variable],
    tows: Mapping[int, Tows],
    lag_km: float,
    *,
    one_of_several: bool = False,
) -> Stock:
    """Where the tows are `one_of_several` surveys, seasons or gears, an outlier may belong to another."""

    def named(setting: str, written: str, *, weighed: bool) -> str:
        found = next((one for one in variables if key_of(one.name) == key_of(written)), None)
        found = found or next((one for one in variables if one.goes_by(written)), None)
        if found is None or (weighed and found.unit != "t"):
            fitting = ", ".join(one.name for one in variables if one.unit == "t" or not weighed)
            raise fault(
                Message(
                    "{setting} names {name!r}, but the variables that it can name are: {names}",
                    setting=setting,
                    name=written,
                    names=fitting[:300] or "-",
                )
            )
        return found.name

    stages = tuple(named("stages", stage, weighed=index == 0) for index, stage in enumerate(described.stages))
    residual = named("residual", described.residual, weighed=True) if described.residual else None
    if stages and (len({*stages, residual}) <= max(len(stages), 2) or not residual):
        raise fault(Message("a forecast takes two to four different stages, and a residual"))
    first = next((one for one in variables if one.unit == "t"), variables[0])
    points = described.reference_points
    corners = described.harvest_rule.corners
    outliers = {written: _tow(written, tows) for written in described.outliers}
    if not one_of_several and (strays := [written for written, tow in outliers.items() if tow is None]):
        raise fault(Message("the outlier {tow!r} is no tow of this survey, written YEAR:TOW", tow=strays[0]))
    return Stock(
        name=name,
        variables=tuple(variables),
        fishable=named("fishable", described.fishable, weighed=False) if described.fishable else first.name,
        residual=residual,
        stages=stages,
        reference_points=ReferencePoints(points.removal_rate, points.limit_t, points.upper_t),
        harvest_rule=HarvestRule(corners) if corners else None,
        series_start=described.series_start,
        outliers=tuple(filter(None, outliers.values())),
        lag_km=described.lag_km or lag_km,
        vessel_changes=tuple(sorted(set(described.vessel_changes))),
    )


def lag_from_data(area_km2: float, tows_a_year: float) -> float:
    """The standard 25 lags reach a third of the way across the study area, within 4 to 12 station spacings."""
    spacing = math.sqrt(area_km2 / tows_a_year)
    reach = min(max(math.sqrt(area_km2) / 3, _REACH_IN_SPACINGS[0] * spacing), _REACH_IN_SPACINGS[1] * spacing)
    return float(f"{reach / _LAGS:.1g}")


def _tow(written: str, tows: Mapping[int, Tows]) -> TowKey | None:
    year, _, tow_id = written.partition(":")
    is_known = year.isdecimal() and int(year) in tows and tow_id in tows[int(year)].ids
    return TowKey(int(year), tow_id) if is_known else None
