"""The spatiotemporal mixed model, which most agencies now use."""

from functools import partial
from typing import Any, get_args

from dash import html

from app.pages.models.parts import Maps, Shown, fill_maps, fill_model, maps_panel, model_view, waiting
from app.panels.dashboard import Dashboard, Frame, Unfinished, children_of
from app.security.workload import require_bounded_model
from components.frame.choice_words import LABELS, MODEL_OPTIONS
from components.models import spatiotemporal as shown
from components.models.controls import labelled, span_boxes, table_choice
from components.models.spatiotemporal_maps import model_maps
from components.widgets.choices import menu, number_box, segments, set_button, switch, variable_menu
from components.widgets.panel import folded_notes, notes, panel, progress
from services.advice.quota import takes_quota
from services.catalogue.model_tables import stored_tables
from services.data.survey import TOTAL
from services.engines.message import Message
from services.engines.spatiotemporal.choices import Family
from services.language import say, tr
from services.models.spatiotemporal.index import compare_families
from services.models.spatiotemporal.inputs import ModelInputs, model_inputs
from services.models.spatiotemporal.others import other_series
from services.runtime.jobs import Pending
from services.scenario.analysis import Analysis
from services.scenario.page_state import Link
from services.scenario.scenario import Scenario

TITLE = Message("Spatiotemporal")
PLACE = 6


def layout(frame: Frame) -> list[Any]:
    scope = frame.scope
    layers = [
        segments("model_layer", tr("Map layer"), {"density": tr("Density"), "error": tr("Error")}, "density", scope),
        switch("show_mesh", tr("Mesh"), scope),
    ]
    maps = maps_panel(
        "spatiotemporal",
        frame.survey,
        tr("Darker water holds more, or is less well known, on one scale for all years."),
        tr(
            "Purple tows caught less than fitted, and orange ones more. Patches of one colour would mean that the "
            "fields miss something."
        ),
        heading=[html.H2(tr("Maps and residuals")), html.Div(layers, className="series-controls")],
    )
    families = [
        html.H2(tr("Families"), className="titled"),
        panel("families-panel", html.Div(id="families-table"), polls=True),
    ]
    return model_view("spatiotemporal", _controls(frame), maps, html.Div(families))


def register(dashboard: Dashboard) -> None:
    fill_model(dashboard, "spatiotemporal", show)
    fill_maps(dashboard, "spatiotemporal", maps_of)
    outputs = children_of("families", "table")
    dashboard.fill("families-panel", outputs, partial(show_families, dashboard), store="variants-view", polls=True)


def show(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> Shown:
    inputs = model_inputs(analysis, scenario)
    if isinstance(index := dashboard.spatiotemporal(inputs, stopped=scenario.stopped), Pending):
        return waiting(tr("What does a model of all the years together say?"), index)
    others = other_series(analysis, inputs)
    verdict = index.verdicts[TOTAL][inputs.years[-1]]
    folded = [said for said in (*index.cautions, *index.warnings) if said not in verdict.cautions]
    return [
        shown.index_sentence(inputs, index, others),
        [shown.index_basis(inputs, index), " ", None if verdict.failure else _to_the_quota(analysis, scenario, inputs)],
        [*notes(verdict.cautions), *folded_notes(folded)],
        shown.index_chart(inputs, index, others),
        [
            *shown.zone_charts(inputs, index, others),
            *shown.check_charts(inputs, index),
            shown.index_tables(inputs, index, others),
        ],
    ]


def maps_of(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> Maps | Pending:
    inputs = model_inputs(analysis, scenario)
    if isinstance(index := dashboard.spatiotemporal(inputs, stopped=scenario.stopped), Pending):
        return index
    return inputs.years, partial(model_maps, analysis, scenario, inputs, index)


def show_families(dashboard: Dashboard, analysis: Analysis, scenario: Link) -> Shown:
    if not scenario.variants:
        return [set_button(tr("Fit all four, and compare them by AIC"), {"variants": "true"})]
    inputs = model_inputs(analysis, scenario).of_family(get_args(Family)[-1])  # The largest stands for them all.
    require_bounded_model(inputs)
    found = dashboard.jobs.result(inputs.key("families"), partial(compare_families, inputs), stopped=scenario.stopped)
    return Unfinished([progress(found)]) if isinstance(found, Pending) else [shown.families_table(inputs, found)]


def _to_the_quota(analysis: Analysis, scenario: Link, inputs: ModelInputs) -> html.Button | None:
    """The advice takes the very fit that is shown, so it is for the season after that fit's last year."""
    if not takes_quota(analysis) or scenario.inputs != "survey":
        return None
    first, last = inputs.years[0], inputs.years[-1]
    changes: dict[str, object] = {
        "biomass_from": "spatiotemporal",
        "model_from_year": None if [first] == analysis.series_years[:1] else first,
        "without_year": None,
    }
    if last == analysis.year:
        button = set_button(tr("Use it for the quota →"), changes, "link")
    else:
        button = set_button(tr("Use it for the quota of {year} →", year=last + 1), changes | {"year": last}, "link")
    setattr(button, "data-go", "/")
    return button


def _controls(frame: Frame) -> list[Any]:
    scope = frame.scope
    usual = Scenario()
    labels = {name: say(label) for name, label in LABELS.items()}
    return [
        variable_menu(frame.survey.stock, scope),
        *(
            labelled(labels[name], menu(name, labels[name], options, getattr(usual, name), scope))
            for name, options in MODEL_OPTIONS.items()
        ),
        switch("depth", labels["depth"], scope, default=True) if frame.survey.depths else None,
        switch("anisotropy", labels["anisotropy"], scope),
        *span_boxes(scope),
        labelled(labels["vertices"], number_box("vertices", labels["vertices"], usual.vertices, scope)),
        table_choice("mesh", labels["mesh"], tr("From the tows"), stored_tables("mesh").listed(), scope),
    ]
