"""Scenarios side by side."""

from collections.abc import Callable
from dataclasses import dataclass

from services.advice import Advice, advise
from services.analysis import Analysis
from services.biomass import Assessment, assess
from services.cross_validation import Scores, scores
from services.data.survey import TOTAL
from services.engines.errors import OpilioError
from services.engines.message import Message
from services.forecaster import Outlook
from services.scenario import Scenario


@dataclass(frozen=True)
class Column:
    """`pin` is the scenario's place among the pinned ones. Only the fishable biomass has `advice`."""

    scenario: Scenario
    pin: int | None
    analysis: Analysis
    assessment: Assessment
    scores: Scores
    advice: Advice | None
    outlook: Outlook


@dataclass(frozen=True)
class Comparison:
    """The current scenario comes first. One quota serves all, so that their risks can be compared."""

    columns: list[Column]
    quota_t: float | None
    warnings: tuple[str, ...]


def compare(
    analysis: Analysis, scenario: Scenario, outlook: Callable[[Advice, Analysis, Scenario], Outlook]
) -> Comparison:
    """Pins keep their own year and method, and follow the current variable. Without any, DFO's method stands in."""

    def column(chosen: Scenario, pin: int | None, held: Analysis) -> Column:
        held = held.of_variable(analysis.variable.name)
        advice = advise(held, "survey") if held.variable.name == held.survey.stock.fishable else None
        ahead = outlook(advice, held, scenario.but(inputs="survey")) if advice else Outlook()
        return Column(chosen, pin, held, assess(held), scores(held), advice, ahead)

    columns, warnings = [column(scenario, None, analysis)], []
    for index, query in enumerate(scenario.pin):
        try:
            pinned = Scenario.from_query(query)
            columns.append(column(pinned, index, Analysis.of(analysis.survey, pinned)))
        except OpilioError as error:
            warnings.append(Message("Pin {number} cannot be shown. {why}", number=index + 1, why=error.message))
    if len(columns) == 1:
        standard = Scenario(year=analysis.year)
        columns.append(column(standard, None, Analysis.of(analysis.survey, standard)))

    advice = columns[0].advice
    quota_t = advice.share_out(scenario.quota, scenario.zone_quota)[TOTAL] if advice else None
    found = [text for one in columns for text in (*one.assessment.warnings, *one.outlook.warnings)]
    return Comparison(columns, quota_t, tuple(dict.fromkeys([*warnings, *found])))
