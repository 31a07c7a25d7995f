"""The index from two surveys whose vessels changed."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from app.pages.models.parts import Maps, Shown, fill_maps, fill_model, maps_panel, model_view, waiting
from app.panels.dashboard import Dashboard, Frame
from app.panels.given_files import given_file
from components.models import two_survey as shown
from components.models import two_survey_checks as checks
from components.models.controls import labelled, span_boxes, table_choice
from components.widgets.choices import segments
from components.widgets.panel import notes
from services.catalogue.model_tables import second_survey_of, stored_tables
from services.catalogue.uploads import Upload
from services.data.survey import Survey
from services.engines.errors import NeedsTableError
from services.engines.message import Message
from services.language import tr
from services.models.two_survey.checks import CheckedIndex, checked_index
from services.models.two_survey.index import two_survey_key
from services.runtime.jobs import Pending
from services.scenario.analysis import Analysis
from services.scenario.page_state import Link

TITLE = Message("Two-survey index")
PLACE = 2


def layout(frame: Frame) -> list[Any]:
    maps = maps_panel(
        "two-survey",
        frame.survey,
        tr(
            "Each stratum has a density of its own each year. One with a dashed red edge had no tow, and counts as "
            "empty."
        ),
        tr("Purple tows caught less than fitted, and orange ones more. Those of the second survey have a dark ring."),
    )
    return model_view("two-survey", _controls(frame.survey, stored_tables("second_survey").listed(), frame.scope), maps)


def register(dashboard: Dashboard) -> None:
    fill_model(dashboard, "two-survey", show)
    fill_maps(dashboard, "two-survey", maps_of)


def show(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> Shown:
    if isinstance(checked := _checked(dashboard, analysis, scenario), Pending):
        return waiting(tr("What do two surveys say together?"), checked)
    survey = analysis.survey
    fit = checked.fit
    rest = [
        *shown.catchabilities(survey, fit),
        *checks.fit_checks(survey, checked),
        *checks.time_of_day(survey, checked),
        *checks.large_share(survey, checked),
        shown.index_table(survey, fit),
    ]
    return [
        shown.two_survey_sentence(fit),
        shown.two_survey_basis(fit),
        notes(fit.warnings),
        shown.index_chart(survey, fit),
        rest,
    ]


def maps_of(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> Maps | Pending:
    if isinstance(checked := _checked(dashboard, analysis, scenario), Pending):
        return checked
    return list(checked.fit.index), partial(shown.two_survey_maps, analysis.survey, checked.fit)


def _checked(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> CheckedIndex | Pending:
    if not (second := second_survey_of(analysis.survey, scenario.second_survey, given_file("second_survey"))):
        raise NeedsTableError(
            Message(
                "This index takes a second survey of the same waters. Add a CSV above, with one row a set and the "
                "columns {columns}.",
                columns="year, start, vessel, stratum, longitude, latitude, catch_kg, catch_n",
            )
        )
    key = two_survey_key(analysis.survey, second, scenario, "checked two-survey")
    return dashboard.jobs.result(
        key, partial(checked_index, analysis.survey, second, scenario), stopped=scenario.stopped
    )


def _controls(survey: Survey, stored: Sequence[Upload], scope: str) -> list[Any]:
    kinds = {"common": tr("One"), "by-survey": tr("One a survey")}
    own = tr("Simulated") if survey.is_demonstration else tr("None")
    return [
        table_choice("second_survey", tr("Second survey"), own, stored, scope),
        *span_boxes(scope),
        labelled(tr("Dispersion"), segments("dispersion", tr("Dispersion"), kinds, "common", scope)),
    ]
