"""The reader's language: gettext catalogues for words, and each language's own way with numbers."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from string import Formatter
from typing import Any, Literal
from urllib.parse import parse_qs

from services.data.assets import ASSETS
from services.engines.message import Message, written

Language = Literal["en", "fr"]

_NARROW_SPACE = "\N{NARROW NO-BREAK SPACE}"
_FRENCH_NUMBERS = str.maketrans({",": _NARROW_SPACE, ".": ",", "%": f"{_NARROW_SPACE}%"})
_spoken: ContextVar[Language] = ContextVar("language", default="en")


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    token = _spoken.set(language)
    try:
        yield
    finally:
        _spoken.reset(token)


def language_of(query: str) -> Language:
    """Even of a link that is wrong in some other way, so that the reader can be told how."""
    return "fr" if parse_qs(query).get("language", [""])[-1] == "fr" else "en"


def spoken() -> Language:
    return _spoken.get()


def tr(template: str, /, **values: object) -> str:
    """Words of ours, in the language being spoken."""
    return say(Message(template, **values))


def say(text: str) -> str:
    """A message in the language being spoken. Any other text, such as a user's, is left as it is."""
    if not isinstance(text, Message) or spoken() == "en":
        return str(text)
    return _French().format(catalogue(spoken()).get(text.template, text.template), **text.values)


def number(value: float, form: str) -> str:
    """As `format`, in the language being spoken."""
    english = written(value, form)
    return english.translate(_FRENCH_NUMBERS) if spoken() == "fr" else english


@cache
def catalogue(language: Language) -> dict[str, str]:
    if language == "en":
        return {}
    from babel.messages.pofile import read_po

    with (ASSETS / "translations" / f"{language}.po").open("rb") as file:
        return {str(entry.id): str(entry.string) for entry in read_po(file) if entry.id and entry.string}


class _French(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        return format(say(value), format_spec) if isinstance(value, str) else number(value, format_spec)
