"""Crab files, `scs.bio.YYYY.csv`: from measured crab to each tow's catch of each variable."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from services.data.dfo.tow_keys import KEY_COLUMNS, tow_keys
from services.data.dfo.tows import TowFile
from services.data.tables import Table, read_table
from services.engines.arrays import Flags, Floats
from services.engines.errors import OpilioError
from services.engines.message import Message

_REQUIRED = ("sex", "carapace.width", "chela.height", "shell.condition")
_COLUMNS = {*KEY_COLUMNS, *_REQUIRED, "abdomen.width", "gonad.colour", "egg.colour", "eggs.remaining"}
_MALE, _FEMALE = 1, 2
_LEGAL_WIDTH_MM = 95
_WIDEST_MM = 250
_LAST_YEAR_OF_THREE_SHELL_CODES = 1991
_MOST_STRAYS = 0.1


@dataclass(frozen=True)
class Catches:
    """For each variable, tonnes or crab in each counted tow."""

    by_variable: dict[str, Floats]
    notes: tuple[str, ...]


def read_catches(path: Path, year: int, tows: TowFile) -> Catches:
    """A counted tow without crab is a zero. Crab of tows that do not count are dropped."""
    table = read_table(path, _COLUMNS, text_columns=("date",))
    table.require(*_REQUIRED)
    if len(table) == 0:
        raise OpilioError(f"{path.name} holds no crab. Remove the file if {year} is missing.")
    keys = tow_keys(table, year)

    # Files that do not belong together would otherwise read as a survey that caught nothing.
    stray = ~np.isin(keys, tows.all_keys)
    if stray.mean() > _MOST_STRAYS:
        table.refuse(
            stray, "tow.number", f"is not in the tow file on that date, as with {stray.mean():.0%} of the crab"
        )
    notes: tuple[str, ...] = ()
    if stray.any():
        count, first_row = int(stray.sum()), int(table.cells.index[stray.argmax()])
        notes = (
            Message(
                "{name}: left out {count:,} crab that match no tow, the first in row {first_row}.",
                name=path.name,
                count=count,
                first_row=first_row,
            ),
        )

    tow_of_crab = pd.Index(tows.keys).get_indexer(pd.Index(keys))
    counted = tow_of_crab >= 0
    amounts = _amounts(table.where(counted), year)
    return Catches(
        {
            name: np.bincount(tow_of_crab[counted], amount, len(tows.keys)).astype(float)
            for name, amount in amounts.items()
        },
        notes,
    )


def _amounts(crab: Table, year: int) -> dict[str, Floats]:
    """What each crab adds to each variable."""
    sex, shell, width = crab.numbers("sex"), crab.numbers("shell.condition"), _millimetres(crab, "carapace.width")
    mature_male, immature_male = _male_maturity(width, _millimetres(crab, "chela.height"))
    commercial = (sex == _MALE) & mature_male & (width >= _LEGAL_WIDTH_MM)
    adolescent = (sex == _MALE) & immature_male
    last_new_shell = 1 if year <= _LAST_YEAR_OF_THREE_SHELL_CODES else 2
    tonnes = np.where(commercial, 0.0002665 * width**3.098 / 1e6, 0)
    return {
        "commercial": tonnes,
        "r1": tonnes * (shell <= last_new_shell),
        "residual": tonnes * (shell > last_new_shell),
        # The paper prints R2 with no upper bound, but its Table 4 follows from this one.
        "r2": 1.0 * (adolescent & (width >= 83) & (width < 98)),
        "r3": 1.0 * (adolescent & (width >= 69) & (width < 83)),
        "r4": 1.0 * (adolescent & (width >= 56) & (width < 69)),
        "commercial_count": 1.0 * commercial,
        "mature_females": 1.0 * ((sex == _FEMALE) & _is_mature_female(crab, width)),
    }


def _millimetres(crab: Table, column: str) -> Floats:
    size = crab.numbers(column)
    crab.refuse((size < 0) | (size > _WIDEST_MM), column, "is not a crab's size in mm")
    return np.where(size > 0, size, np.nan)


def _male_maturity(width: Floats, chela: Floats) -> tuple[Flags, Flags]:
    """Mature, and immature. A middling male without a chela height is neither."""
    score = -0.7889259 * np.log(width) + 0.6144883 * np.log(chela) + 1.7605142
    small, large = width < 40, width > 125
    return large | (~small & (score >= 0)), small | (~large & (score < 0))


def _is_mature_female(crab: Table, width: Floats) -> Flags:
    abdomen = _millimetres(crab, "abdomen.width")
    score = 16.422757 * np.log(width) - 14.756163 * np.log(abdomen) - 14.898721
    has_eggs = (crab.numbers("egg.colour") > 0) | (crab.numbers("eggs.remaining") > 0)
    by_sight = has_eggs & np.isnan(crab.numbers("gonad.colour"))
    return np.where(np.isnan(score), by_sight, score < 0) & ~(width <= 30)
