"""What was read, and what it makes possible."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from dash import html

from components.widgets.formats import density_unit
from components.widgets.prose import how_to_read
from components.widgets.sheet import Sheet, data_table, figure_cell, file_link
from services.advice.supported_analyses import supported_analyses
from services.data.remarks import READ, Remark, shortened
from services.data.survey import Survey
from services.language import say, tr
from services.output.tables.reading import assumptions, second_looks

_LONGEST_ROWS = 70
_FEW = 14


def supported_list(survey: Survey) -> html.Ul:
    entries = [
        html.Li(
            [
                html.Strong(say(one.name)),
                html.Span(say(one.needs)) if one.needs else html.Span(tr("available"), className="unseen"),
            ],
            className="lacking" if one.needs else "had",
        )
        for one in supported_analyses(survey)
    ]
    return html.Ul(entries, className="abilities")


def account(survey: Survey) -> list[Any]:
    """A long account shows its faults, and folds the rest away."""
    faults = [one for one in survey.remarks if one.action != READ and not one.routine]
    shown: list[Any] = [
        html.P(tr("{year} is missing: {why}.", year=year, why=why), className="note")
        for year, why in survey.missing.items()
    ]
    if len(survey.remarks) <= _FEW:
        shown.append(_table(tr("What was read"), survey.remarks, survey))
    else:
        rest = [one for one in survey.remarks if one.action == READ or one.routine]
        summary = html.Summary(tr("Each file, and the rows that its format leaves out"))
        shown += [
            _table(tr("Faults"), faults, survey) if faults else None,
            html.Details([summary, _table(tr("What was read"), rest, survey)]),
        ]
    files = [file_link("check.csv", tr("Every row, CSV")), file_link("tows.csv", tr("The tows as read, CSV"))]
    return [
        *shown,
        html.Div([how_to_read(tr("Rows are numbered as in a spreadsheet.")), *files], className="table-foot"),
    ]


def closing_lists(survey: Survey) -> html.Div:
    lists = ((tr("What was assumed"), assumptions(survey)), (tr("What deserves a second look"), second_looks(survey)))
    sides = [
        html.Div(
            [html.H2(title, className="titled"), html.Ul([html.Li(say(line)) for line in lines or [tr("Nothing.")]])]
        )
        for title, lines in lists
    ]
    return html.Div(sides, className="pair", id="data-closing")


def variable_sheet(survey: Survey) -> Sheet:
    """Of many species, the most abundant."""
    rows = []
    for variable in survey.stock.variables[:_FEW]:
        values = np.concatenate(
            [tows.with_value(variable.name).densities[variable.name] for tows in survey.tows.values()]
        )
        figures = (
            figure_cell(len(values), ",d"),
            figure_cell((values == 0).mean(), ".0%"),
            figure_cell(values.mean()),
            figure_cell(values.max()),
        )
        rows.append([f"{say(variable.label)}, {density_unit(variable.unit)}", *figures])
    return Sheet(
        tr("Variables"), [tr("Variable"), tr("Tows"), tr("Empty"), tr("Mean"), tr("Largest")], rows, survey.simulated
    )


def _headed(remark: Remark) -> dict[str, Any]:
    """On a phone the table has no header, so these words stand between the count of rows and their numbers."""
    return {"data-heading": (tr("row, number") if len(remark.rows) == 1 else tr("rows, numbers")) + " "}


def _table(title: str, remarks: Sequence[Remark], survey: Survey) -> html.Div:
    rows = [
        [
            one.file_name,
            say(one.action),
            say(one.reason),
            figure_cell(len(one.rows), ",d") if len(one.rows) else "",
            html.Span(shortened(one.spans, _LONGEST_ROWS), **_headed(one)) if len(one.rows) else "",
        ]
        for one in remarks
    ]
    header = [tr("File"), tr("Done"), tr("What, or why"), tr("Count"), tr("Rows")]
    return html.Div(data_table(Sheet(title, header, rows, survey.simulated)), className="account")
