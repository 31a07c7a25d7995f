"""What a panel says in place of a result that it cannot give."""

import logging
from typing import Any
from urllib.parse import parse_qs

from dash import html

from components.frame.choice_words import LABELS
from components.widgets.choices import set_button
from components.widgets.panel import failure, lacking, last_good, notice, stopped
from services.data.reading.conventions import STOCK_FILE
from services.engines.errors import NeedsTableError, NoEstimateError, OpilioError, StoppedError, unexpected
from services.language import say, tr
from services.scenario.advice_choices import AdviceChoices
from services.scenario.evaluation_choices import EvaluationChoices
from services.scenario.scenario import METHOD_CHOICES

# A refused span is blamed on its first year, whichever end was given.
_WITH_IT: dict[Any, list[Any]] = {"from_year": ["from_year", "to_year"]}


def explain(error: Exception, query: str, *, has_result: bool) -> tuple[str, Any]:
    """The panel's state, and its message. The way out undoes the one choice at fault, if that is known."""
    if not isinstance(error, OpilioError):
        logging.getLogger(__name__).exception("A panel failed for the query %r", query)
        return "true", failure(unexpected(error), offer_reset=True)
    if isinstance(error, StoppedError | NeedsTableError):
        return "true", (stopped if isinstance(error, StoppedError) else notice)(error.message)
    if error.choice == STOCK_FILE:
        return "true", lacking(error.message)
    if has_result and error.choice in (*METHOD_CHOICES, *AdviceChoices.model_fields, *EvaluationChoices.model_fields):
        return "refused", last_good(error.message)
    if wrong := [name for name in _WITH_IT.get(error.choice, [error.choice]) if name in parse_qs(query)]:
        way_back = tr("Reset “{label}”", label=LABELS.get(wrong[0], wrong[0]))
        return "true", html.P([say(error.message), " ", set_button(way_back, dict.fromkeys(wrong), "link")])
    return "true", failure(error.message, offer_reset=bool(error.choice) or not isinstance(error, NoEstimateError))
