"""Longitudes and latitudes as people write them."""

import re
from math import nan

from services.data.reading.numbers import cleaned

_WRITTEN = re.compile(
    r"(?P<before>[NSEWO])?\s*(?P<sign>[+-])?\s*(?P<degrees>\d{1,3}(?:\.\d+)?)"
    r"(?:(?:\s*(?:°|º|˚|DEG|D|:|-(?=\s*\d))\s*|\s+)(?:(?P<minutes>\d{1,2}(?:\.\d+)?)"
    r"(?:(?:\s*['′\u2019´M:]\s*|\s+)(?:(?P<seconds>\d{1,2}(?:\.\d+)?)\s*(?:\"|″|\u201d|''|′′)?)?)?)?)?"
    r"\s*(?P<after>[NSEWO])?",
    re.ASCII,
)
_PLAIN = re.compile(r"[+-]?[\d.,]*(?:[eE][+-]?\d+)?")


def is_plain_number(cell: str) -> bool:
    return bool(_PLAIN.fullmatch(" ".join(cell.split()).replace("\N{MINUS SIGN}", "-").removeprefix("'")))


def written_degrees(cell: str) -> tuple[float, str]:
    """From such as 47°15.5′N, W 63 30 or -63:30:15, with its hemisphere's letter. NaN if it is none of these."""
    text = " ".join(cell[:60].split())
    found = _WRITTEN.fullmatch(
        (cleaned(text) if is_plain_number(text) else text).upper().replace(",", ".").replace("\N{MINUS SIGN}", "-")
    )
    if not found or (found["before"] and found["after"]):
        return nan, ""
    parts = [found[part] for part in ("degrees", "minutes", "seconds") if found[part]]
    letter = (found["before"] or found["after"] or "").replace("O", "W")  # Ouest.
    contradicts = found["sign"] == "-" and letter in ("N", "E")
    if contradicts or any("." in part for part in parts[:-1]) or any(float(part) > 60 for part in parts[1:]):
        return nan, ""
    size = sum(float(part) / 60**place for place, part in enumerate(parts))
    return (-size if found["sign"] == "-" or letter in ("S", "W") else size), letter
