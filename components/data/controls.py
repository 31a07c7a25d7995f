"""What the Data page's forms share. assets/scripts/data-forms.js reads these marks."""

import json
from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import html

from components.widgets.choices import described
from services.language import number


def outcome() -> html.Div:
    """The place where a request says how far it is, why it was refused, or what it must ask."""
    return html.Div(className="outcome", role="status")


def sent_with(**fields: str) -> dict[str, Any]:
    """Marks for a request's element, which then sends these fields too."""
    return {"data-fields": json.dumps(fields)} if fields else {}


def number_box(name: str, label: str, unit: str, value: float | None = None) -> dmc.TextInput:
    return dmc.TextInput(
        name=name,
        value="" if value is None else number(value, ".10g"),
        size="xs",
        inputProps={"inputMode": "decimal", "autoComplete": "off", "data-number-in": unit},
        **described(label),
    )


def select(name: str, label: str, options: Mapping[str, str], chosen: str) -> html.Select:
    """The stored answer is always offered, so that saving the form never changes it unasked."""
    offered = options if chosen in options else {chosen: chosen, **options}
    entries = [html.Option(text, value=value, selected=value == chosen) for value, text in offered.items()]
    return html.Select(entries, name=name, **described(label))
