"""The design-based index, which is what most agencies publish."""

from typing import Any

from app.pages.models.parts import Shown, fill_model, model_view
from app.panels.dashboard import Dashboard, Frame
from components.models import stratified as shown
from components.widgets.choices import variable_menu
from components.widgets.panel import folded_notes, notes
from services.data.survey import TOTAL
from services.engines.message import Message
from services.estimation.biomass import assess_series
from services.language import say
from services.models.stratified import stratified_index
from services.scenario.analysis import Analysis
from services.scenario.scenario import Scenario

TITLE = Message("Stratified index")
PLACE = 5


def layout(frame: Frame) -> list[Any]:
    return model_view("stratified", [variable_menu(frame.survey.stock, frame.scope)])


def register(dashboard: Dashboard) -> None:
    fill_model(dashboard, "stratified", show)


def show(dashboard: Dashboard, analysis: Analysis, scenario: Scenario) -> Shown:
    index = stratified_index(analysis)
    assessments = assess_series(analysis)
    kriged = {year: assessment.total for year, assessment in assessments.items()}
    year = analysis.year if analysis.year in index.years else max(index.years)
    in_sight = index.cautions[year]
    of_kriging = [said for one in assessments.values() for said in one.areas[TOTAL].cautions]
    others = [said for said in dict.fromkeys([*index.warnings, *of_kriging]) if said not in in_sight]
    return [
        shown.stratified_sentence(analysis, index, year),
        say(index.basis),
        [*notes(in_sight), *folded_notes(others)],
        shown.stratified_chart(analysis, index, kriged),
        shown.stratified_tables(analysis, index, kriged, year),
    ]
