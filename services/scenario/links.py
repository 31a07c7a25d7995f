"""What the browser must know of the scenario's fields, to keep a link in order without asking the server."""

from typing import Any, TypeVar

from services.scenario.marks import MODEL_VIEWS, GoesWith, OfTheStock, OnlyFor
from services.scenario.model_choices import ModelChoices
from services.scenario.page_state import Link
from services.scenario.scenario import METHOD_CHOICES

Mark = TypeVar("Mark")


def views() -> dict[str, list[str]]:
    """For each view, the choices that it has and "analysis" lacks. A model's choice is for the models' views."""
    only_for: dict[str, tuple[str, ...]] = dict.fromkeys(ModelChoices.model_fields, MODEL_VIEWS)
    only_for |= {name: mark.views for name, mark in _marked(OnlyFor).items()}
    choices: dict[str, list[str]] = {"analysis": []}
    for name, its_views in only_for.items():
        for view in its_views:
            choices.setdefault(f"{view}-view", []).append(name)
    return choices


def link_rules() -> dict[str, Any]:
    """assets/scripts/scenario.js follows these."""
    return {
        "views": views(),
        "goesWith": {name: mark.choices for name, mark in _marked(GoesWith).items()},
        "ofTheStock": list(_marked(OfTheStock)),
        "pinned": ["year", "variable", *METHOD_CHOICES],
    }


def _marked(kind: type[Mark]) -> dict[str, Mark]:
    fields = Link.model_fields.items()
    return {name: mark for name, field in fields for mark in field.metadata if isinstance(mark, kind)}
