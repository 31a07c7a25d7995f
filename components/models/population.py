"""The instar model: what it finds, and how far that can be trusted."""

from collections.abc import Sequence
from typing import Any

from dash import html

from components.models import population_figures as figures
from components.models.charts import (
    Curve,
    Row,
    in_words,
    interval_cells,
    interval_headings,
    intervals_figure,
    years_figure,
)
from components.models.controls import OPTION_NAMES
from components.outlook.hindcast import horizon_name, scores_sheet
from components.widgets.choices import set_button
from components.widgets.figure import chart, percent_axis
from components.widgets.formats import axis_unit
from components.widgets.panel import notes
from components.widgets.prose import how_to_read, sentence, series_key, strong
from components.widgets.sheet import Number, Sheet, data_table, figure_cell
from components.widgets.theme import INK, SERIES
from services.data.survey import year_spans
from services.engines.estimate import Interval
from services.engines.forecast.posterior import StageSummary
from services.engines.message import Message
from services.forecast.hindcast import score_by_horizon
from services.language import number, say, tr
from services.models.population.fit import Population, Variant
from services.models.population.record import FORECASTER_NAMES, NO_PROJECTION, Record, projection_warnings
from services.models.population.summary import PopulationSummary, instar_name
from services.models.population.tables import densities, mean_widths

_STAGE_NAMES = {
    "immature": Message("Immature"),
    "skip": Message("Skip-moulter"),
    "recruit": Message("New mature"),
    "residual": Message("Older mature"),
}


def population_sentence(result: Population, summary: PopulationSummary) -> list[Any]:
    dying = next(one.value for one in summary.findings if one.name == "mature_mortality")
    shares = {"share": strong(number(dying.estimate, ".0%")), "interval": in_words(dying, ".0%")}
    if result.inputs.sex == "female":
        parts = [tr("In a usual year, {share} of mature females die (95%: {interval}).", **shares)]
    elif "fishery" in result.options:
        parts = [tr("In a usual year, {share} of mature males die of natural causes (95%: {interval}).", **shares)]
    else:
        parts = [tr("In a usual year, {share} of mature males die or are caught (95%: {interval}).", **shares)]
    if effects := summary.vessel_effects:
        parts.append(
            tr(
                "The vessel of {year} catches {ratio} times as much as the one before ({interval}).",
                year=result.inputs.changes[-1],
                ratio=strong(number(effects[-1].value.estimate, ".2f")),
                interval=in_words(effects[-1].value, ".2f"),
            )
        )
    return sentence(*parts)


def population_basis(result: Population) -> str:
    return tr(
        "Instars IV to {last}, fitted to the size frequencies of {years}. Intervals hold only if the model is right.",
        last=instar_name(result.fit.design.instars - 1),
        years=year_spans(result.inputs.surveyed),
    )


def cohort_charts(result: Population, summary: PopulationSummary, *, simulated: bool) -> html.Div:
    cohorts = chart(
        "cohorts",
        tr("Cohorts moving through the instars"),
        tr(
            "Crab that have just moulted, against their instar's usual number. A strong cohort is an orange diagonal. "
            "The youngest of the last years are barely seen yet."
        ),
        figure=figures.cohorts_figure(result, simulated=simulated),
    )
    selectivity = chart(
        "selectivity",
        tr("Selectivity"),
        tr("How likely the trawl is to hold a crab, relative to a large one. The band is a 95% interval."),
        figure=figures.selectivity_figure(result, summary, simulated=simulated),
    )
    return html.Div([cohorts, selectivity], className="pair")


def rate_charts(summary: PopulationSummary, *, simulated: bool) -> html.Div:
    curves = [
        Curve(tr("Instar {name}", name=instar_name(instar)), by_year, colour, 0.12)
        for (instar, by_year), colour in zip(summary.maturing.items(), SERIES, strict=False)
    ]
    charts = [
        chart(
            "maturing",
            tr("Chance of maturing"),
            tr(
                "For a crab of instar {names} that moults, by the year in which it shows. Bands are 95% intervals.",
                names=", ".join(map(instar_name, summary.maturing)),
            ),
            figure=years_figure(curves, tr("Chance"), simulated=simulated, **percent_axis(1, 0.25)),
        )
    ]
    if effects := summary.vessel_effects:
        drawn = intervals_figure(
            [Row(one.label, one.value) for one in effects], tr("Ratio of catches"), simulated=simulated, ratio=True
        )
        how = tr("A new vessel lifts all sizes at once, which a cohort cannot. Bars are 95% intervals.")
        charts.append(chart("vessel-effects", tr("Vessel effects"), how, figure=drawn))
    return html.Div(charts, className="pair spaced")


