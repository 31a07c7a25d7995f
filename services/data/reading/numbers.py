"""Numbers as people write them, with either decimal mark and with marks between thousands."""

import re
from collections.abc import Iterable
from math import nan
from typing import Literal

Mark = Literal["point", "comma"]

NO_VALUE = {
    "",
    "*",
    ".",
    "-",
    "--",
    "?",
    "\N{EN DASH}",
    "\N{EM DASH}",
    "na",
    "n/a",
    "n.a.",
    "#n/a",
    "nan",
    "null",
    "none",
    "nd",
    "n.d.",
    "n/d",
    "s.o.",
    "s/o",
}

_GROUPS = r"[+-]?[1-9]\d{0,2}(?:%s\d{3})+"
_SPACED = re.compile(_GROUPS % "[ '\N{RIGHT SINGLE QUOTATION MARK}]" + r"(?:[.,]\d*)?")
_NUMBER = r"[+-]?(?:\d+D?\d*|D\d+)(?:[eE][+-]?\d+)?|%s(?:D\d*)?"  # D stands for the decimal mark.
_FORMS: dict[Mark, re.Pattern[str]] = {
    "point": re.compile((_NUMBER % (_GROUPS % ",")).replace("D", r"\."), re.ASCII),
    "comma": re.compile((_NUMBER % (_GROUPS % r"\.")).replace("D", ","), re.ASCII),
}
_PLAIN = str.maketrans({"\N{MINUS SIGN}": "-", "\N{EN DASH}": "-"})
_LONGEST = 40


def cleaned(cell: str) -> str:
    """Without the spaces between thousands, or the marks with which spreadsheets keep a cell as text."""
    text = " ".join(cell.translate(_PLAIN).split()).removeprefix("'")
    text = text[2:-1] if text.startswith('="') and text.endswith('"') else text
    return re.sub(r"[^\d.,+-]", "", text) if _SPACED.fullmatch(text) else text


def value_of(text: str, mark: Mark) -> float:
    """NaN if it is no number under that decimal mark."""
    if len(text) > _LONGEST or not _FORMS[mark].fullmatch(text):
        return nan
    return float(text.replace(",", "") if mark == "point" else text.replace(".", "").replace(",", "."))


def marks_shown(texts: Iterable[str]) -> set[Mark]:
    """The decimal marks that some cell can only be read by. "1,234" shows none, and "1,23" a comma."""
    shown: set[Mark] = set()
    for text in texts:
        if "," in text or "." in text:
            possible = [mark for mark in _FORMS if len(text) <= _LONGEST and _FORMS[mark].fullmatch(text)]
            shown.update(possible if len(possible) == 1 else ())
    return shown
