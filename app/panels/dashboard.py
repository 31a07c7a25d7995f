"""What every page's callbacks share, and the one way in which the server fills a panel."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, cast

from dash import ClientsideFunction, Dash, Input, Output, State, no_update
from dash.exceptions import PreventUpdate

from app.panels.failures import explain
from app.panels.waiting import WaitingRoom
from app.security.workload import MOST_WORK_FOR_LIVE_FORECAST, Workload, require_bounded_model, work_of
from components.widgets.panel import awaited
from components.widgets.terms import Explainer
from services.advice.quota import Advice, advise
from services.advice.risk_analysis import RiskAnalysis, analyse_risks
from services.advice.trust import Trust, trust, trust_key
from services.catalogue.surveys import DEMONSTRATION, SurveyShelf
from services.data.survey import Survey
from services.forecast.hindcast import Hindcast, Trial, hindcast_key, hindcasts_by_survival
from services.forecast.recruits import Forecast, forecast, forecast_key, forecast_or_refusal
from services.indicators.screen import Screen, indicator_screen, screen_key
from services.language import language_of, speaking
from services.models.spatiotemporal.index import SpatiotemporalIndex, spatiotemporal_index
from services.models.spatiotemporal.inputs import ModelInputs, advice_inputs
from services.runtime.cache import cache_key, recall
from services.runtime.jobs import Pending
from services.runtime.jobs.background import Background
from services.scenario.advice_choices import AdviceChoices, Inputs, Survival
from services.scenario.analysis import Analysis
from services.scenario.indicator_choices import IndicatorChoices
from services.scenario.page_state import Link
from services.scenario.scenario import OFFICIAL, Scenario
from services.scenario.understanding import read_link, understand
from services.variograms.risk_sensitivity import RiskSensitivity, risk_sensitivity, risk_sensitivity_key


@dataclass(frozen=True)
class Unfinished:
    """What a panel shows for now. It will ask again."""

    values: Sequence[Any]


class JobPendingError(Exception):
    """A panel's forecast or biomass is a job that has not ended. The panel shows its progress, and asks again."""

    def __init__(self, pending: Pending, *, slow_choice: str | None) -> None:
        super().__init__(pending.step)
        self.pending = pending
        self.slow_choice = slow_choice


@dataclass(frozen=True)
class Frame:
    """What a page's layout rests on. `scope` tells its controls from their namesakes on any other layout."""

    survey: Survey
    official: bool
    scope: str
    name: str = ""

    @property
    def has_gap(self) -> bool:
        """Whether its series lacks years that published values can fill."""
        stock = self.survey.stock
        real = stock.published and not (self.survey.simulated or self.official)
        years = self.survey.series_years
        return real and bool(years) and len(years) <= years[-1] - years[0]


Filler = Callable[[Analysis, Link], Sequence[Any] | Unfinished]


def children_of(prefix: str, *names: str) -> list[Output]:
    return [Output(f"{prefix}-{name}", "children") for name in names]


