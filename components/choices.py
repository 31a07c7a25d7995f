"""Controls that stand for one choice in the scenario. assets/scripts/choices.js keeps them and the URL in step."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc

from services.data.stock import Stock


def choice_id(name: str, default: object, scope: str, *, prop: str = "value") -> dict[str, str]:
    """`scope` tells a control from its namesake on another page or survey, which starts afresh."""
    return {"choice": name, "prop": prop, "default": str(default), "scope": scope}


def described(label: str) -> dict[str, Any]:
    return {"aria-label": label}


def segments(name: str, label: str, options: Mapping[str, str], default: object, scope: str) -> dmc.SegmentedControl:
    return dmc.SegmentedControl(
        id=choice_id(name, default, scope),
        data=_entries(options),
        value=str(default),
        size="xs",
        transitionDuration=0,
        className=f"choice-{name}",
        **described(label),
    )


def menu(name: str, label: str, options: Mapping[str, str], default: object, scope: str) -> dmc.Select:
    return dmc.Select(
        id=choice_id(name, default, scope),
        data=_entries(options),
        value=str(default),
        allowDeselect=False,
        withCheckIcon=False,
        maxDropdownHeight=420,
        comboboxProps={"zIndex": 2000, "width": "max-content", "position": "bottom-start"},
        size="xs",
        className=f"choice-{name}",
        **described(label),
    )


def switch(name: str, label: str, scope: str) -> dmc.Switch:
    return dmc.Switch(
        id=choice_id(name, "false", scope, prop="checked"), label=label, checked=False, className=f"choice-{name}"
    )


def variable_menu(stock: Stock, scope: str) -> dmc.Select:
    return menu(
        "variable", "Variable", {variable.name: variable.label for variable in stock.variables}, stock.fishable, scope
    )


def _entries(options: Mapping[str, str]) -> list[Any]:
    return [{"value": value, "label": text} for value, text in options.items()]
