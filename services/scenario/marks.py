"""Marks on the scenario's fields, which tell the browser how to treat each one. `links` gathers them.

A field with no mark bears on every panel, and stays in the link whatever else changes.
"""

from dataclasses import dataclass

MODEL_VIEWS = ("model", "model-map", "variants")


class OnlyFor:
    """The choice bears on these views alone, so no other panel is made again when it changes."""

    def __init__(self, *views: str) -> None:
        self.views = views


class GoesWith:
    """The choice is taken out of the link when any of these others changes."""

    def __init__(self, *choices: str) -> None:
        self.choices = choices


@dataclass(frozen=True)
class Follows:
    """While the link does not have the choice, it is as this other one, and its control shows that."""

    choice: str


@dataclass(frozen=True)
class OfTheStock:
    """The choice suits one stock, and is taken out of the link on going to a survey of another."""
