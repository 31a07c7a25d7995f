"""Words for the user that can still be put into another language after they are made, or cached."""

from collections.abc import Iterable
from functools import partial
from string import Formatter
from typing import Any, Self


def half_up(value: Any) -> Any:
    """A hair further from zero, so that a half is rounded up as a reader, a spreadsheet and the browser round it."""
    return value * (1 + 1e-13)


def written(value: object, form: str) -> str:
    """As `format`, which by itself rounds 52.5% to 52%."""
    return format(half_up(value) if isinstance(value, float) and form.endswith(("f", "%")) else value, form)


class _English(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        return written(value, format_spec)


class Message(str):
    """The English text, which remembers its template and the values in it. Values may be messages too."""

    template: str
    values: dict[str, object]

    def __new__(cls, template: str, /, **values: object) -> Self:
        message = super().__new__(cls, _English().vformat(template, (), values) if values else template.format())
        message.template = template
        message.values = values
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Message, self.template, **self.values), ()


def joined(parts: Iterable[object], separator: str = ", ") -> Message:
    named = {f"part{index}": part for index, part in enumerate(parts)}
    template = separator.join(f"{{{name}}}" for name in named)
    return Message(template, **named)
