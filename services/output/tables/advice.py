"""Tables of forecasts and risks."""

from collections.abc import Sequence

from services.advice.quota import Advice, advise
from services.advice.risk_analysis import RISKS, analyse_risks, by_each_survival, risk_ranges
from services.data.survey import TOTAL
from services.engines.errors import OpilioError
from services.engines.message import Message
from services.forecast.recruits import forecast
from services.output.tables.table import Table, caution_cell, source_of
from services.rounding import round_up_neatly
from services.runtime.jobs import Report
from services.scenario.advice_choices import Inputs
from services.scenario.analysis import Analysis
from services.scenario.scenario import Scenario


def forecast_table(analysis: Analysis, inputs: Inputs, report: Report) -> Table:
    result = forecast(analysis, inputs, report)
    stock = analysis.survey.stock
    diagnostics = result.fit.diagnostics
    first = min(result.observed[stock.residual or ""])
    rows = [
        {
            "year": row.year,
            "stage": name,
            "unit": stock.variable(name).unit,
            **{part: getattr(row, part) for part in ("mean", "sd", "low", "median", "high")},
            "kind": "forecast" if row.year > analysis.year else "backcast" if row.year < first else "fitted",
            "converged": not diagnostics.faults,
            "source": source_of(analysis.survey, inputs),
            "observed_from": result.borrowed.get(row.year) if row.year in result.observed[name] else None,
        }
        for name, summaries in result.stages.items()
        for row in summaries
    ]
    return Table(
        sorted(rows, key=lambda row: row["year"]), (diagnostics.summary, *result.warnings), (diagnostics.summary,)
    )


def risk_table(analysis: Analysis, scenario: Scenario, quotas_t: Sequence[float], report: Report) -> Table:
    """Without quotas, a ladder of round ones; or the one that the zones' own quotas lead to."""
    if analysis.variable.name != (fishable := analysis.stock.fishable):
        message = Message(
            "A quota is set against the variable {fishable!r}, not {name!r}.",
            fishable=fishable,
            name=analysis.variable.name,
        )
        raise OpilioError(message)
    advice = advise(analysis, scenario.inputs, report)
    totals: Sequence[float | None] = quotas_t or ([None] if scenario.zone_quota else _ladder(advice))
    options = [advice.share_out(total, scenario.zone_quota, scenario.zone_share) for total in totals]
    risk_analysis = analyse_risks(advice, analysis, scenario, report)
    source = source_of(analysis.survey, scenario.inputs)
    if advice.kriged_t:
        source = Message("{source}, by the spatiotemporal model", source=source)
    rows = []
    methods = by_each_survival(risk_analysis, analysis, scenario.inputs)
    for option in options:
        for area, quota_t in option.items():
            _, limit, upper = risk_analysis.risks(quota_t) if area == TOTAL else (None, None, None)
            ranges = risk_ranges(methods, quota_t) if area == TOTAL else {}
            rows.append(
                {
                    "fishing_year": advice.fishing_year,
                    "zone": area,
                    "quota_t": float(quota_t),
                    "p_exploitation": advice.risk_to_show(area, quota_t),
                    "p_limit": limit,
                    "p_upper": upper,
                    "biomass_t": advice.biomass_t[area].mean,
                    "converged": not risk_analysis.doubtful if risk_analysis.forecast and area == TOTAL else None,
                    "source": source,
                    **{
                        f"p_{name}_{end}": chance
                        for name in RISKS[1:]
                        for end, chance in zip(("least", "most"), ranges.get(name, (None, None)), strict=True)
                    },
                    "caution": caution_cell(advice.cautions, area),
                }
            )
    fit = [risk_analysis.forecast.fit.diagnostics.summary] if risk_analysis.forecast else []
    return Table(rows, (*fit, *risk_analysis.warnings), tuple(fit))


def _ladder(advice: Advice) -> list[float]:
    step = round_up_neatly(advice.surveyed_total_t / 25)
    return [step * rung for rung in range(int(0.6 * advice.surveyed_total_t / step) + 1)]
