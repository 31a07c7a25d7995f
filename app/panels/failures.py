"""What a panel says in place of a result that it cannot give."""

import logging
from typing import Any

from components.widgets.panel import failure, lacking, last_good, notice, stopped
from services.data.reading.conventions import STOCK_FILE
from services.engines.errors import NeedsTableError, NoEstimateError, OpilioError, StoppedError, unexpected
from services.scenario.advice_choices import AdviceChoices
from services.scenario.evaluation_choices import EvaluationChoices
from services.scenario.scenario import METHOD_CHOICES


def explain(error: Exception, query: str, *, has_result: bool) -> tuple[str, Any]:
    if not isinstance(error, OpilioError):
        logging.getLogger(__name__).exception("A panel failed for the query %r", query)
        return "true", failure(unexpected(error), offer_reset=True)
    if isinstance(error, StoppedError | NeedsTableError):
        return "true", (stopped if isinstance(error, StoppedError) else notice)(error.message)
    if error.choice == STOCK_FILE:
        return "true", lacking(error.message)
    if has_result and error.choice in (*METHOD_CHOICES, *AdviceChoices.model_fields, *EvaluationChoices.model_fields):
        return "refused", last_good(error.message)
    return "true", failure(error.message, offer_reset=bool(error.choice) or not isinstance(error, NoEstimateError))
