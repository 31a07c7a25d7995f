"""Results as tidy tables, with the columns that the commands promise."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from services.advice import Advice, advise
from services.analysis import Analysis
from services.biomass import Assessment, assess, assess_series
from services.cross_validation import cross_validate, scores
from services.data.published import ASSESSMENT
from services.data.survey import TOTAL, Survey
from services.engines.errors import NoEstimateError
from services.engines.message import Message
from services.forecasts import forecast
from services.hindcast import convergence_warning, hindcast, score_by_horizon
from services.jobs import Report
from services.plan import Inputs
from services.prospects import prospects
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
        raise NoEstimateError(
            Message(
                "This survey has no year from {series_start} on, where the series starts.",
                series_start=survey.stock.series_start,
            )
        )
    notes = [warning for assessment in assessments for warning in assessment.warnings]
    if every_year:
        notes += [
            Message("{year} is missing: {why}.", year=year, why=why)
            for year, why in survey.missing.items()
            if year >= survey.stock.series_start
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
            Message(
                "{year}: bias {bias:.3g}, RMSE {rmse:.3g}, spread of standardised errors {standardised_sd:.2f}.",
                year=year.year,
                bias=score.bias,
                rmse=score.rmse,
                standardised_sd=score.standardised_sd,
            ),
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
        Message(
            "Over {totals} combinations, {name} runs from {least:,.5g} to {most:,.5g}. The choice of "
            "{name2} explains {share:.0%} of its variance.",
            totals=len(result.totals),
            name=name,
            least=spread.least,
            most=spread.most,
            name2=spread.drivers[0].name,
            share=spread.drivers[0].share,
        )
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
    return Table(sorted(rows, key=lambda row: row["year"]), (diagnostics.summary, *result.warnings))


def risk_table(analysis: Analysis, scenario: Scenario, quotas_t: Sequence[float], report: Report) -> Table:
    """Without quotas, a ladder of round ones; or the one that the zones' own quotas lead to."""
    advice = advise(analysis, scenario.inputs)
    totals: Sequence[float | None] = quotas_t or ([None] if scenario.zone_quota else _ladder(advice))
    options = [advice.share_out(total, scenario.zone_quota) for total in totals]
    ahead, rows = prospects(advice, analysis, scenario, partial(forecast, report=report)), []
    for option in options:
        for area, quota_t in option.items():
            _, limit, upper = ahead.risks(quota_t) if area == TOTAL else (None, None, None)
            rows.append(
                {
                    "fishing_year": advice.fishing_year,
                    "zone": area,
                    "quota_t": float(quota_t),
                    "p_exploitation": advice.exploitation_risk(area, quota_t),
                    "p_limit": limit,
                    "p_upper": upper,
                    "biomass_t": advice.biomass_t[area].mean,
                    "converged": not ahead.doubtful if ahead.forecast and area == TOTAL else None,
                    "source": source_of(analysis.survey, scenario.inputs),
                }
            )
    fit = [ahead.forecast.fit.diagnostics.summary] if ahead.forecast else []
    return Table(rows, (*fit, *ahead.warnings))


def hindcast_table(analysis: Analysis, inputs: Inputs, since: int, report: Report) -> Table:
    trials = hindcast(analysis, inputs, report, since=since)
    rows = [
        {
            "origin": trial.origin,
            "horizon": trial.horizon,
            "observed": trial.observed.mean,
            **{part: getattr(trial.forecast, part) for part in ("mean", "low", "high")},
            "naive": trial.naive,
            "unit": analysis.stock.variable(analysis.stock.stages[0]).unit,
            "converged": trial.converged,
            "source": source_of(analysis.survey, inputs),
        }
        for trial in trials
    ]
    notes = [
        Message(
            "Horizon {horizon}: MASE {mase:.2f} over {count} forecasts, and 95% intervals held {coverage:.0%}.",
            horizon=horizon,
            mase=score.mase,
            count=score.trials,
            coverage=score.coverage,
        )
        for horizon, score in score_by_horizon(trials).items()
    ]
    return Table(rows, (*notes, *convergence_warning(trials)))


def source_of(survey: Survey, inputs: Inputs = "survey") -> str:
    if inputs == "official":
        return Message("computed from DFO's published official series")
    if inputs == "published":
        return Message("computed from the series published in {source}", source=ASSESSMENT)
    return Message("simulated tows") if survey.simulated else survey.name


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
