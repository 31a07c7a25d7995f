"""Controls that stand for one choice in the scenario. assets/scripts/choices.js keeps them and the URL in step."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from services.data.stock import Stock
from services.language import say, tr

_MOST_TO_SCAN = 12


def choice_id(name: str, default: object, scope: str, kind: str = "text") -> dict[str, str]:
    """`scope` tells a control from its namesake on another page or survey, which starts afresh."""
    prop = "checked" if kind == "flag" else "value"
    return {
        "choice": name,
        "kind": kind,
        "prop": prop,
        "default": _written(default),
        "scope": scope,
    }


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
        searchable=name == "variable" and len(options) > _MOST_TO_SCAN,
        limit=200,
        className=f"choice-{name}",
        **described(label),
    )


def switch(name: str, label: str, scope: str, *, default: bool = False) -> dmc.Switch:
    return dmc.Switch(
        id=choice_id(name, str(default).lower(), scope, "flag"),
        label=label,
        checked=default,
        className=f"choice-{name}",
    )


def number_box(
    name: str, label: str, default: float | None, scope: str, *, placeholder: str = "", unit: str = ""
) -> html.Span:
    """A box for a number of the scenario. assets/scripts/number-boxes.js reads it, within its field's limits."""
    kind = "corner" if "." in name else "number"
    marks = {"default": _written(default), "blank": placeholder, "unit": unit}
    return box_place(kind, name, label, f"number-box choice-{name}", key=f"{name} {scope}", **marks)


def box_place(kind: str, name: str, label: str, class_name: str, *, key: str, **marks: str) -> html.Span:
    """Where assets/scripts/boxes.js puts an input. Its `key` keeps Dash from using the place for anything else."""
    data: dict[str, Any] = {f"data-{mark}": value for mark, value in marks.items() if value}
    data |= {"data-box": kind, "data-name": name, "data-label": label}
    return html.Span(id={"box": kind, "key": key}, className=class_name, **data)


def setting(name: str, label: str, control: Any) -> html.Div:
    """A control with its label, and a place for app/panels/settings.py to say why its value is refused."""
    refusal = html.P(id={"refusal": name}, className="refusal", role="alert")
    return html.Div(
        [html.Span(label, className="setting-name") if label else None, control, refusal],
        id={"setting": name},
        className="setting",
    )


def set_button(text: Any, changes: Mapping[str, object], class_name: str = "preset") -> html.Button:
    """Makes these changes to the scenario. None puts a choice back to its default."""
    marks: dict[str, Any] = {"data-set": json.dumps(changes)}
    return html.Button(text, type="button", className=class_name, **marks)


def list_edit(choice: str, edit: str, entry: object, standard: Sequence[str] = ()) -> dict[str, Any]:
    """The marks of a button that does one `edit`, "add" or "toggle", to a list as the link has it when clicked."""
    asked = {"list": {"choice": choice, "standard": standard}, "edit": edit, "entry": str(entry)}
    return {"data-edit": json.dumps(asked)}


def variable_menu(stock: Stock, scope: str) -> dmc.Select:
    return menu(
        "variable",
        tr("Variable"),
        {variable.name: variable.label for variable in stock.variables},
        stock.fishable,
        scope,
    )


def _written(default: object) -> str:
    """As JavaScript would."""
    return "" if default is None else f"{default:.12g}" if isinstance(default, float) else str(default)


def _entries(options: Mapping[str, str]) -> list[Any]:
    return [{"value": value, "label": say(text)} for value, text in options.items()]
