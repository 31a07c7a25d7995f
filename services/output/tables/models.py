"""Tables of the indices, of natural mortality and of the population model."""

from pathlib import Path

from services.catalogue.model_tables import second_survey_of, sizes_of
from services.data.published.models import MORTALITY_PAPER
from services.data.survey import TOTAL, Survey
from services.engines.errors import OpilioError, require_choice
from services.engines.estimate import Interval
from services.engines.indices.stratified import LogEstimate
from services.engines.message import Message
from services.engines.population.model import OPTIONS
from services.forecast.hindcast import score_by_horizon
from services.language import say
from services.models.coverage.index import coverage_index
from services.models.mortality.estimates import mortality, scenario_of_mortality
from services.models.population.fit import chosen_options, compare_variants, population, population_inputs
from services.models.population.record import Record, projection_record, projection_warnings
from services.models.population.summary import summarise
from services.models.population.tables import densities, mean_widths
from services.models.spatiotemporal.index import compare_families, spatiotemporal_index
from services.models.spatiotemporal.inputs import model_inputs
from services.models.stratified import stratified_index
from services.models.two_survey.index import two_survey_index
from services.output.tables.table import Row, Table, caution_cell, source_of
from services.runtime.jobs import Report
from services.scenario.analysis import Analysis
from services.scenario.scenario import Scenario

POPULATION_TABLES = ("densities", "parameters", "widths", "variants", "record")


def coverage_table(survey: Survey, scenario: Scenario, report: Report) -> Table:
    result = coverage_index(survey, scenario, report)
    rows = [
        {
            "year": year,
            **_parts(total),
            "unit": result.unit,
            **_parts(result.per_tow[year], "per_tow"),
            "unsampled_share": result.unsampled_share[year],
            "source": source_of(survey),
        }
        for year, total in result.total.items()
    ]
    fit = Message(
        "{count} strata. k is {k:.3f}, and the sd of year × stratum {sd:.3f}.",
        count=result.stratum_count,
        k=result.k,
        sd=result.interaction_sd,
    )
    return Table(rows, (fit, *result.warnings), (fit,))


def stratified_table(analysis: Analysis) -> Table:
    index = stratified_index(analysis)
    rows = [
        {"year": year, "variable": analysis.variable.name, "zone": name, "unit": analysis.variable.unit}
        | {"estimate": total.mean, "se": total.se, "low": total.low, "high": total.high}
        | {
            "tows": found.tows.get(name, sum(found.tows.values())),
            "area_km2": found.areas_km2.get(name, found.area_km2),
        }
        | {"source": source_of(analysis.survey), "caution": caution_cell({TOTAL: index.cautions[year]}, name)}
        for year, found in index.years.items()
        for name, total in ({TOTAL: found.total} | found.strata).items()
    ]
    return Table(rows, (index.basis, *index.warnings), (index.basis,))


def spatiotemporal_table(analysis: Analysis, scenario: Scenario, report: Report) -> Table:
    """With `variants`, the families' comparison in its place."""
    inputs = model_inputs(analysis, scenario)
    source = source_of(analysis.survey)
    if scenario.variants:
        found = compare_families(inputs, report)
        rows: list[Row] = [
            {"family": family, "aic": None if isinstance(aic, str) else aic, "source": source}
            for family, aic in found.items()
        ]
        return Table(rows, tuple(why for why in found.values() if isinstance(why, str)))
    index = spatiotemporal_index(inputs, report)
    rows = []
    for year in index.totals[TOTAL]:
        for area, totals in index.totals.items():
            total = totals[year]
            centre = index.centres.get(year) if area == TOTAL else None
            rows.append(
                {"year": year, "variable": inputs.variable.name, "zone": area, "unit": inputs.variable.unit}
                | {"estimate": total.mean, "se": total.se, "low": total.low, "high": total.high}
                | {"uncorrected": index.uncorrected[area][year], "bridged": year in index.bridged}
                | {"centre_longitude": centre and centre.longitude, "centre_latitude": centre and centre.latitude}
                | {"source": source, "caution": caution_cell(index.cautions_in(year), area)}
            )
    fit = Message(
        "The model converged on {vertices} vertices, with a negative log-likelihood of {value:,.2f} and an AIC of "
        "{aic:,.1f}.",
        vertices=index.vertices,
        value=index.negative_log_likelihood,
        aic=index.aic,
    )
    return Table(rows, (fit, *index.cautions, *index.warnings), (fit,))


