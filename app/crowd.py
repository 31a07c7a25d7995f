"""When a presenter changes the year, a hundred screens ask for the same panels at once. Each is made once."""

import threading

from cachetools import TLRUCache, cached

from app.dashboard import Filler, Unfinished
from services.analysis import Analysis
from services.scenario import Scenario

_MOST_KEPT = 8
_KEPT_S = 30


def shared(filler: Filler) -> Filler:
    """Only for a panel that rests on nothing but the survey and the scenario."""
    answers = TLRUCache(_MOST_KEPT, lambda _, answer, now: now + (0 if isinstance(answer, Unfinished) else _KEPT_S))
    return cached(answers, _key, condition=threading.Condition())(filler)


def _key(analysis: Analysis, scenario: Scenario) -> tuple[str, str, str]:
    return analysis.survey.fingerprint, analysis.survey.name, scenario.to_query()
