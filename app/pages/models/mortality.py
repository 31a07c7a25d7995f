"""Natural mortality."""

from functools import partial
from typing import Any

from app.pages.models.parts import Shown, fill_model, forecast_beside, model_view, waiting
from app.panels.dashboard import Dashboard, Frame
from components.models import mortality as shown
from components.models.controls import labelled
from components.widgets.choices import segments
from components.widgets.panel import notes
from services.data.survey import Survey
from services.engines.message import Message
from services.language import tr
from services.models.mortality.estimates import mortality, mortality_key, scenario_of_mortality
from services.runtime.jobs import Pending
from services.scenario.analysis import Analysis
from services.scenario.page_state import Link

TITLE = Message("Natural mortality")
PLACE = 3


def layout(frame: Frame) -> list[Any]:
    return model_view("mortality", _controls(frame.survey, frame.scope))


def register(dashboard: Dashboard) -> None:
    fill_model(dashboard, "mortality", show)


def show(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> Shown:
    inputs = scenario.inputs_of_mortality
    published = inputs == "published"
    if scenario.inputs != inputs:
        analysis = dashboard.analysis(scenario_of_mortality(scenario))
    work = partial(mortality, analysis, inputs)
    result = dashboard.jobs.result(mortality_key(analysis, inputs), work, stopped=scenario.stopped, apart=True)
    question = tr("How many die of other causes than fishing?")
    if isinstance(result, Pending):
        return waiting(question, result)
    forecast, cautions = forecast_beside(dashboard, analysis, inputs)
    survival = forecast.fit.survival.recent_survival if forecast and forecast.fit.survival else None
    sources = {"simulated": analysis.survey.simulated and not published, "published": published}
    return [
        shown.mortality_sentence(result),
        shown.mortality_basis(result, published=published),
        notes((*result.warnings, *cautions)),
        shown.estimates_charts(result, survival, **sources),
        shown.mortality_details(result, **sources),
    ]


def _controls(survey: Survey, scope: str) -> list[Any]:
    sources = {"survey": tr("Our kriged series"), "published": tr("The paper's tables")}
    return (
        [labelled(tr("Inputs"), segments("mortality_inputs", tr("Inputs"), sources, "survey", scope))]
        if survey.stock.published
        else []
    )