@dataclass(frozen=True)
class Dashboard:
    app: Dash
    shelf: SurveyShelf
    jobs: Background = field(default_factory=Background)
    workload: Workload = field(default_factory=Workload)
    waiting_room: WaitingRoom = field(default_factory=WaitingRoom)

    def analysis(self, scenario: Scenario) -> Analysis:
        return Analysis.of(self._survey(scenario), scenario)

    def _survey(self, scenario: Scenario) -> Survey:
        """The official series is snow crab's, whatever the server was started on."""
        survey = self.shelf.get(scenario.survey)
        return survey if survey.stock.published or scenario.inputs != OFFICIAL else self.shelf.get(DEMONSTRATION)

    def frame(self, query: str, path: str) -> Frame:
        scenario = read_link(query)
        return Frame(
            self._survey(scenario),
            scenario.inputs == OFFICIAL,
            f"{path} {query}",
            scenario.survey or self.shelf.default,
        )

    def pending_forecast(self, analysis: Analysis, inputs: Inputs, *, stopped: bool = False) -> Pending | None:
        """None once a request may make the forecast itself: because that is quick, or because a job has cached it."""
        by_pymc = analysis.sampler == "pymc"
        heavy = inputs == "survey" and work_of(analysis) > MOST_WORK_FOR_LIVE_FORECAST
        if not (by_pymc or heavy) or not analysis.stock.stages:
            return None
        work = partial(forecast_or_refusal, analysis, inputs)
        answer = self.jobs.result(forecast_key(analysis, inputs), work, stopped=stopped, apart=by_pymc)
        return answer if isinstance(answer, Pending) else None

    def require_forecast(self, analysis: Analysis, inputs: Inputs) -> None:
        """A panel calls this before any service that forecasts."""
        if pending := self.pending_forecast(analysis, inputs):
            raise JobPendingError(pending, slow_choice="sampler" if analysis.sampler == "pymc" else None)

    def forecast(self, analysis: Analysis, inputs: Inputs) -> Forecast:
        self.require_forecast(analysis, inputs)
        return forecast(analysis, inputs)

    def spatiotemporal(self, inputs: ModelInputs, *, stopped: bool = False) -> SpatiotemporalIndex | Pending:
        require_bounded_model(inputs)
        return self.jobs.result(inputs.key(), partial(spatiotemporal_index, inputs), stopped=stopped)

    def pending_biomass(self, analysis: Analysis, inputs: Inputs) -> Pending | None:
        """None unless the advice waits for the spatiotemporal model."""
        model = advice_inputs(analysis) if inputs == "survey" else None
        answer = model and self.spatiotemporal(model)
        return answer if isinstance(answer, Pending) else None

    def require_biomass(self, analysis: Analysis, inputs: Inputs) -> None:
        """A panel calls this before any service that advises."""
        if pending := self.pending_biomass(analysis, inputs):
            raise JobPendingError(pending, slow_choice="biomass_from")

    def advise(self, analysis: Analysis, inputs: Inputs) -> Advice:
        self.require_biomass(analysis, inputs)
        return advise(analysis, inputs)

    def analyse_risks(self, analysis: Analysis, scenario: Scenario) -> RiskAnalysis:
        advice = self.advise(analysis, scenario.inputs)
        self.require_forecast(analysis, scenario.inputs)
        return analyse_risks(advice, analysis, scenario)

    def indicators(self, analysis: Analysis, choices: IndicatorChoices) -> Screen:
        if work_of(analysis) <= MOST_WORK_FOR_LIVE_FORECAST:
            return indicator_screen(analysis, choices)
        screen = self.jobs.result(screen_key(analysis, choices), partial(indicator_screen, analysis, choices))
        if isinstance(screen, Pending):
            raise JobPendingError(screen, slow_choice=None)
        return screen

    def hindcasts(
        self, analysis: Analysis, asked: Hindcast, *, start: bool, stopped: bool = False
    ) -> dict[Survival, list[Trial]] | Pending | None:
        """None if they have not been run, and are not to `start` now."""
        key = cache_key("by each survival", hindcast_key(analysis, asked))
        if not start:
            return cast(dict[Survival, list[Trial]] | None, recall(key))
        work = partial(hindcasts_by_survival, analysis, asked)
        return self.jobs.result(key, work, stopped=stopped, apart=analysis.sampler == "pymc")

    def trust(self, analysis: Analysis, advice_choices: AdviceChoices) -> Trust | Pending:
        return self.jobs.result(trust_key(analysis, advice_choices), partial(trust, analysis, advice_choices))

    def on(self, store: str, *dependencies: Any) -> Callable[[Callable[..., Any]], None]:
        """Decorates a callback, which gets the query in `store` first and speaks that query's language.

        It takes its turn with the server's other work, and may be started again, so it must change nothing.
        The glossary's terms are marked in whatever text it gives.
        """

        def register(callback: Callable[..., Any]) -> None:
            def answer(query: str | None, *given: Any) -> Any:
                if query is None:
                    raise PreventUpdate
                with speaking(language_of(query)):
                    return self.waiting_room.answer(lambda: _with_terms_marked(outputs, callback(query, *given)))

            outputs = [one for one in dependencies if isinstance(one, Output)]
            others = [one for one in dependencies if not isinstance(one, Output)]
            self.app.callback(*outputs, Input(store, "data"), *others)(answer)

        return register

    def sensitivity(
        self, analysis: Analysis, advice_choices: AdviceChoices, *, stopped: bool = False
    ) -> RiskSensitivity | Pending:
        key = risk_sensitivity_key(analysis, advice_choices)
        work = partial(risk_sensitivity, analysis, advice_choices)
        return self.jobs.result(key, work, stopped=stopped, apart=analysis.sampler == "pymc")

    def fill(
        self, panel_id: str, outputs: Sequence[Output], filler: Filler, *, store: str = "analysis", polls: bool = False
    ) -> None:
        """Call `filler` whenever the query in `store` changes.

        The panel is stamped with the query that it answers, and a failure takes the place of its results.
        Only a refused setting leaves the last good results in sight, and marks them as such.
        """
        state = [
            Output(panel_id, "data-for"),
            Output(panel_id, "data-failed"),
            Output(f"{panel_id}-failure", "children"),
        ]
        inputs = []
        if polls:  # One more tick is allowed after each answer, so that requests never overtake one another.
            state.append(Output(f"{panel_id}-poll", "max_intervals"))
            inputs.append(Input(f"{panel_id}-poll", "n_intervals"))

        @self.on(store, *outputs, *state, *inputs, State(panel_id, "data-for"), State(panel_id, "data-failed"))
        def answer(query: str, *given: Any) -> list[Any]:
            *ticks, stamp, failed = given
            try:
                scenario, analysis, _ = understand(query, self.analysis)
                with self.workload.allowing(analysis):
                    filled = filler(analysis, scenario)
                    failed = "false"
                    problem = None
            except JobPendingError as waiting:
                filled = Unfinished([no_update] * len(outputs))
                failed = "true"
                problem = awaited(waiting.pending, slow_choice=waiting.slow_choice)
            except Exception as error:
                filled = [no_update] * len(outputs)
                failed, problem = explain(error, query, has_result=bool(stamp) and failed != "true")
            values = filled.values if isinstance(filled, Unfinished) else filled
            more_ticks = [count + isinstance(filled, Unfinished) for count in ticks]
            return [*values, f"{store}?{query}", failed, problem, *more_ticks]

    def in_browser(self, function: str, *dependencies: Any, **options: Any) -> None:
        """Wire up a function of assets/scripts, named as "namespace.function"."""
        self.app.clientside_callback(ClientsideFunction(*function.split(".")), *dependencies, **options)


def _with_terms_marked(outputs: Sequence[Output], answer: Any) -> Any:
    explain = Explainer()
    values = [answer] if len(outputs) == 1 else answer
    marked = [
        explain(value) if output.component_property == "children" and isinstance(output.component_id, str) else value
        for output, value in zip(outputs, values, strict=True)
    ]
    return marked[0] if len(outputs) == 1 else marked
