"""The instar population model."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from dash import html

from app.pages.models.parts import Shown, fill_model, forecast_beside, model_view, waiting
from app.panels.dashboard import Dashboard, Frame, Unfinished, children_of
from app.panels.given_files import given_file
from components.models import population as shown
from components.models.controls import OPTION_NAMES, span_boxes, table_choice
from components.widgets.choices import segments, set_button, switch
from components.widgets.panel import notes, panel, progress
from services.catalogue.model_tables import sizes_of, stored_tables
from services.catalogue.uploads import Upload
from services.data.model_tables.sizes import SizeTable
from services.data.survey import Survey
from services.engines.errors import NeedsTableError
from services.engines.message import Message
from services.language import say, tr
from services.models.population.fit import (
    Population,
    PopulationInputs,
    chosen_options,
    compare_variants,
    population,
    population_inputs,
    population_key,
)
from services.models.population.record import projection_record, record_key
from services.models.population.summary import summarise
from services.runtime.jobs import Pending
from services.scenario.analysis import Analysis
from services.scenario.page_state import Link

TITLE = Message("Population")
PLACE = 4


def layout(frame: Frame) -> list[Any]:
    projection = panel("projection-panel", html.Div(id="projection-chart"), class_name="model-part", polls=True)
    variants = [
        html.H2(tr("Variants"), className="titled"),
        panel("variants-panel", html.Div(id="variants-table"), polls=True),
    ]
    record = panel("projection-record-panel", html.Div(id="projection-record-table"), polls=True)
    controls = _controls(frame.survey, stored_tables("sizes").listed(), frame.scope)
    return model_view(
        "population",
        controls,
        html.Div([projection, record]) if frame.survey.stock.published else None,
        html.Div(variants),
    )


def register(dashboard: Dashboard) -> None:
    fill_model(dashboard, "population", show)
    dashboard.fill(
        "projection-panel",
        children_of("projection", "chart"),
        partial(show_projection, dashboard),
        store="model-view",
        polls=True,
    )
    dashboard.fill(
        "projection-record-panel",
        children_of("projection-record", "table"),
        partial(show_record, dashboard),
        store="variants-view",
        polls=True,
    )
    dashboard.fill(
        "variants-panel",
        children_of("variants", "table"),
        partial(show_variants, dashboard),
        store="variants-view",
        polls=True,
    )


def show(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> Shown:
    if isinstance(result := _fitted(dashboard, analysis, scenario), Pending):
        return waiting(tr("How do crab grow, mature and die?"), result)
    summary = summarise(result)
    simulated = result.inputs.simulated
    return [
        shown.population_sentence(result, summary),
        shown.population_basis(result),
        notes((*result.warnings, *summary.cautions)),
        [shown.cohort_charts(result, summary, simulated=simulated), shown.rate_charts(summary, simulated=simulated)],
        [
            *shown.frequency_charts(result, simulated=simulated),
            *shown.parameter_tables(result, summary, simulated=simulated),
            shown.density_table(result, simulated=simulated),
        ],
    ]


def show_projection(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> Shown:
    if isinstance(result := _fitted(dashboard, analysis, scenario), Pending):
        return Unfinished([None])
    survey = analysis.survey
    last = result.inputs.surveyed[-1]
    forecast, cautions = (
        forecast_beside(dashboard, analysis.in_year(last), "survey") if scenario.sex == "male" else (None, ())
    )
    recruits = forecast.stages[survey.stock.stages[0]] if forecast else []
    simulated = result.inputs.simulated or (survey.simulated and bool(forecast))
    return [
        [*shown.projection(result, summarise(result), survey.area_km2, recruits, simulated=simulated), *notes(cautions)]
    ]


def show_record(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> Shown:
    if scenario.sex != "male":
        return [None]
    if not scenario.record:
        offer = tr("Refit at each past year, and score the projection beside the stage model's. It takes minutes.")
        return [html.P([offer, " ", set_button(tr("Run the track record"), {"record": "true"})])]
    sizes = _sizes(analysis, scenario)
    work = partial(projection_record, analysis, sizes, scenario)
    record = dashboard.jobs.result(record_key(analysis, sizes, scenario), work, stopped=scenario.stopped, apart=True)
    if isinstance(record, Pending):
        return Unfinished([progress(record)])
    return [shown.record_table(record, simulated=sizes.simulated)]


def show_variants(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> Shown:
    if not scenario.variants:
        return [set_button(tr("Compare every combination of the switches"), {"variants": "true"})]
    inputs = _inputs(analysis, scenario)
    variants = dashboard.jobs.result(
        population_key(inputs), partial(compare_variants, inputs), stopped=scenario.stopped, apart=True
    )
    return (
        Unfinished([progress(variants)])
        if isinstance(variants, Pending)
        else [shown.variants_table(variants, simulated=inputs.simulated)]
    )


def _fitted(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> Population | Pending:
    options = chosen_options(inputs := _inputs(analysis, scenario), scenario)
    return dashboard.jobs.result(
        population_key(inputs, options), partial(population, inputs, options), stopped=scenario.stopped, apart=True
    )


def _inputs(analysis: Analysis, scenario: Link) -> PopulationInputs:
    return population_inputs(analysis.survey, _sizes(analysis, scenario), scenario)


def _sizes(analysis: Analysis, scenario: Link) -> SizeTable:
    if not (sizes := sizes_of(analysis.survey, scenario.sizes, given_file("sizes"))):
        raise NeedsTableError(
            Message(
                "This model takes size frequencies, of an animal that grows through instars. Add a CSV above, with "
                "the columns {columns}.",
                columns="sex, year, width_mm, immature, mature",
            )
        )
    return sizes


def _controls(survey: Survey, stored: Sequence[Upload], scope: str) -> list[Any]:
    return [
        segments("sex", tr("Sex"), {"female": tr("Females"), "male": tr("Males")}, "female", scope),
        table_choice("sizes", tr("Sizes"), tr("The survey's") if survey.sizes else tr("None"), stored, scope),
        *span_boxes(scope),
        *(switch(name, say(label), scope, default=True) for name, label in OPTION_NAMES.items()),
    ]
