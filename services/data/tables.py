"""Reading delimited text. Whatever is wrong with it is reported by file, row and cause."""

import codecs
import csv
import io
import re
import warnings
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

import numpy as np
import pandas as pd

from services.engines.arrays import Flags, Floats
from services.engines.errors import OpilioError

_MISSING = ["", "NA", "*"]


@dataclass(frozen=True)
class Table:
    """Cells by column. Names are in lower case with dots between words; the index is the row in the file."""

    file_name: str
    cells: pd.DataFrame
    decimal_comma: bool = False

    def __len__(self) -> int:
        return len(self.cells)

    def has(self, *columns: str) -> bool:
        return all(column in self.cells for column in columns)

    def require(self, *columns: str) -> None:
        if absent := [column for column in columns if column not in self.cells]:
            raise OpilioError(f"{self.file_name}, row 1: the header has no column {', '.join(map(repr, absent))}.")

    def where(self, kept: Flags) -> "Table":
        return Table(self.file_name, self.cells[kept], self.decimal_comma)

    def refuse(self, wrong: Flags, column: str, cause: str) -> None:
        """Stop at the first row marked `wrong`, if there is one."""
        if wrong.any():
            self._fail(int(wrong.argmax()), column, cause)

    def text(self, column: str) -> "pd.Series[str]":
        """Trimmed, and empty where missing."""
        cells = self.cells[column].astype("category")
        spellings = np.append(cells.cat.categories.astype(str).str.strip().to_numpy(dtype=object), "")
        spellings[np.isin(spellings, _MISSING)] = ""
        return pd.Series(spellings[cells.cat.codes], index=cells.index, dtype=str)

    def numbers(self, column: str) -> Floats:
        """NaN where a cell, or the whole column, is missing."""
        if column not in self.cells:
            return np.full(len(self), np.nan)
        if self.cells[column].dtype.kind in "fi":
            values = self.cells[column].to_numpy(dtype=float, copy=True)
            self.refuse(np.isinf(values), column, "is not a number")
            return values
        text = self.text(column)
        if self.decimal_comma and text.str.contains(",").any():
            self.refuse(text.str.contains(".", regex=False).to_numpy(), column, "has a point, among decimal commas")
        values = pd.to_numeric(text.str.replace(",", ".") if self.decimal_comma else text, errors="coerce").to_numpy(
            dtype=float, copy=True
        )
        self.refuse(~np.isfinite(values) & (text != "").to_numpy(), column, "is not a number")
        return values

    def _fail(self, position: int, column: str, cause: str) -> NoReturn:
        cell = self.cells[column].iloc[position]
        shown = "" if pd.isna(cell) else f"{cell:.10g}" if isinstance(cell, float) else str(cell)
        raise OpilioError(f"{self.file_name}, row {self.cells.index[position]}: {column} {shown!r} {cause}.")


def read_table(path: Path, columns: Collection[str], *, text_columns: Collection[str] = ()) -> Table:
    """Those of `columns` that the file has. All others, which can name people, are dropped here."""
    text = _decode(path)
    header = text[: text.find("\n")] if "\n" in text else text
    separator = max(",;\t", key=header.count)
    try:
        names = [_tidy(name) for name in next(csv.reader([header.rstrip("\r")], delimiter=separator), [])]
        if twice := sorted({name for name in names if name in columns and names.count(name) > 1}):
            raise OpilioError(f"{path.name}, row 1: the header has the column {twice[0]!r} twice.")
        cells = _parse(text, separator, names, text_columns)
    except pd.errors.ParserWarning as error:
        raise OpilioError(f"{path.name}, row 1: the header must come first, and name every column.") from error
    except (pd.errors.ParserError, pd.errors.EmptyDataError, csv.Error) as error:
        cause = " ".join(str(error).rpartition("C error: ")[2].split()).replace(" line ", " row ")
        raise OpilioError(f"{path.name} cannot be read as a table: {cause.rstrip('.')}.") from error
    cells.index = pd.RangeIndex(2, len(cells) + 2)
    cells = cells[[position for position, name in enumerate(names) if name in columns]].dropna(how="all")
    return Table(path.name, cells.rename(columns=dict(enumerate(names))), decimal_comma=separator != ",")


def _parse(text: str, separator: str, names: list[str], text_columns: Collection[str]) -> pd.DataFrame:
    """Every column is parsed, because only then does pandas notice a row with too many cells."""
    with warnings.catch_warnings(action="error", category=pd.errors.ParserWarning):
        return pd.read_csv(
            io.StringIO(text),
            sep=separator,
            header=0,
            names=range(len(names)),
            index_col=False,
            dtype={position: "category" for position, name in enumerate(names) if name in text_columns},
            na_values=_MISSING,
            keep_default_na=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
        )


def _decode(path: Path) -> str:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise OpilioError(f"{path.name} cannot be read: {error.strerror}.") from error
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = content.decode("utf-16", errors="replace")
    else:
        try:
            text = content.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = content.decode("cp1252", errors="replace")
    if "\0" in text:
        raise OpilioError(f"{path.name} is not plain text. Save it as CSV, in UTF-8.")
    if not text.strip():
        raise OpilioError(f"{path.name} is empty.")
    return text if "\n" in text else text.replace("\r", "\n")


def _tidy(name: str) -> str:
    return re.sub(r"[\s._-]+", ".", name.strip().strip('"').strip().lower())
