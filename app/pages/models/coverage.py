"""The index that allows for uneven coverage."""

from functools import partial
from typing import Any

from app.pages.models.parts import Maps, Shown, fill_maps, fill_model, maps_panel, model_view, waiting
from app.panels.dashboard import Dashboard, Frame
from components.models import coverage as shown
from components.models.controls import labelled, span_boxes
from components.widgets.choices import number_box
from components.widgets.panel import notes
from services.engines.message import Message
from services.language import tr
from services.models.coverage.index import CoverageIndex, compare_strata, coverage_key, kriged_beside
from services.runtime.jobs import Pending
from services.scenario.analysis import Analysis
from services.scenario.page_state import Link

TITLE = Message("Coverage index")
PLACE = 1


def layout(frame: Frame) -> list[Any]:
    maps = maps_panel(
        "coverage",
        frame.survey,
        tr("Strata group cells of like position and depth. Those with a dashed red edge had no tow that year."),
        tr(
            "Purple tows caught less than fitted, and orange ones more. Patches of one colour would mean that the "
            "strata miss something."
        ),
    )
    return model_view("coverage", _controls(frame.scope), maps)


def register(dashboard: Dashboard) -> None:
    fill_model(dashboard, "coverage", show)
    fill_maps(dashboard, "coverage", maps_of)


def show(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> Shown:
    if isinstance(indices := _indices(dashboard, analysis, scenario), Pending):
        return waiting(tr("How large was the stock when the survey covered less of it?"), indices)
    survey = analysis.survey
    kriged = kriged_beside(analysis, indices[0])
    return [
        shown.coverage_sentence(indices[0]),
        shown.coverage_basis(indices, kriged),
        notes(indices[0].warnings),
        shown.index_chart(survey, indices, kriged),
        shown.coverage_details(survey, indices[0]),
    ]


def maps_of(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> Maps | Pending:
    if isinstance(indices := _indices(dashboard, analysis, scenario), Pending):
        return indices
    return list(indices[0].total), partial(shown.coverage_maps, analysis.survey, indices[0])


def _indices(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> list[CoverageIndex] | Pending:
    key = coverage_key(analysis.survey, scenario, "compared strata")
    return dashboard.jobs.result(key, partial(compare_strata, analysis.survey, scenario), stopped=scenario.stopped)


def _controls(scope: str) -> list[Any]:
    return [
        *span_boxes(scope),
        labelled(tr("Strata"), number_box("strata", tr("Strata"), None, scope, placeholder=tr("auto"))),
    ]
