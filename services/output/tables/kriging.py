"""Tables of what kriging gives."""

import numpy as np

from services.advice.quota import advise, takes_quota
from services.advice.risk_analysis import RISKS
from services.data.survey import TOTAL
from services.engines.message import Message
from services.estimation.biomass import Assessment, assess, assess_series, missing_years, no_series
from services.estimation.cross_validation import cross_validate, scores
from services.estimation.tow_cautions import coverage_warning
from services.output.tables.table import Row, Table, caution_cell, source_of
from services.runtime.jobs import Report
from services.scenario.analysis import Analysis
from services.scenario.scenario import Scenario
from services.variograms.risk_sensitivity import risk_sensitivity


def biomass_table(analysis: Analysis, *, every_year: bool = False) -> Table:
    survey = analysis.survey
    assessments = list(assess_series(analysis).values()) if every_year else [assess(analysis)]
    if not assessments:
        raise no_series(analysis)
    notes = [warning for assessment in assessments for warning in assessment.warnings]
    if every_year:
        notes += [
            Message("{year} is missing: {why}.", year=year, why=why)
            for year, why in missing_years(analysis).items()
            if year >= survey.stock.series_start
        ]
    return Table(
        [row for assessment in assessments for row in _biomass_rows(analysis, assessment)], tuple(dict.fromkeys(notes))
    )


def cross_validation_table(analysis: Analysis, *, every_year: bool = False) -> Table:
    rows = []
    notes = []
    for year in map(analysis.in_year, analysis.series_years if every_year else [analysis.year]):
        field = cross_validate(year)
        score = scores(year)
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
    if not rows:
        raise no_series(analysis)
    return Table(rows, tuple(notes))


def sensitivity_table(analysis: Analysis, scenario: Scenario, report: Report) -> Table:
    found = risk_sensitivity(analysis, scenario, report)
    result = found.methods
    rows: list[Row] = [
        {"year": analysis.year, "variable": analysis.variable.name, **choices, "unit": analysis.variable.unit}
        | {"estimate": total.mean, "se": total.se}
        for choices, total in zip(result.choices, result.totals, strict=True)
    ]
    spreads = {"estimate": result.spread([total.mean for total in result.totals])}
    if takes_quota(analysis):
        advice = advise(analysis.by_kriging(), "survey")
        quota_t = advice.share_out(scenario.quota, scenario.zone_quota, scenario.zone_share)[TOTAL]
        risks = found.risks(quota_t)
        for method, row in enumerate(rows):
            row["quota_t"] = float(quota_t)
            row |= {f"p_{name}": risks[name][method] if name in risks else None for name in RISKS}
            row["refitted"] = found.is_refitted(method) if found.critical_catches else None
            row["converged"] = bool(found.critical_catches[method]) if found.critical_catches else None
        spreads |= {f"p_{name}": result.spread(chances) for name, chances in risks.items()}
    notes = [
        Message(
            "Over {totals} combinations, {name} runs from {least:,.5g} to {most:,.5g}. The choice of "
            "{name2} explains {share:.0%} of its variance.",
            totals=spread.count,
            name=name,
            least=spread.least,
            most=spread.most,
            name2=spread.drivers[0].name,
            share=spread.drivers[0].share,
        )
        for name, spread in spreads.items()
    ]
    return Table(
        [row | {"source": source_of(analysis.survey)} for row in rows],
        (*notes, *found.warnings, *coverage_warning(analysis)),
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
            "caution": caution_cell(assessment.cautions, area),
            "pooling": "by-zone" if assessment.by_zone else "together",
        }
        for area, total in assessment.areas.items()
    ]
