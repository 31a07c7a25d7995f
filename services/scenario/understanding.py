"""Reading a page's link."""

from collections.abc import Callable
from typing import NamedTuple

from services.engines.errors import OpilioError
from services.scenario.analysis import Analysis
from services.scenario.page_state import Link
from services.scenario.scenario import Scenario


class Understood(NamedTuple):
    link: Link
    analysis: Analysis
    refusals: list[OpilioError]


def read_link(query: str) -> Link:
    return Link.from_query(query)


def understand(query: str, analysis_of: Callable[[Scenario], Analysis]) -> Understood:
    link = read_link(query)
    return Understood(link, analysis_of(link), [])
