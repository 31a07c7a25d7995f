"""The form that says what an uploaded survey's columns hold, how to read them, and its reference points."""

from collections.abc import Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from components.data.controls import number_box, outcome, select, sent_with
from components.data.meanings import meanings_for
from components.widgets.choices import described
from components.widgets.prose import how_to_read
from services.catalogue.survey_form import LABELS, Column, Form
from services.data.stock import Variable
from services.language import say, tr


def survey_form(
    upload_id: str, form: Form, variables: Sequence[Variable], kinds: Mapping[str, Sequence[str]]
) -> html.Form:
    """`variables` and `kinds` are empty until the survey can be read."""
    marks: dict[str, Any] = {"data-send": f"/surveys/{upload_id}/form", **sent_with(opened=form.as_opened)}
    columns = html.Div([html.H3(tr("Columns")), html.Div(list(map(_column, form.columns)), className="columns")])
    settings = [*(_stock(form, variables) if form.columns else ()), *_reading(form, kinds)]
    return html.Form(
        [
            html.Div([columns if form.columns else None, html.Div(settings)], className="form-sides"),
            html.Div(
                [
                    html.Button(tr("Save, and read again"), type="submit", className="primary"),
                    outcome(),
                ],
                className="toolbar",
            ),
        ],
        className="survey-form request",
        **marks,
    )


def _column(column: Column) -> html.Div:
    name = html.Span(
        [html.Strong(column.header), html.Span(tr("needs a unit"), className="tag") if column.needs_unit else None]
    )
    return html.Div(
        [
            name,
            html.Span(" · ".join(column.examples), className="examples"),
            select(f"column:{column.header}", column.header, meanings_for(column.taken_as), column.taken_as),
        ],
        className="form-row",
    )


def _stock(form: Form, variables: Sequence[Variable]) -> list[Any]:
    boxes = [
        _field(name, number_box(name, say(LABELS[name]), "%" if name == "removal_percent" else "t", value))
        for name, value in form.points.items()
    ]
    names = {"": tr("the first in weight")} | {variable.name: say(variable.label) for variable in variables}
    fished = select("fishable", say(LABELS["fishable"]), names, form.described.fishable or "")
    return [
        html.H3(tr("Reference points")),
        *boxes,
        _field("fishable", fished) if len(variables) > 1 or form.described.fishable else None,
    ]


def _reading(form: Form, kinds: Mapping[str, Sequence[str]]) -> list[Any]:
    choices = {
        "dates": {"day-first": tr("day first"), "month-first": tr("month first"), "year-first": tr("year first")},
        "decimal": {"point": tr("point"), "comma": tr("comma")},
        "positions": {"decimal": tr("decimal degrees"), "degrees.minutes": tr("degrees.minutes")},
        "blank_catch": {"missing": tr("is missing"), "zero": tr("is a zero")},
        "swept_width": {"wings": tr("wings"), "doors": tr("doors")},
        "swept_gaps": {"fill": tr("is filled in"), "leave-out": tr("leaves the haul out")},
        "landings": {"confirmed": tr("are right as given")},
    }
    choices |= {kind: {name: name for name in names} | {"all": tr("all, pooled")} for kind, names in kinds.items()}
    stored = form.answers
    projection = dmc.TextInput(
        name="projection",
        value=stored["projection"],
        placeholder="UTM 31N",
        size="xs",
        **described(say(LABELS["projection"])),
    )
    fields = [
        _field(name, select(name, say(LABELS[name]), {"": tr("as the file shows")} | options, stored[name]))
        for name, options in choices.items()
        if form.columns or name in ("dates", "decimal", "landings")
    ]
    tow_km2 = form.described.reading.standard_tow_km2
    standard_tow = number_box("standard_tow_km2", say(LABELS["standard_tow_km2"]), "km²", tow_km2)
    return [
        html.H3(tr("Where the file is unclear")),
        *fields,
        _field("standard_tow_km2", standard_tow) if form.columns else None,
        _field("projection", projection) if form.columns else None,
        how_to_read(tr("Your answers are kept in the survey's stock.toml.")),
    ]


def _field(name: str, control: Any) -> html.Div:
    return html.Div([html.Span(say(LABELS[name])), control], className="field form-row")
