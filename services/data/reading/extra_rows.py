"""Rows of a table that hold no data: totals, notes, and the header again."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from services.data.reading.grids import Header
from services.engines.numerics.arrays import Flags

_SUMMARY = re.compile(
    r"\W*((grand|sub|sous)\W?)?(totals?|totaux|totale|sum|somme|mean|average|moyenne)\b|#\s|.*\btotal$", re.IGNORECASE
)


def extra_rows(cells: pd.DataFrame, header: Header, spared: set[int], *, keep_lone_texts: bool = False) -> Flags:
    """Rows that open with a word such as "Total", repeat the header, or hold one text and nothing else."""
    filled = cells.notna().to_numpy()
    opens_at = filled.argmax(axis=1)
    alone = (filled.sum(axis=1) == 1) & (not keep_lone_texts)
    found = np.zeros(len(cells), dtype=bool)
    for place in np.unique(opens_at):
        if cells[place].dtype.kind not in "fi":
            column = cells[place].astype("category")
            holds = partial(
                _holds, [str(text).strip() for text in column.cat.categories.tolist()], column.cat.codes.to_numpy()
            )
            idle = holds(header.names[place].__eq__) | (alone & holds(re.compile(r"[^\W\d]|^$").search))
            sums = (opens_at == place) & (place not in spared) & holds(_SUMMARY.match)
            are_names = sums.sum() > max(3, len(cells) / 10)  # Such as SUM-01, for a summer tow.
            found |= (opens_at == place) & idle | sums & (not are_names)
    return found


def _holds(spellings: list[str], codes: np.ndarray, test: Callable[[str], object]) -> Flags:
    return np.asarray(np.array([*map(bool, map(test, spellings)), False])[codes])
