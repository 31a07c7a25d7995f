"""Data: what was read, what was left out, and how do I load mine?"""

from contextlib import suppress
from typing import Any

from dash import Output, html

from app.panels.dashboard import Dashboard, Frame
from components.data.account import account, closing_lists, supported_list, variable_sheet
from components.data.official import added_list, official_sheet, unconfirmed_notes, year_file, year_form
from components.data.shelf import drop_zone, upload_list
from components.frame.header import fetch_button
from components.map.survey_map import survey_map, tows_content
from components.widgets.choices import set_button
from components.widgets.panel import notes, panel
from components.widgets.prose import how_to_read
from components.widgets.sheet import data_table
from services.catalogue.added_years import official_series
from services.catalogue.surveys import downloaded_folder, uploads
from services.catalogue.uploads import Upload
from services.data.remarks import UNNAMED_SPECIES
from services.data.survey import Survey
from services.engines.errors import OpilioError
from services.engines.message import Message
from services.language import say, tr
from services.output.tables.reading import reading_summary
from services.scenario.analysis import Analysis
from services.scenario.scenario import OFFICIAL, Scenario

TITLE = Message("Data")


def layout(frame: Frame) -> html.Div:
    if frame.official:
        return _official_page()
    survey = frame.survey
    how = how_to_read(
        tr(
            "Each dot is a tow of the chosen year, and the line is the study area. "
            "Check that they lie where you expect."
        )
    )
    main = [
        html.Div(
            [html.H1(say(reading_summary(survey)), id="data-answer"), *notes(survey.cautions)], className="answer"
        ),
        panel("data-map-panel", [survey_map("data-map", survey), how]),
        _outline(frame.name, survey),
        *notes(remark.summary for remark in survey.remarks if remark.reason == UNNAMED_SPECIES),
        data_table(variable_sheet(survey)),
    ]
    supports: list[Any] = [html.H2(tr("What it supports")), supported_list(survey)]
    if survey.stock.published:
        to_series = set_button(tr("See it, or add the next year's figures"), {"survey": OFFICIAL}, "link")
        supports = [html.H2(tr("DFO's official series")), html.P(to_series), *supports]
    below = [
        html.H2(tr("What was read"), className="titled"),
        *account(survey),
        *_form(frame.name, survey),
        closing_lists(survey),
    ]
    return _page(frame.name, survey, main, supports, below)


def _official_page() -> html.Div:
    series = official_series()
    latest = series.years[-1]
    to_advice: dict[str, Any] = {"data-go": "/"}
    answer = [
        html.H1(
            tr("The official series runs from {first} to {last}.", first=series.years[0], last=latest), id="data-answer"
        ),
        html.P(
            tr("R2 to R4 are from a DFO scientist's working series, not a formal publication. The rest is DFO's."),
            className="basis",
        ),
        *unconfirmed_notes(series),
    ]
    main = [html.Div(answer, className="answer"), panel("data-series-panel", html.Div(id="data-series"))]
    aside = [
        html.Button(tr("Advice for {year} →", year=latest + 1), className="primary", **to_advice),
        html.H2(tr("Add a year")),
        year_form(series),
        year_file(series),
        added_list(series) if series.added else None,
    ]
    return html.Div(
        html.Div([html.Div(main), html.Aside(aside)], className="data-sides official"), className="data-page"
    )


def unreadable(name: str, error: OpilioError) -> html.Div:
    """The page of a survey that cannot be read yet."""
    main = [
        html.H1(tr("This survey cannot be read yet."), id="data-answer"),
        html.Div(html.P(say(error.message)), className="failure", role="alert"),
        *_form(name, None),
    ]
    return _page(name, None, main, [], [])


def register(dashboard: Dashboard) -> None:
    dashboard.fill("data-map-panel", [Output({"map": "data-map"}, "data")], show_map)
    dashboard.fill("data-series-panel", [Output("data-series", "children")], show_series)


def show_series(analysis: Analysis, _: Scenario) -> list[Any]:
    return [data_table(official_sheet(analysis.official))]


def show_map(analysis: Analysis, _: Scenario) -> list[Any]:
    return [tows_content(analysis.survey, analysis.year)]


def _page(name: str, survey: Survey | None, main: list[Any], supports: list[Any], below: list[Any]) -> html.Div:
    stored = uploads().listed()
    aside: list[Any] = [
        html.H2(tr("Load a survey")),
        drop_zone(
            "/surveys",
            tr("Drop files here, or choose them"),
            tr(
                "An agency's download, or a table of tows with year, longitude, latitude and catch. Add depths, "
                "zones and landings if you have them, or zip the folder."
            ),
        ),
        None
        if downloaded_folder().is_dir()
        else html.P(
            [fetch_button(), " ", tr("Snow crab since 1988, about 100 MB from GitHub.")], className="how-to-read"
        ),
        upload_list(stored, name) if stored else None,
    ]
    for upload in stored:
        if upload.id == name:
            aside += _files(upload, survey)
    aside += supports
    return html.Div(
        [html.Div([html.Div(main), html.Aside(aside)], className="data-sides"), *below], className="data-page"
    )


def _files(upload: Upload, survey: Survey | None) -> list[Any]:
    # These bring pandas, which other surveys do not need.
    from components.data.files import file_list
    from services.catalogue.uploading import files_of

    listed = None
    with suppress(OpilioError):  # The page says why an archive cannot be opened.
        listed = file_list(upload, files_of(upload), survey.remarks if survey else ())
    more = drop_zone(
        f"/surveys/{upload.id}/files",
        tr("Add files to this survey"),
        tr("A file replaces one of the same name."),
        revision=upload.revision,
    )
    return [html.H2(tr("This survey's files")), listed, more]


def _outline(name: str, survey: Survey) -> html.Form | html.Div | None:
    """Return the choice of outline, for a survey whose study area was drawn from its tows or depths."""
    if not survey.outline:
        return None
    # These bring pandas, which other surveys do not need.
    from components.data.outline import outline_choice
    from services.catalogue.survey_form import outline_as_opened
    from services.data.own.outlining import outlines_on_offer

    if not (areas := outlines_on_offer(survey)):
        return None
    saving = None
    with suppress(OpilioError):  # It is no upload.
        saving = (name, outline_as_opened(uploads().get(name)))
    return outline_choice(survey, survey.outline.tightness, areas, saving)


def _form(name: str, survey: Survey | None) -> list[Any]:
    """For an upload, unless its files are too damaged even to show their columns."""
    with suppress(OpilioError):
        upload = uploads().get(name)
        # These bring pandas, which other surveys do not need.
        from components.data.form import survey_form
        from services.catalogue.survey_form import form_of

        form = survey_form(
            upload.id, form_of(upload), survey.stock.variables if survey else (), survey.kinds if survey else {}
        )
        return [html.H2(tr("Describe it"), className="titled", id="describe"), form]
    return []
