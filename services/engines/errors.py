"""The errors that a user can act on."""

from collections.abc import Collection


class OpilioError(ValueError):
    """Bad input. The message is one line, fit to show as it is."""


class NoEstimateError(OpilioError):
    """The question is sound, but the data cannot answer it."""


def require_choice(name: str, value: object, choices: Collection[object]) -> None:
    if value not in choices:
        raise OpilioError(f"Unknown {name} {value!r}. Choose from: {', '.join(map(str, choices))}.")
