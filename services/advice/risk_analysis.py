"""What is known of the years after a survey: survival, and recruits where they can be forecast."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from services.advice.quota import Advice
from services.data.survey import TOTAL
from services.engines.errors import NoEstimateError
from services.engines.message import Message
from services.engines.numerics.arrays import Floats
from services.engines.risk.chances import CriticalCatches, NextYear
from services.engines.risk.dynamics import Dynamics
from services.estimation.series import series_notes
from services.forecast.recruits import Forecast, forecast
from services.forecast.survival import dynamics_by, method_used, methods_for
from services.runtime.jobs import Report
from services.scenario.advice_choices import AdviceChoices, Inputs, Survival
from services.scenario.analysis import Analysis

RISKS = ("exploitation", "limit", "upper")


@dataclass(frozen=True)
class RiskAnalysis:
    """Without `dynamics` there is only the exploitation risk, and without a `forecast` no upper risk."""

    advice: Advice
    survival: Survival
    dynamics: Dynamics | None
    forecast: Forecast | None
    warnings: tuple[str, ...]

    @property
    def doubtful(self) -> bool:
        return bool(self.forecast and self.forecast.fit.diagnostics.faults)

    @cached_property
    def next_year(self) -> NextYear | None:
        return self.dynamics.next_year(self.advice.total) if self.dynamics else None

    @cached_property
    def above_limit(self) -> CriticalCatches | None:
        levels_t = self.advice.levels_t
        return self.next_year.above_limit(levels_t[0]) if self.next_year and levels_t else None

    @cached_property
    def critical_catches(self) -> dict[str, CriticalCatches]:
        """For "limit" and "upper", as far as they are known."""
        if not self.next_year or not self.advice.levels_t:
            return {}
        found = {"limit": self.above_limit, "upper": self.next_year.above_upper(self.advice.levels_t[1])}
        return {name: critical_catches for name, critical_catches in found.items() if critical_catches}

    def curves(self, quotas_t: Floats) -> dict[str, Floats]:
        """Those of the RISKS that are known, at each quota."""
        exploitation = np.array([self.advice.exploitation_risk(TOTAL, quota) for quota in quotas_t])
        return {"exploitation": exploitation} | {
            name: catches.risk(quotas_t) for name, catches in self.critical_catches.items()
        }

    def risks(self, quota_t: float) -> list[float | None]:
        curves = self.curves(np.array([quota_t]))
        return [float(curves[name][0]) if name in curves else None for name in RISKS]


def analyse_risks(
    advice: Advice, analysis: Analysis, advice_choices: AdviceChoices, report: Report = lambda _: None
) -> RiskAnalysis:
    """A forecast that cannot be made becomes a warning, and leaves out the risks that need it."""
    stock = advice.stock
    survival = method_used(advice.stock, advice_choices.survival)
    found = None
    warnings = list(advice.warnings)
    if stock.residual is None or advice.levels_t is None:
        only = Message("Only the exploitation risk is given. The Data page says what the others would take.")
        return RiskAnalysis(advice, survival, None, None, (*warnings, only))
    try:
        found = forecast(analysis, advice_choices.inputs, report)
        warnings += found.warnings
    except NoEstimateError as error:
        warnings += [error.message, *series_notes(analysis, advice_choices.inputs, [stock.residual])]
    dynamics, notes = dynamics_by(survival, analysis, advice_choices.inputs, found)
    warnings += notes if dynamics else [*notes, Message("Only the exploitation risk is given.")]
    return RiskAnalysis(advice, survival, dynamics, found, tuple(dict.fromkeys(warnings)))


def by_each_survival(chosen: RiskAnalysis, analysis: Analysis, inputs: Inputs) -> dict[Survival, RiskAnalysis]:
    """The same advice and recruits, by every method that can be used. Empty if the chosen one cannot."""
    found = {}
    for method in methods_for(analysis.stock) if chosen.dynamics else ():
        if method == chosen.survival:
            found[method] = chosen
        elif dynamics := dynamics_by(method, analysis, inputs, chosen.forecast)[0]:
            found[method] = replace(chosen, survival=method, dynamics=dynamics)
    return found


def risk_ranges(methods: Mapping[Survival, RiskAnalysis], quota_t: float) -> dict[str, tuple[float, float]]:
    """The least and most of the limit and upper risks over the methods of survival, as far as they are known."""
    ranges = {}
    for name in RISKS[1:]:
        if risks := [
            float(one.critical_catches[name].risk(quota_t)) for one in methods.values() if name in one.critical_catches
        ]:
            ranges[name] = min(risks), max(risks)
    return ranges
