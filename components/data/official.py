"""DFO's official series on the Data page, and the two ways to add a year to it."""

from typing import Any

from dash import html

from components.data.controls import number_box, outcome, sent_with
from components.data.shelf import drop_zone
from components.stock.series import year_name
from components.widgets.choices import described
from components.widgets.prose import how_to_read
from components.widgets.sheet import Sheet, figure_cell, file_link
from services.catalogue.added_years import as_opened
from services.data.published.official import ERROR_LABELS, GROUPS, LABELS, TOTAL_LABELS, OfficialSeries
from services.data.published.surprises import Surprise, surprises_in
from services.estimation.series import ADDED
from services.language import say, tr

_ADDRESS = "/official-years"


def official_sheet(series: OfficialSeries) -> Sheet:
    """The latest year first."""
    added = dict.fromkeys(series.added, ADDED)
    rows = [
        [
            year_name(year, added),
            *(figure_cell(figures.get(column), ",.0f" if column.endswith("_t") else ",.1f") for column in TOTAL_LABELS),
        ]
        for year, figures in reversed(series.figures.items())
    ]
    return Sheet(tr("DFO's official series, as published"), [tr("Survey year"), *map(say, TOTAL_LABELS.values())], rows)


def year_form(series: OfficialSeries) -> html.Form:
    latest = series.years[-1]
    offered = sorted({latest + 1, latest, latest - 1, *series.added}, reverse=True)
    years = [html.Option(str(year), value=str(year)) for year in offered]
    rows = [html.Span(tr("Survey year")), html.Select(years, name="year", **described(tr("Year to add")))]
    grid = [html.Div(rows, className="figure-row form-row"), *(_figure_row(*columns) for columns in GROUPS)]
    hint = tr(
        "A new year needs its biomass and interval; give the rest as it is published. Landings are those of the season "
        "before that survey. Choose an earlier year to complete it: a blank leaves what is there."
    )
    add = html.Button(tr("Add this year"), type="submit", className="primary")
    marks: dict[str, Any] = {"data-send": _ADDRESS, **sent_with(opened=as_opened(series))}
    parts = [*grid, how_to_read(hint), html.Div([add, outcome()], className="toolbar")]
    return html.Form(parts, className="survey-form year-form request", **marks)


def year_file(series: OfficialSeries) -> html.Div:
    hint = tr("One row a year, with the columns of the series' own file.")
    columns = html.Div(file_link("official-series.csv", tr("The series with its errors, CSV")), className="table-foot")
    return html.Div([drop_zone(_ADDRESS, tr("Or drop a CSV file here"), hint, opened=as_opened(series)), columns])


def added_list(series: OfficialSeries) -> html.Ul:
    def entry(year: int) -> html.Li:
        marks: dict[str, Any] = {"data-remove-year": year, **described(tr("Remove {name}", name=year))}
        confirmed = [say(LABELS[column]) for column in LABELS if column in series.confirmed.get(year, ())]
        vouched = tr("Unusual, and confirmed by a user: {names}.", names="; ".join(confirmed))
        parts = [
            html.Span(year_name(year, {year: ADDED}), className="name"),
            html.Button(tr("Remove"), className="link", **marks),
            html.Span(vouched, className="about") if confirmed else None,
            outcome(),
        ]
        return html.Li(parts, className="request", **sent_with(opened=as_opened(series)))

    return html.Ul([entry(year) for year in sorted(series.added, reverse=True)], className="uploads")


def unconfirmed_notes(series: OfficialSeries) -> list[html.Div]:
    """A caution for each stored figure that is unlike the other years', and that nobody has confirmed."""

    def note(one: Surprise) -> html.Div:
        marks: dict[str, Any] = {"data-confirm-figure": True}
        said = tr("Correct it in the form, remove the year, or confirm it.")
        button = html.Button(tr("It is as published"), className="link", **marks)
        words = html.P([say(one.sentence), " ", said, " ", button], className="note")
        return html.Div([words, outcome()], className="request", **sent_with(confirmed=one.token))

    return [note(one) for one in surprises_in(series)]


def _figure_row(total: str, *errors: str) -> html.Div:
    """Each box has its caption above it, so that it can still be read when the box is narrow or filled."""
    unit = "t" if total.endswith("_t") else "millions"
    captions = {total: tr("Total"), **{column: say(ERROR_LABELS[column]) for column in errors}}
    boxes = [
        html.Label([html.Span(caption), number_box(column, say(LABELS[column]), unit)], className="captioned")
        for column, caption in captions.items()
    ]
    return html.Div([html.Span(say(TOTAL_LABELS[total])), *boxes], className="figure-row form-row")