def projection(
    result: Population,
    summary: PopulationSummary,
    area_km2: float,
    forecast: Sequence[StageSummary],
    *,
    simulated: bool,
) -> list[Any]:
    """`forecast` is the Bayesian one of recruits, in tonnes."""
    heading = html.H2(tr("A second opinion on recruits"), className="titled")
    last = result.inputs.surveyed[-1]
    if result.inputs.sex == "female":
        return [
            heading,
            html.P(
                [
                    tr("The males' model projects recruits of commercial size."),
                    " ",
                    set_button(tr("Fit the males"), {"sex": "male"}, "link"),
                ]
            ),
        ]
    if (recruits := summary.recruits) is None:
        return [heading, html.P(say(NO_PROJECTION))]
    fished = "fishery" in result.options
    projected = recruits.plain if fished else recruits.rescaled
    curves = [
        Curve(
            tr("This model"),
            {year: one.scaled(area_km2).interval for year, one in projected.items()},
            shade=0.15,
        ),
        Curve(
            tr("Forecast"),
            {one.year: Interval(one.mean, one.low, one.high) for one in forecast if one.year >= last},
            SERIES[1],
            0.12,
        ),
        Curve(
            tr("● Found"),
            {year: Interval.exact(area_km2 * found) for year, found in recruits.found.items()},
            INK,
            marker={"color": INK, "size": 6},
        ),
    ]
    how = tr("New mature males of legal width, beside the Bayesian forecast of R1. Bands are 95% intervals.")
    if not fished:
        rescaled = tr(
            "Lacking a fishery, the model's figures are multiplied by {factor:.2f}, its mean shortfall or excess.",
            factor=recruits.factor,
        )
        how = f"{how} {rescaled}"
    title, size = axis_unit("t")
    return [
        heading,
        chart(
            "projection",
            tr("Recruits to the fishery"),
            how,
            figure=years_figure(curves, title, simulated=simulated, size=size),
        ),
    ]


def record_table(record: Record, *, simulated: bool) -> list[Any]:
    scores = {
        f"{say(FORECASTER_NAMES[forecaster])}, {horizon_name(horizon)}": score
        for forecaster, trials in record.items()
        for horizon, score in score_by_horizon(trials).items()
    }
    how = tr(
        "MASE is the mean miss over that of “same as last year”, so under 1 beats it. This model is judged on the "
        "tows' mean, and the stage model on kriged totals, in the same years."
    )
    table = data_table(scores_sheet(scores, simulated=simulated))
    return [*notes(projection_warnings(record)), table, how_to_read(how)]


def frequency_charts(result: Population, *, simulated: bool) -> list[Any]:
    charts = [
        chart(f"sizes-{year}", str(year), size="small", figure=drawn)
        for year, drawn in figures.frequency_figures(result, simulated=simulated).items()
    ]
    return [
        html.H2(tr("Size frequencies"), className="titled"),
        series_key(figures.series_names(result), tr("Thin lines are observed, and thick ones fitted.")),
        html.Div(charts, className="multiples even"),
    ]


def parameter_tables(result: Population, summary: PopulationSummary, *, simulated: bool) -> list[Any]:
    rows = [
        [say(one.label), *interval_cells(one.value), tr("hardly") if one.hardly_determined else tr("yes")]
        for one in summary.findings
    ]
    parameters = Sheet(
        tr("Parameters"), [tr("Parameter"), *interval_headings(tr("Estimate")), tr("Determined")], rows, simulated
    )
    widths = [
        [one.instar, figure_cell(one.immature_mm, ".1f"), figure_cell(one.mature_mm, ".1f")]
        for one in mean_widths(result)
    ]
    instars = Sheet(
        tr("Mean widths"), [tr("Instar"), tr("Immature, mean mm"), tr("Mature, mean mm")], widths, simulated
    )
    how = tr("“Hardly” means that the data left over half of the prior's sd, so that the estimate rests on the prior.")
    sides = [html.Div([data_table(parameters), how_to_read(how)], className="wrapping"), data_table(instars)]
    return [html.H2(tr("Parameters"), className="titled"), html.Div(sides, className="pair")]


def density_table(result: Population, *, simulated: bool) -> html.Details:
    """A row for each year, and a column for each stage of each instar."""
    by_year: dict[int, dict[str, Number]] = {}
    for one in densities(result):
        heading = f"{one.instar} {say(_STAGE_NAMES[one.stage])}"
        by_year.setdefault(one.year, {})[heading] = figure_cell(one.density, ",.0f" if one.density >= 10 else ".1f")
    header = [tr("Year"), *next(iter(by_year.values()))]
    rows = [[str(year), *cells.values()] for year, cells in by_year.items()]
    sheet = Sheet(tr("Crab per km²"), header, rows, simulated)
    how = tr(
        "By instar and stage, as the last vessel would find them with no selectivity. New matures had their last moult "
        "that year, and older ones earlier."
    )
    return html.Details([html.Summary(html.Strong(sheet.title)), data_table(sheet), how_to_read(how)])


def variants_table(variants: Sequence[Variant], *, simulated: bool) -> list[Any]:
    rows = [
        [
            ", ".join(say(OPTION_NAMES[option]) for option in one.options) or tr("None"),
            figure_cell(one.effective_parameters, ".1f"),
            figure_cell(one.behind, ",.1f"),
            tr("yes") if one.converged else tr("no"),
        ]
        for one in variants
    ]
    header = [tr("Switched on"), tr("Effective parameters"), tr("QAIC above the best"), tr("Converged")]
    how = tr(
        "QAIC is the deviance over the full model's dispersion, plus twice the effective parameters. Within 2 of the "
        "best is a tie, and over 10 a clear loss."
    )
    return [
        html.Div(
            [data_table(Sheet(tr("Variants"), header, rows, simulated)), how_to_read(how)], className="wrapping narrow"
        )
    ]
