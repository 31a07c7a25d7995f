"""Columns that look like catches, and were not read as such."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from services.data.own.columns import CATCH, NO_UNIT, Meaning
from services.data.own.layouts import Layout
from services.data.own.stock_file import StockFile
from services.data.reading.grids import first_rows
from services.data.reading.text import key_of, words_of
from services.engines.message import Message, joined

_OF_A_CATCH = re.compile(
    r"((fe)?male|femelle|adulte?|juvenile|(im)?mature|(sub)?legal|(pre)?recruit|recrue|count|wgt|wt|caught|cpua)s?"
)
_NOT_OF_A_CATCH = re.compile(
    r"log|ln|sd|se|cv|var|mean|avg|prop|pct|percent|ratio|flag|code|id|length|width|size|depth|temp\w*|wind|speed|time"
    r"|minutes?|min|hours?|distance|dir\w*|current|cloud|wave|swell|ice|light|slope|rock|mud|sand|gravel|haul|tow|set"
)
_ROWS_TO_SAMPLE = 500
_FEWEST_VALUES = 8  # Codes and flags have fewer.
_LEAST_ZEROS = 0.1
_MOST_TO_NAME = 8


def other_catches_caution(layout: Layout, described: StockFile, *, by_tow: bool) -> list[str]:
    """Say which columns the totals are of, if others may be the catch that was meant and the user has named none.

    A tow's whole catch can be read only `by_tow`, with a swept area.
    """
    columns = list(zip(layout.header.names, layout.meanings, strict=True))
    used = {name: one for name, one in columns if one and one.role == CATCH and (one.per_area or by_tow)}
    if layout.agency or described.fishable or any(one.rank < 0 for one in used.values()):
        return []
    sample = first_rows(layout.sheet, layout.header, _ROWS_TO_SAMPLE)
    rows = pd.DataFrame([dict(enumerate(row)) for row in sample])  # Rows may differ in length.
    ignored = set(map(key_of, described.ignore))
    others = [
        name
        for place, (name, meaning) in enumerate(columns)
        if name not in used
        and key_of(name) not in {"", *ignored}
        and place in rows
        and _looks_like_a_catch(name, meaning, rows[place], {one.variable for one in used.values()})
    ]
    caution = Message(
        "In {name}, the totals are of {used}. These columns look like catches too, but lack a unit or a swept area "
        "and were passed over: {others}. To use one, say what it holds in the Data page's form or under [columns] in "
        "stock.toml.",
        name=layout.sheet.name,
        used=joined(list(used)[:_MOST_TO_NAME]),
        others=joined(others[:_MOST_TO_NAME]),
    )
    return [caution] if others else []


def _looks_like_a_catch(header: str, meaning: Meaning | None, cells: "pd.Series[str]", read: Collection[str]) -> bool:
    """Judge by its header, or else by its values, which in a catch are skewed and often zero."""
    values = pd.to_numeric(cells.astype(str).str.replace(",", "."), errors="coerce").dropna().to_numpy()
    if not (values > 0).any():
        return False
    if meaning:
        return meaning.role in (CATCH, NO_UNIT) and meaning.variable not in (*read, "swept_area", "landings")
    words = words_of(re.sub("(?<=[a-z])(?=[A-Z])", " ", header))
    if any(map(_NOT_OF_A_CATCH.fullmatch, words)) or (values < 0).any():
        return False
    is_patchy = (values == 0).mean() >= _LEAST_ZEROS and values.std() > values.mean()
    return any(map(_OF_A_CATCH.fullmatch, words)) or bool(is_patchy and len(np.unique(values)) >= _FEWEST_VALUES)