def two_survey_table(survey: Survey, scenario: Scenario, path: Path | None, report: Report) -> Table:
    if not (second := second_survey_of(survey, scenario.second_survey, path)):
        raise OpilioError(Message("This index takes a second survey: give its table of sets with --second-survey."))
    result = two_survey_index(survey, second, scenario, report)
    rows = [
        {
            "year": year,
            **_parts(mean),
            **{
                f"{part}_fixed_calibration": getattr(result.calibration_known[year], part)
                for part in ("se", "low", "high")
            },
            "source": source_of(survey),
        }
        for year, mean in result.index.items()
    ]
    fit = (
        Message("Per km², as the {vessel} would find them by day.", vessel=result.effects.reference),
        *(_stated(one.name, one.value) for one in (*result.catchabilities, *result.dispersions) if one.value),
        *result.dispersion_cautions,
    )
    return Table(rows, (*fit, *result.warnings), fit)


def mortality_table(survey: Survey, scenario: Scenario, report: Report) -> Table:
    inputs = scenario.inputs_of_mortality
    analysis = Analysis.of(survey, scenario_of_mortality(scenario))
    result = mortality(analysis, inputs, report)
    source = (
        source_of(analysis.survey)
        if inputs == "survey"
        else Message("computed from the tables published in {source}", source=MORTALITY_PAPER)
    )
    rows = [
        {
            "method": method,
            "model": model,
            "parameter": name if name in ("M", "q") else f"{name}_millions",
            **vars(interval),
            "source": source,
        }
        for (method, model, name), interval in result.estimates.items()
    ]
    return Table(rows, result.warnings)


def population_table(
    survey: Survey, scenario: Scenario, path: Path | None, report: Report, table: str = "densities"
) -> Table:
    """One of the POPULATION_TABLES, as on the page. The choices `variants` and `record` ask for theirs too."""
    require_choice(Message("table"), table, POPULATION_TABLES)
    if not (sizes := sizes_of(survey, scenario.sizes, path)):
        raise OpilioError(Message("This survey has no sizes: give a table of them with --sizes."))
    inputs = population_inputs(survey, sizes, scenario)
    source = path.name if path else source_of(survey)
    if table == "record" or scenario.record:
        record = projection_record(Analysis.of(survey, scenario), sizes, scenario, report)
        return Table(_record_rows(record, source), tuple(projection_warnings(record)))
    if table == "variants" or scenario.variants:
        return Table(
            [
                {option: option in one.options for option in OPTIONS}
                | {
                    "effective_parameters": one.effective_parameters,
                    "delta_qaic": one.behind,
                    "converged": one.converged,
                    "source": source,
                }
                for one in compare_variants(inputs, report)
            ]
        )
    result = population(inputs, chosen_options(inputs, scenario), report)
    summary = summarise(result)
    if table == "parameters":
        rows = [
            {"parameter": one.name, "label": say(one.label), **vars(one.value)}
            | {"determined": not one.hardly_determined}
            for one in summary.findings
        ]
    else:
        rows = [one._asdict() for one in (mean_widths(result) if table == "widths" else densities(result))]
    rows = [row | {"converged": result.fit.converged, "source": source} for row in rows]
    fit = tuple(_stated(one.label, one.value) for one in summary.vessel_effects)
    return Table(rows, (*fit, *summary.cautions, *result.warnings), fit)


def _record_rows(record: Record, source: str) -> list[Row]:
    return [
        {"model": forecaster, "horizon": horizon, "forecasts": score.trials, "mean_miss_t": score.error}
        | {"naive_miss_t": score.naive_error, "mase": score.mase, "bias_t": score.bias, "held_95": score.held[0.95]}
        | {"source": source}
        for forecaster, trials in record.items()
        for horizon, score in score_by_horizon(trials).items()
    ]


def _parts(estimate: LogEstimate, name: str = "") -> Row:
    return {name or "estimate": estimate.estimate} | {
        f"{name}_{part}".lstrip("_"): getattr(estimate, part) for part in ("se", "low", "high")
    }


def _stated(name: str, value: LogEstimate | Interval) -> str:
    return Message(
        "{name}: {value:.3g} (95%: {low:.3g} to {high:.3g})",
        name=name,
        value=value.estimate,
        low=value.low,
        high=value.high,
    )
