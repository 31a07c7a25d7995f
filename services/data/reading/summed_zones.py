"""Which names in a table of landings are sums of its other zones, whatever they are called."""

import re
from collections.abc import Iterator, Mapping
from itertools import combinations

import numpy as np
import pandas as pd
from shapely.geometry.base import BaseGeometry

_NAMED_AS_A_SUM = re.compile(r"total|totaux|\b(sum|somme|all|toutes|tous|ensemble|combined|overall)\b", re.IGNORECASE)
_MOST_ZONES_TO_COMBINE = 10
_MOST_ZONES_TO_RUN_THROUGH = 40
_YEARS_BEYOND_CHANCE = 3
_LEAST_SHARE_OF_YEARS = 0.6


def summed_zones(landed_t: pd.DataFrame, outlines: Mapping[str, BaseGeometry]) -> dict[str, list[str]]:
    """Return each name that is a sum, with the zones that it adds up. `landed_t` has a row a year and a column a zone.

    A zone of the survey is a sum only of zones that lie within it, since fixed shares of a quota can add up too.
    """
    zones = list(landed_t.columns)
    sums: dict[str, list[str]] = {}
    for name in landed_t.mean().sort_values(kind="stable").index:  # Subtotals first, so that no total counts them.
        others = [zone for zone in zones if zone != name and zone not in sums]
        if name in outlines:
            inside = (zone for zone in others if zone in outlines)
            others = [zone for zone in inside if outlines[name].contains(outlines[zone].representative_point())]
        if len(others) < 2:
            continue
        own, theirs = landed_t[name].to_numpy(), landed_t[others].to_numpy()
        for group in _groups(len(others)):
            is_likely = len(group) == len(others) or _NAMED_AS_A_SUM.search(name)
            if _adds_up(own, theirs[:, group], fewest_years=1 if is_likely else _YEARS_BEYOND_CHANCE):
                sums[name] = [others[place] for place in group]
                break
    return sums


def rounding_t(total_t: np.ndarray, parts: int) -> np.ndarray:
    """The most by which rounding may part a total from the sum of its parts."""
    return np.asarray(np.clip(0.5 * (parts + 1), 0.001 * total_t, 0.01 * total_t))


def _groups(count: int) -> Iterator[list[int]]:
    """Yield the places of all the zones, and then of smaller groups: any, or among many zones only neighbours."""
    yield list(range(count))
    for size in range(count - 1, 1, -1) if count <= _MOST_ZONES_TO_RUN_THROUGH else ():
        if count <= _MOST_ZONES_TO_COMBINE:
            yield from map(list, combinations(range(count), size))
        else:
            yield from (list(range(start, start + size)) for start in range(count - size + 1))


def _adds_up(own_t: np.ndarray, parts_t: np.ndarray, *, fewest_years: int) -> bool:
    """Say whether it does in most years. A year shows nothing if one part is nearly all of it."""
    added_t, slack_t = np.nansum(parts_t, axis=1), rounding_t(own_t, parts_t.shape[1])
    telling = (own_t > 0) & (added_t - np.nan_to_num(parts_t).max(axis=1) > 2 * slack_t)
    agrees = telling & (abs(own_t - added_t) <= slack_t)
    return bool(agrees.sum() >= max(fewest_years, _LEAST_SHARE_OF_YEARS * telling.sum()))
