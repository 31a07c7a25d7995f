"""How far each risk of a quota moves over the methods that `sensitivity` tries.

A method changes every year's totals, and through them the forecast. Kriging every year for hundreds of methods would
take many minutes. So each option is taken alone through the whole chain, with a refit, and a method's forecast is the
standard one moved by the sum of its options' effects. The drift changes what the other options do, so that is done once
with it and once without. A method's biomass is its own, exactly.

A refit that did not converge is never counted: the methods that would rest on it have no limit or upper risk.
"""

from dataclasses import dataclass, replace

import numpy as np

from services.advice.quota import advise, takes_quota
from services.advice.risk_analysis import RiskAnalysis, analyse_risks
from services.data.survey import TOTAL
from services.engines.message import Message
from services.engines.numerics.arrays import Floats
from services.engines.numerics.parallel import map_on_cores
from services.engines.risk.chances import CriticalCatches, exploitation_risk
from services.engines.risk.dynamics import Dynamics, with_effects_of
from services.estimation.biomass import assess
from services.forecast.recruits import forecast_key
from services.runtime.cache import cache_key, remember
from services.runtime.jobs import Report
from services.scenario.advice_choices import AdviceChoices
from services.scenario.analysis import Analysis
from services.variograms.sensitivity import Sensitivity, by_choices, sensitivity, sensitivity_key, standard_method

_DRIFT = "method"

Choices = dict[str, str]


@dataclass(frozen=True)
class RiskSensitivity:
    """`critical_catches` has an entry for each method, with those of "limit" and "upper" that are known.

    The entry is empty if the method rests on a refit that did not converge. `removal_rate` is None for a variable
    that takes no quota, and if a refitted method's total gives no risk.
    """

    methods: Sensitivity
    removal_rate: float | None = None
    critical_catches: tuple[dict[str, CriticalCatches], ...] = ()
    warnings: tuple[str, ...] = ()
    survey_reads: float = 1

    @property
    def uncounted(self) -> list[str]:
        """A warning, if some methods have no limit or upper risk because a refit did not converge."""
        if all(self.critical_catches):
            return []
        warning = Message(
            "The limit and upper risks leave out {count} of the {methods} methods, whose forecast did not converge.",
            count=sum(not method for method in self.critical_catches),
            methods=len(self.critical_catches),
        )
        return [warning]

    def curves(self, quotas_t: Floats) -> dict[str, Floats]:
        """Each risk that is known, shape (methods, quotas). It is NaN for a method that is not counted."""
        if self.removal_rate is None:
            return {}
        exploitation = [
            [exploitation_risk(total, quota_t, reference_rate=self.removal_rate) for quota_t in quotas_t.tolist()]
            for total in (surveyed.scaled(1 / self.survey_reads) for surveyed in self.methods.totals)
        ]
        unknown = np.full(len(quotas_t), np.nan)
        later = {
            name: np.array([method[name].risk(quotas_t) if method else unknown for method in self.critical_catches])
            for name in next(filter(None, self.critical_catches), ())
        }
        return {"exploitation": np.array(exploitation), **later}

    def is_refitted(self, method: int) -> bool:
        """Whether its limit and upper risks come from a refit of its own, and not from a sum of effects."""
        return len(_single_changes(self.methods.choices[method], self.methods.choices[0])) < 2

    def risks(self, quota_t: float) -> dict[str, list[float | None]]:
        """Each risk that is known, by method. It is None for a method that is not counted."""
        return {
            name: [None if np.isnan(chance) else chance for chance in curves[:, 0].tolist()]
            for name, curves in self.curves(np.array([quota_t])).items()
        }

    def bands(self, current: RiskAnalysis, quotas_t: Floats) -> dict[str, Floats]:
        """The least and most of each risk, shape (2, quotas), over the counted methods and the current scenario.

        The current scenario's limit and upper risks count only if its own forecast converged.
        """
        own = current.curves(quotas_t)
        bands = {}
        for name, curves in self.curves(quotas_t).items():
            if name in own:
                is_doubtful = current.doubtful and name in current.critical_catches
                counted = curves if is_doubtful else np.vstack([curves, own[name]])
                bands[name] = np.array([np.nanmin(counted, axis=0), np.nanmax(counted, axis=0)])
        return bands


