"""Bytes as text, and headers as names that ignore case, accents and spacing."""

import codecs
import re
import unicodedata

from services.engines.errors import OpilioError
from services.engines.message import Message

_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)


def decode(content: bytes) -> str:
    """UTF-16 with or without its mark, UTF-8, or else Windows-1252. Lines end in a line feed."""
    encoding = next((name for marks, name in _MARKS if content.startswith(marks)), None)
    even, odd = (content[start:200:2].count(0) for start in (0, 1))
    if not encoding and max(even, odd) > min(len(content), 200) / 4 and min(even, odd) <= 2:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        text = content.decode(encoding, errors="replace") if encoding else content.decode()
    except UnicodeDecodeError:
        text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    return re.sub(r"\r+\n|\r", "\n", text) if "\r\r\n" in text else text.replace("\r\n", "\n").replace("\r", "\n")


def plain_text(name: str, content: bytes) -> str:
    text = decode(content)
    if "\0" in text:
        raise OpilioError(Message("{name} is not plain text. Save it as CSV, in UTF-8.", name=name))
    if not text.strip():
        raise OpilioError(Message("{name} is empty.", name=name))
    return text


def words_of(header: str) -> list[str]:
    """In lower case and without accents, so that "Aire balayée (m²)" gives aire, balayee, m2."""
    plain = "".join(letter for letter in unicodedata.normalize("NFKD", header) if not unicodedata.combining(letter))
    return re.findall(r"[^\W_]+", plain.lower())


def key_of(header: str) -> str:
    return "".join(words_of(header))
