"""Results as tidy tables, with the columns that the commands promise."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from services.advice import Advice, StockRisks, advise, stock_risks
from services.analysis import Analysis
from services.biomass import Assessment, assess, assess_series
from services.cross_validation import cross_validate, scores
from services.data.published import ASSESSMENT
from services.data.survey import TOTAL, Survey
from services.engines.errors import NoEstimateError
from services.engines.forecast.sampler import Diagnostics
from services.forecasts import Inputs, forecast
from services.jobs import Report
from services.rounding import round_up_neatly
from services.scenario import Scenario
from services.sensitivity import exploitation_risks, sensitivity

Row = dict[str, Any]


@dataclass(frozen=True)
class Table:
    """`notes` are what a reader must know beside the rows."""

    rows: list[Row]
    notes: tuple[str, ...] = ()


def biomass_table(analysis: Analysis, *, every_year: bool = False) -> Table:
    survey = analysis.survey
    assessments = list(assess_series(analysis).values()) if every_year else [assess(analysis)]
    if not assessments:
        raise NoEstimateError(f"This survey has no year from {survey.stock.series_start} on, where the series starts.")
    notes = [warning for assessment in assessments for warning in assessment.warnings]
    if every_year:
        notes += [
            f"{year} is missing: {why}." for year, why in survey.missing.items() if year >= survey.stock.series_start
        ]
    return Table([row for assessment in assessments for row in _biomass_rows(analysis, assessment)], tuple(notes))


def cross_validation_table(analysis: Analysis, *, every_year: bool = False) -> Table:
    rows, notes = [], []
    for year in map(analysis.in_year, analysis.survey.series_years if every_year else [analysis.year]):
        field, score = cross_validate(year), scores(year)
        for tow_id, *values in zip(year.tows.ids, year.densities, field.estimate, field.variance, strict=True):
            observed, predicted, variance = (None if np.isnan(value) else float(value) for value in values)
            row = {"year": year.year, "tow_id": tow_id, "observed": observed, "predicted": predicted}
            rows.append(
                row | {"variance": variance, "unit": f"{year.variable.unit}/km2", "source": source_of(year.survey)}
            )
        notes += [
            f"{year.year}: bias {score.bias:.3g}, RMSE {score.rmse:.3g}, "
            f"spread of standardised errors {score.standardised_sd:.2f}.",
            *field.warnings,
        ]
    return Table(rows, tuple(notes))


def sensitivity_table(analysis: Analysis, scenario: Scenario, report: Report) -> Table:
    result = sensitivity(analysis, report)
    rows = [
        {"year": analysis.year, "variable": analysis.variable.name, **choices, "unit": analysis.variable.unit}
        | {"estimate": total.mean, "se": total.se}
        for choices, total in zip(result.choices, result.totals, strict=True)
    ]
    spreads = {"estimate": result.spread([total.mean for total in result.totals])}
    if analysis.variable.name == analysis.survey.stock.fishable:
        advice = advise(analysis, "survey")
        quota_t = advice.share_out(scenario.quota, scenario.zone_quota)[TOTAL]
        risks = exploitation_risks(result, advice, quota_t)
        rows = [
            row | {"quota_t": float(quota_t), "p_exploitation": risk} for row, risk in zip(rows, risks, strict=True)
        ]
        spreads["p_exploitation"] = result.spread(risks)
    notes = [
        f"Over {len(rows)} combinations, {name} runs from {spread.least:,.5g} to {spread.most:,.5g}. "
        f"The choice of {spread.drivers[0].name} explains {spread.drivers[0].share:.0%} of its variance."
        for name, spread in spreads.items()
    ]
    return Table([row | {"source": source_of(analysis.survey)} for row in rows], tuple(notes))


def forecast_table(analysis: Analysis, inputs: Inputs, report: Report) -> Table:
    result = forecast(analysis, inputs, report=report)
    stock, diagnostics = analysis.survey.stock, result.fit.diagnostics
    first = min(result.observed[stock.residual])
    rows = [
        {
            "year": row.year,
            "stage": name,
            "unit": stock.variable(name).unit,
            **{part: getattr(row, part) for part in ("mean", "sd", "low", "median", "high")},
            "kind": "forecast" if row.year > analysis.year else "backcast" if row.year < first else "fitted",
            "converged": not diagnostics.faults,
            "source": source_of(analysis.survey, inputs),
        }
        for name, summaries in result.stages.items()
        for row in summaries
    ]
    return Table(sorted(rows, key=lambda row: row["year"]), (describe_fit(diagnostics), *result.warnings))


def risk_table(analysis: Analysis, scenario: Scenario, quotas_t: Sequence[float], report: Report) -> Table:
    """Without quotas, a ladder of round ones; or the one that the zones' own quotas lead to."""
    advice = advise(analysis, scenario.inputs)
    totals: Sequence[float | None] = quotas_t or ([None] if scenario.zone_quota else _ladder(advice))
    options = [advice.share_out(total, scenario.zone_quota) for total in totals]
    risks: StockRisks | None = None
    converged = None
    try:
        result = forecast(analysis, scenario.inputs, report=report)
        risks = stock_risks(advice, result, np.array([option[TOTAL] for option in options]))
        notes, converged = (describe_fit(result.fit.diagnostics), *result.warnings), not result.fit.diagnostics.faults
    except NoEstimateError as error:
        notes = (f"{error} Only the exploitation risk is given.",)

    rows = [
        {
            "fishing_year": advice.fishing_year,
            "zone": area,
            "quota_t": float(quota_t),
            "p_exploitation": advice.exploitation_risk(area, quota_t),
            "p_limit": float(risks.limit[index]) if risks and area == TOTAL else None,
            "p_upper": float(risks.upper[index]) if risks and area == TOTAL else None,
            "biomass_t": advice.biomass_t[area].mean,
            "converged": converged if area == TOTAL else None,
            "source": source_of(analysis.survey, scenario.inputs),
        }
        for index, option in enumerate(options)
        for area, quota_t in option.items()
    ]
    return Table(rows, (*advice.warnings, *notes))


def source_of(survey: Survey, inputs: Inputs = "survey") -> str:
    if inputs == "published":
        return f"computed from the series published in {ASSESSMENT}"
    return "simulated tows" if survey.simulated else survey.name


def describe_fit(diagnostics: Diagnostics) -> str:
    return (
        f"Forecast fit: R-hat at most {diagnostics.worst_r_hat:.3f}, effective sample size at least "
        f"{diagnostics.fewest_effective_draws:,.0f}, {diagnostics.divergences} divergences."
    )


def _biomass_rows(analysis: Analysis, assessment: Assessment) -> list[Row]:
    model = assessment.variogram.model
    return [
        {
            "year": assessment.year,
            "variable": analysis.variable.name,
            "zone": area,
            "unit": analysis.variable.unit,
            "estimate": total.estimate.mean,
            "se": total.estimate.se,
            "low": total.estimate.low,
            "high": total.estimate.high,
            "area_km2": total.area_km2,
            "tows": total.tows,
            "nugget": model.nugget,
            "partial_sill": model.partial_sill,
            "range_km": model.range_km if model.partial_sill else None,
            "slope_per_km": model.slope_per_km,
            "block_estimate": total.by_block,
            "arithmetic_estimate": total.by_plain_mean,
            "source": source_of(analysis.survey),
        }
        for area, total in assessment.areas.items()
    ]


def _ladder(advice: Advice) -> list[float]:
    step = round_up_neatly(advice.total.mean / 25)
    return [step * rung for rung in range(int(0.6 * advice.total.mean / step) + 1)]
