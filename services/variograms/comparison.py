"""Scenarios side by side."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace

from services.advice.quota import advise, takes_quota
from services.advice.risk_analysis import RiskAnalysis, analyse_risks
from services.data.survey import TOTAL
from services.engines.errors import OpilioError
from services.engines.message import Message
from services.estimation.biomass import Assessment, assess
from services.estimation.cross_validation import Scores, scores
from services.scenario.analysis import Analysis
from services.scenario.page_state import Link
from services.scenario.scenario import Scenario


@dataclass(frozen=True)
class Column:
    """`pin` is the scenario's place among the pinned ones, and `query` its text there.

    Only the fishable biomass has `risk_analysis`.
    """

    scenario: Scenario
    pin: int | None
    analysis: Analysis
    assessment: Assessment
    scores: Scores
    risk_analysis: RiskAnalysis | None
    query: str = ""


@dataclass(frozen=True)
class Comparison:
    """The current scenario comes first. One quota serves all, so that their risks can be compared."""

    columns: list[Column]
    quota_t: float | None
    warnings: tuple[str, ...]


def compare(
    analysis: Analysis, scenario: Link, admit: Callable[[Analysis], AbstractContextManager[object]] = nullcontext
) -> Comparison:
    """Pins keep their own year and method, and follow the current variable and plan.

    Each has its own forecast. Without any, DFO's method stands in. A server may refuse one's work in `admit`.
    """

    def column(chosen: Scenario, pin: int | None, held: Analysis) -> Column:
        held = held.of_variable(analysis.variable.name).planned_as(analysis).by_kriging()
        with admit(held):
            advice_choices = scenario.but(inputs="survey")
            assessment = assess(held)
            has_risks = takes_quota(held) and TOTAL not in assessment.failures
            risk_analysis = analyse_risks(advise(held, "survey"), held, advice_choices) if has_risks else None
            return Column(chosen, pin, held, assessment, scores(held), risk_analysis)

    columns = [column(scenario, None, analysis)]
    warnings = []
    for index, query in enumerate(scenario.pin):
        try:
            pinned = Scenario.from_query(query)
            columns.append(replace(column(pinned, index, Analysis.of(analysis.survey, pinned)), query=query))
        except OpilioError as error:
            warnings.append(Message("Pin {number} cannot be shown. {why}", number=index + 1, why=error.message))
    if len(columns) == 1:
        standard = Scenario(year=analysis.year)
        columns.append(column(standard, None, Analysis.of(analysis.survey, standard)))

    current = columns[0].risk_analysis
    quota_t = (
        current.advice.share_out(scenario.quota, scenario.zone_quota, scenario.zone_share)[TOTAL] if current else None
    )
    found = [text for one in columns for text in (one.risk_analysis or one.assessment).warnings]
    return Comparison(columns, quota_t, tuple(dict.fromkeys([*warnings, *found])))
