"""The controls of a test of harvest rules. assets/scripts/procedures.js reads the form that adds a procedure."""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import html

from components.frame.choice_words import LABELS, PERIOD_NAMES
from components.outlook.controls import corner_boxes
from components.widgets.choices import described, list_edit, menu, number_box, segments, set_button
from components.widgets.sheet import Sheet
from services.data.stock import Stock
from services.evaluation.candidates import standard_set
from services.evaluation.comparison import Comparison
from services.evaluation.reverse import Safest
from services.evaluation.trial import MODEL_NAMES
from services.language import say, tr
from services.scenario.evaluation_choices import ASSUMPTIONS, MOST_PROCEDURES, OBJECTIVES, EvaluationChoices

_STANDARD = EvaluationChoices()


def view_controls(scope: str) -> html.Div:
    models = {str(name): words for name, words in MODEL_NAMES.items()}
    return html.Div(
        [
            segments("period", tr("Years measured"), PERIOD_NAMES, _STANDARD.period, scope),
            _labelled(tr("Operating model"), menu("shown_model", tr("Operating model"), models, "base", scope)),
        ],
        className="boxes",
    )


def objective_boxes(scope: str) -> html.Div:
    boxes = [_box(name, scope) for name in OBJECTIVES]
    return html.Div([html.Strong(tr("Objectives")), *boxes], className="boxes objectives")


def assumption_boxes(stock: Stock, scope: str) -> html.Div:
    names = (*(name for name in ASSUMPTIONS if name not in ("years", "operating_model")), "years")
    blank = {"feedback_below_t": tr("the limit")}
    boxes = [_box(name, scope, blank.get(name, "")) for name in names]
    heading = html.P(tr("The data do not give these sizes. They are assumptions, and yours to change."))
    return html.Div([heading, *boxes], className="assumptions")


def own_rule_boxes(stock: Stock, scope: str) -> html.Details:
    return html.Details([html.Summary(tr("Or type the corners")), corner_boxes("own_rule", stock, scope)])


def procedure_form() -> html.Details:
    kinds = {
        "rate": tr("Fixed rate, %"),
        "catch": tr("Fixed catch, t"),
        "rule": tr("Harvest rule"),
        "own": tr("Your rule"),
        "none": tr("No fishing"),
    }
    labels = {"amount": tr("Rate or catch"), "cap": tr("Cap on change, %"), "floor": tr("Floor, t"), "name": tr("Name")}
    kind = html.Select([html.Option(words, value=value) for value, words in kinds.items()], name="kind")
    boxes = [
        html.Label(
            [label, dmc.TextInput(name=name, size="xs", inputProps={"maxLength": 60}, **described(label))],
            className=name,
        )
        for name, label in labels.items()
    ]
    parts = [
        html.Label([tr("Procedure"), kind]),
        *boxes,
        html.Button(tr("Add"), type="submit", className="preset"),
        set_button(tr("Back to the standard set"), dict.fromkeys(("procedure", "own_rule", "chosen")), "link"),
        html.Span(className="refusal", role="alert"),
    ]
    return html.Details([html.Summary(tr("Add a procedure")), html.Form(parts, className="procedure-form")])


def holding_the_list(table: html.Div, comparison: Comparison) -> html.Div:
    """The standard procedures depend on the stock, so the form learns them from here."""
    marks: dict[str, Any] = {
        "data-procedures": json.dumps({"standard": standard_set(comparison.trial.advice), "most": MOST_PROCEDURES})
    }
    return html.Div(table, **marks)


def with_row_buttons(sheet: Sheet, comparison: Comparison) -> Sheet:
    """A procedure's name puts it in focus. A yardstick that the user did not list has no buttons."""
    rows = []
    for one, (name, *cells) in zip(comparison.candidates, sheet.rows, strict=True):
        if one.text not in comparison.listed:
            rows.append([html.Span(name, className="yardstick"), *cells, ""])
            continue
        removes: dict[str, Any] = {"data-remove-procedure": one.text} | described(
            tr("Remove {name}", name=say(one.name))
        )
        remove = html.Button("×", className="remove", **removes)
        pressed: dict[str, Any] = {"aria-pressed": str(one is comparison.chosen).lower()}
        choose = html.Button(name, className="procedure", **_setting({"chosen": one.text}), **pressed)
        rows.append([choose, *cells, html.Span(remove, className="actions")])
    return _with_actions(sheet, rows)


def with_model_switches(sheet: Sheet, comparison: Comparison) -> Sheet:
    """The last one in use cannot be switched off."""
    used = set(comparison.choices.operating_model)
    rows = []
    for model, (name, *cells) in zip(comparison.trial.assumed, sheet.rows, strict=True):
        toggles = list_edit("operating_model", "toggle", model, list(MODEL_NAMES))
        ticked: dict[str, Any] = {"aria-checked": str(model in used).lower()}
        rows.append([html.Button(name, role="checkbox", disabled=used == {model}, **ticked, **toggles), *cells])
    return replace(sheet, rows=rows)


def with_add_buttons(sheet: Sheet, safest: Sequence[Safest], comparison: Comparison) -> Sheet:
    rows = []
    for one, row in zip(safest, sheet.rows, strict=True):
        text = one.candidate.text
        room = text not in comparison.listed and len(comparison.listed) < MOST_PROCEDURES
        adds: dict[str, Any] = {"data-add-procedure": text}
        add = html.Button(tr("Add to the table"), className="preset try", **adds)
        rows.append([*row, html.Span(add, className="actions") if room else ""])
    return _with_actions(sheet, rows)


def _with_actions(sheet: Sheet, rows: list[list[Any]]) -> Sheet:
    return replace(sheet, header=[*sheet.header, html.Span(tr("Actions"), className="unseen actions")], rows=rows)


def _setting(changes: dict[str, object]) -> dict[str, Any]:
    return {"data-set": json.dumps(changes)}


def _box(name: str, scope: str, blank: str = "") -> html.Label:
    label = say(LABELS[name])
    return _labelled(label, number_box(name, label, getattr(_STANDARD, name), scope, placeholder=blank))


def _labelled(label: str, control: Any) -> html.Label:
    return html.Label([label, control])
