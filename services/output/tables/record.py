"""Tables of how far the advice can be trusted: the track record, and each year's influence."""

from services.advice.quota import advise
from services.advice.risk_analysis import analyse_risks
from services.advice.trust import ByRisk, influence
from services.data.survey import TOTAL
from services.engines.errors import NoEstimateError
from services.engines.message import Message
from services.forecast.hindcast import (
    Hindcast,
    Score,
    Trial,
    beside_dfo,
    hindcast,
    record_warnings,
    score_by_horizon,
    variable_of,
)
from services.forecast.survival import method_used
from services.output.tables.table import Row, Table, source_of
from services.runtime.jobs import Report
from services.scenario.analysis import Analysis
from services.scenario.scenario import Scenario


def hindcast_table(analysis: Analysis, asked: Hindcast, report: Report) -> Table:
    trials = hindcast(analysis, asked, report)
    unit = analysis.stock.variable(variable_of(analysis, asked.of)).unit
    survival = None if asked.of == "recruits" else method_used(analysis.stock, asked.survival)
    rows = [
        {
            "origin": trial.origin,
            "horizon": trial.horizon,
            "observed": trial.observed.mean,
            **{part: getattr(trial.forecast, part) for part in ("mean", "low", "high")},
            "naive": trial.naive,
            "unit": unit,
            "converged": trial.converged,
            "source": source_of(analysis.survey, asked.inputs),
            "of": asked.of,
            "survival": survival,
            **_judgement(trial),
        }
        for trial in trials
    ]
    scores = [
        _in_words(Message("Horizon {horizon}", horizon=horizon), score)
        for horizon, score in score_by_horizon(trials).items()
    ]
    if both := beside_dfo(trials):
        scores += map(_in_words, (Message("Ours, in DFO's years"), Message("DFO's published forecasts")), both)
    return Table(rows, (*scores, *record_warnings(trials)), tuple(scores))


def influence_table(analysis: Analysis, scenario: Scenario, report: Report) -> Table:
    """A row for every survey together, and then one for each left out. One that did not converge has no risks."""
    risk_analysis = analyse_risks(advise(analysis, scenario.inputs, report), analysis, scenario, report)
    if not risk_analysis.critical_catches:
        raise NoEstimateError(Message("There is no limit or upper risk for an earlier year to move."))
    quota_t = float(risk_analysis.advice.share_out(scenario.quota, scenario.zone_quota, scenario.zone_share)[TOTAL])
    found = influence(analysis, scenario, report)
    by_year: dict[int | None, ByRisk] = {None: found.with_all}
    by_year.update(found.without.items())
    by_year.update((year, {}) for year in found.unconverged)
    rows = [
        {
            "without_year": year,
            "quota_t": quota_t,
            **{f"p_{name}": float(rooms[name].risk(quota_t)) if name in rooms else None for name in ("limit", "upper")},
            "source": source_of(analysis.survey, scenario.inputs),
            "converged": year not in found.unconverged,
        }
        for year, rooms in sorted(by_year.items(), key=lambda pair: pair[0] or 0)
    ]
    return Table(rows, (*risk_analysis.warnings, *found.warnings))


def _judgement(trial: Trial) -> Row:
    ours = trial.forecast
    theirs = trial.by_dfo
    return {
        "pit": ours.pit,
        "crps": ours.crps,
        "observed_se": trial.observed.se,
        **{
            f"{end}_{100 * level:.0f}": bound
            for level in (0.5, 0.8)
            for end, bound in zip(("low", "high"), ours.intervals[level], strict=True)
        },
        **{f"dfo_{part}": getattr(theirs, part, None) for part in ("mean", "low", "high", "pit")},
        "observed_from": trial.borrowed,
    }


def _in_words(name: str, score: Score) -> str:
    return Message(
        "{name}: MASE {mase:.2f} over {count} forecasts, bias {bias:+,.0f}, CRPS {crps:,.0f}. Allowing for the "
        "survey's error, the 50, 80 and 95% intervals held {half}, {most} and {nearly_all}.",
        name=name,
        mase=score.mase,
        count=score.trials,
        bias=score.bias,
        crps=score.crps,
        **dict(zip(("half", "most", "nearly_all"), score.held.values(), strict=True)),
    )