def risk_sensitivity(
    analysis: Analysis, advice_choices: AdviceChoices, report: Report = lambda _: None
) -> RiskSensitivity:
    """Methods are ways to krige our own series, so of the plan's inputs it takes no notice."""
    key = risk_sensitivity_key(analysis, advice_choices)
    advice_choices = advice_choices.model_copy(update={"inputs": "survey"})
    return remember(key, lambda: _carry_to_risks(standard_method(analysis).by_kriging(), advice_choices, report))


def risk_sensitivity_key(analysis: Analysis, advice_choices: AdviceChoices) -> str:
    points = analysis.stock.reference_points
    return cache_key(
        sensitivity_key(analysis),
        forecast_key(standard_method(analysis), "survey"),
        [advice_choices.survival, points.removal_rate, points.limit_t, points.upper_t, analysis.survey_reads],
    )


def _carry_to_risks(standard: Analysis, advice_choices: AdviceChoices, report: Report) -> RiskSensitivity:
    methods = sensitivity(standard, report)
    if not takes_quota(standard):
        return RiskSensitivity(methods)
    if failure := assess(standard).failures.get(TOTAL):
        return RiskSensitivity(methods, warnings=(failure,))
    usual = analyse_risks(advise(standard, "survey"), standard, advice_choices)
    rate = usual.advice.removal_rate
    reads = standard.survey_reads
    warnings = [warning for warning in usual.warnings if warning not in usual.advice.warnings]
    if usual.dynamics is None:
        return RiskSensitivity(methods, rate, (), tuple(warnings), reads)

    first = methods.choices[0]
    to_refit = [choices for choices in methods.choices if len(_single_changes(choices, first)) < 2]
    refitted: dict[tuple[str, ...], Dynamics] = {}
    for step, choices in enumerate(to_refit, start=1):
        report(Message("Refitting the forecast by each option, {step} of {count}", step=step, count=len(to_refit)))
        varied = by_choices(standard, choices)
        if failure := assess(varied).failures.get(TOTAL):
            return RiskSensitivity(methods, warnings=(failure,))
        risk_analysis = analyse_risks(advise(varied, "survey"), varied, advice_choices)
        options = ", ".join(f"{name} {option}" for name, option in choices.items() if option != first[name])
        if risk_analysis.dynamics is None or risk_analysis.critical_catches.keys() != usual.critical_catches.keys():
            why_not = Message(
                "With {options} the earlier years give no forecast, so only the exploitation risk is varied.",
                options=options,
            )
            return RiskSensitivity(methods, rate, (), (*warnings, why_not), reads)
        if not risk_analysis.doubtful:
            refitted[*choices.values()] = risk_analysis.dynamics
        elif options:  # The standard method's own warning is among the usual ones.
            warnings.append(Message("With {options} the forecast did not converge.", options=options))

    def critical_catches(method: int) -> dict[str, CriticalCatches]:
        choices = methods.choices[method]
        changes = _single_changes(choices, first)
        rests_on = [choices] if len(changes) < 2 else [_with_drift_of(choices, first), *changes]
        if any(tuple(one.values()) not in refitted for one in rests_on):
            return {}
        base, *variants = (refitted[*one.values()] for one in rests_on)
        dynamics = with_effects_of(variants, base)
        advice = replace(usual.advice, surveyed_t={TOTAL: methods.totals[method]})
        risk_analysis = replace(usual, advice=advice, dynamics=dynamics)
        return {name: catches.thinned() for name, catches in risk_analysis.critical_catches.items()}

    report(Message("Finding each method's risks"))
    by_method = tuple(map_on_cores(critical_catches, range(len(methods.totals))))
    found = RiskSensitivity(methods, rate, by_method, (), reads)
    return replace(found, warnings=(*warnings, *found.uncounted))


def _with_drift_of(choices: Choices, standard: Choices) -> Choices:
    return {name: choices[name] if name == _DRIFT else option for name, option in standard.items()}


def _single_changes(choices: Choices, standard: Choices) -> list[Choices]:
    """For each other choice in which a method departs from the standard: the method with that departure alone."""
    base = _with_drift_of(choices, standard)
    return [base | {name: option} for name, option in choices.items() if option != base[name]]
