"""What the browser must know of the scenario's fields, to keep a link in order without asking the server."""

from typing import Any, TypeVar

from services.scenario.advice_choices import MOST_QUOTA_T, QUOTA_CHOICES
from services.scenario.marks import MODEL_VIEWS, Follows, GoesWith, OfTheStock, OnlyFor
from services.scenario.model_choices import ModelChoices
from services.scenario.page_state import Link, PageState
from services.scenario.scenario import METHOD_CHOICES

Mark = TypeVar("Mark")

_BOUNDS = {"minimum": "least", "exclusiveMinimum": "above", "maximum": "most"}
_UNITS = {"t": "t", "percent": "%", "km": "km", "c": "°C", "years": "years"}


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
        "follows": {name: mark.choice for name, mark in _marked(Follows).items()},
        "unsaid": [*QUOTA_CHOICES, *PageState.model_fields, "dark", "room"],  # No banner names these.
        "numbers": number_limits(),
    }


def number_limits() -> dict[str, dict[str, Any]]:
    """What each number's box accepts, for assets/scripts/numbers.js. A choice's name ends in its unit."""
    limits: dict[str, dict[str, Any]] = {
        "corner.0": {"least": 0, "most": MOST_QUOTA_T, "unit": "t"},
        "corner.1": {"least": 0, "most": 100, "unit": "%"},
    }
    for name, field in Link.model_json_schema()["properties"].items():
        schema = field.get("anyOf", [field])[0]
        if schema.get("type") in ("number", "integer"):
            found = {ours: schema[theirs] for theirs, ours in _BOUNDS.items() if theirs in schema}
            unit = "t" if name.startswith("quota") else None if "_per_" in name else _UNITS.get(name.rpartition("_")[2])
            is_year = name.endswith("_year")
            limits[name] = found | {"unit": unit, "whole": schema["type"] == "integer", "grouped": not is_year}
    return limits


def _marked(kind: type[Mark]) -> dict[str, Mark]:
    fields = Link.model_fields.items()
    return {name: mark for name, field in fields for mark in field.metadata if isinstance(mark, kind)}
