"""One tidy table, and what it says of its source."""

from dataclasses import dataclass
from typing import Any

from services.data.published import ASSESSMENT
from services.data.survey import Survey
from services.engines.message import Message
from services.plan import Inputs

Row = dict[str, Any]


@dataclass(frozen=True)
class Table:
    """`notes` are what a reader must know beside the rows. Those also in `routine_notes` warn of nothing."""

    rows: list[Row]
    notes: tuple[str, ...] = ()
    routine_notes: tuple[str, ...] = ()


def source_of(survey: Survey, inputs: Inputs = "survey") -> str:
    if inputs == "official":
        return Message("computed from DFO's published official series")
    if inputs == "published":
        return Message("computed from the series published in {source}", source=ASSESSMENT)
    return Message("simulated tows") if survey.simulated else survey.name
