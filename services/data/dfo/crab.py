"""Crab files, `scs.bio.YYYY.csv`: from measured crab to each tow's catch of each variable."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from services.data.dfo.tow_keys import KEY_COLUMNS, tow_keys
from services.data.dfo.tows import TowFile
from services.data.reading.conventions import Conventions
from services.data.reading.folders import File
from services.data.reading.text import words_of
from services.data.remarks import LEFT_OUT, READ, Remark, notes_of
from services.data.tables import Table, read_table
from services.engines.arrays import Flags, Floats
from services.engines.errors import OpilioError
from services.engines.message import Message

_REQUIRED = ("sex", "carapace.width", "chela.height", "shell.condition")
MEASUREMENTS = (*_REQUIRED, "abdomen.width", "gonad.colour", "egg.colour", "eggs.remaining")
COLUMNS = {*KEY_COLUMNS, *MEASUREMENTS}
_MALE, _FEMALE = 1, 2
_SEXES = {"m": _MALE, "male": _MALE, "f": _FEMALE, "female": _FEMALE, "femelle": _FEMALE, "unknown": 0, "inconnu": 0}
_LEGAL_WIDTH_MM = 95
_WIDEST_MM = 250
_LAST_YEAR_OF_THREE_SHELL_CODES = 1991
_MOST_STRAYS = 0.1
_MOST_EMPTY_TOWS, _TOWS_TO_JUDGE_BY = 0.6, 20


@dataclass(frozen=True)
class Catches:
    """For each variable, tonnes or crab in each counted tow."""

    by_variable: dict[str, Floats]
    remarks: tuple[Remark, ...]

    @property
    def notes(self) -> tuple[str, ...]:
        return notes_of(self.remarks)


def read_catches(path: Path | File, year: int, tows: TowFile, conventions: Conventions | None = None) -> Catches:
    table = read_table(path, COLUMNS, text_columns=("date",), conventions=conventions)
    return catches_of_table(table, year, tows, _MOST_STRAYS)


def catches_of_table(table: Table, year: int, tows: TowFile, most_strays: float) -> Catches:
    """A counted tow without crab is a zero. Crab of tows that do not count are dropped."""
    table.require(*_REQUIRED)
    if len(table) == 0:
        raise OpilioError(
            Message("{name} holds no crab. Remove the file if {year} is missing.", name=table.file_name, year=year)
        )
    if blank := [column for column in _REQUIRED if table.cells[column].isna().all()]:
        message = Message(
            "{name} has no value at all in the column {column!r}.", name=table.file_name, column=table.headers[blank[0]]
        )
        raise OpilioError(message)
    keys = tow_keys(table, year)

    # Files that do not belong together would otherwise read as a survey that caught nothing.
    stray = ~np.isin(keys, tows.all_keys)
    if stray.mean() > most_strays:
        cause = Message("is not in the tow file on that date, as with {share:.0%} of the crab", share=stray.mean())
        table.refuse(stray, "tow.number", cause)
    tow_of_crab = pd.Index(tows.keys).get_indexer(pd.Index(keys))
    counted = tow_of_crab >= 0
    table.remark(stray, LEFT_OUT, Message("it matches no tow"))
    table.remark(~stray & ~counted, LEFT_OUT, Message("its tow does not count"), routine=True)
    empty = 1 - len(np.unique(tow_of_crab[counted])) / len(tows.keys)
    if empty > _MOST_EMPTY_TOWS and len(tows.keys) >= _TOWS_TO_JUDGE_BY:
        message = Message(
            "{name} has no crab at all for {share:.0%} of the tows of {year}. Is it cut short?",
            name=table.file_name,
            share=empty,
            year=year,
        )
        raise OpilioError(message)

    amounts = _amounts(table.where(counted), year)
    by_variable = {
        name: np.bincount(tow_of_crab[counted], amount, len(tows.keys)).astype(float)
        for name, amount in amounts.items()
    }
    read = Remark(table.file_name, READ, Message("{count:,} crab of {year}", count=int(counted.sum()), year=year))
    return Catches(by_variable, (read, *table.remarks))


def _sex(crab: Table) -> Floats:
    """By its code, or by its name in either language."""
    spellings, codes = crab.spellings("sex")
    named = np.array([_SEXES.get(next(iter(words_of(text)), ""), np.nan) for text in spellings])[codes]
    rest = np.isnan(named)
    named[rest] = crab.where(rest).numbers("sex")
    return np.asarray(named)


def _amounts(crab: Table, year: int) -> dict[str, Floats]:
    """What each crab adds to each variable."""
    sex, shell, width = _sex(crab), crab.numbers("shell.condition"), _millimetres(crab, "carapace.width")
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
    crab.refuse((size < 0) | (size > _WIDEST_MM), column, Message("is not a crab's size in mm"))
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
