"""What every page's callbacks share, and the one way in which the server fills a panel."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, no_update
from dash.exceptions import PreventUpdate

from components.panel import failure
from services.analysis import Analysis
from services.engines.errors import NoEstimateError, OpilioError
from services.forecaster import Forecaster
from services.scenario import Scenario
from services.surveys import SurveyShelf


@dataclass(frozen=True)
class Unfinished:
    """What a panel shows for now. It will ask again."""

    values: Sequence[Any]


Filler = Callable[[Analysis, Scenario], Sequence[Any] | Unfinished]


@dataclass(frozen=True)
class Dashboard:
    app: Dash
    shelf: SurveyShelf
    forecaster: Forecaster

    def fill(
        self, panel_id: str, outputs: Sequence[Output], filler: Filler, *, store: str = "analysis", polls: bool = False
    ) -> None:
        """Call `filler` whenever the query in `store` changes.

        The panel is stamped with the query that it answers, and a failure takes the place of its results.
        """
        state = [
            Output(panel_id, "data-for"),
            Output(panel_id, "data-failed"),
            Output(f"{panel_id}-failure", "children"),
        ]
        inputs = [Input(store, "data")]
        if polls:  # One more tick is allowed after each answer, so that requests never overtake one another.
            state.append(Output(f"{panel_id}-poll", "max_intervals"))
            inputs.append(Input(f"{panel_id}-poll", "n_intervals"))

        def answer(query: str | None, ticks: int = 0) -> list[Any]:
            if query is None:
                raise PreventUpdate
            filled, problem = self._attempt(filler, query)
            values = filled.values if isinstance(filled, Unfinished) else filled or [no_update] * len(outputs)
            stamp = [
                f"{store}?{query}",
                str(problem is not None).lower(),
                problem,
                ticks + isinstance(filled, Unfinished),
            ]
            return [*values, *stamp[: len(state)]]

        self.app.callback([*outputs, *state], inputs)(answer)

    def in_browser(self, function: str, *dependencies: Any, **options: Any) -> None:
        """Wire up a function of assets/scripts, named as "namespace.function"."""
        self.app.clientside_callback(ClientsideFunction(*function.split(".")), *dependencies, **options)

    def _attempt(self, filler: Filler, query: str) -> tuple[Sequence[Any] | Unfinished | None, Any]:
        try:
            scenario = Scenario.from_query(query)
            return filler(Analysis.of(self.shelf.get(scenario.survey), scenario), scenario), None
        except OpilioError as error:
            return None, failure(str(error), offer_reset=not isinstance(error, NoEstimateError))
        except Exception as error:
            logging.getLogger(__name__).exception("A panel failed for the query %r", query)
            return None, failure(
                f"Opilio failed here ({type(error).__name__}). The server's log has the details.", offer_reset=True
            )
