"""The shortcuts that make the risks live, each against the long way round."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from scripts.agreement.markdown import table
from services.advice.quota import advise
from services.advice.risk_analysis import RISKS, RiskAnalysis, analyse_risks
from services.advice.sampler_check import MOST_STANDARD_ERRORS, check_samplers
from services.engines.numerics.arrays import Floats
from services.scenario.advice_choices import AdviceChoices, Inputs
from services.scenario.analysis import Analysis
from services.variograms.risk_sensitivity import risk_sensitivity
from services.variograms.sensitivity import by_choices

SERIES: dict[str, tuple[Inputs, int]] = {
    "Published, 1997 to 2012": ("published", 2012),
    "Ours to 2024, with its gap": ("survey", 2024),
    "Published, eight years to 2004": ("published", 2004),
}
_METHODS_REFITTED = 12


def widest_risk_gaps(analysis: Analysis, advice_choices: AdviceChoices) -> dict[str, float]:
    """Between the two samplers, over every quota from none to the whole stock."""
    advice = advise(analysis, advice_choices.inputs)
    fast, pymc = (analyse_risks(advice, analysis.by_sampler(sampler), advice_choices) for sampler in ("fast", "pymc"))
    quotas_t = _every_quota(fast)
    return {name: float(np.abs(fast.curves(quotas_t)[name] - pymc.curves(quotas_t)[name]).max()) for name in RISKS}


def sampler_sections(standard: Analysis) -> Iterator[str]:
    yield "## The fast sampler against PyMC"
    yield (
        "Both fit the same series. A parameter's difference is in standard errors of the two simulations together, "
        f"and the two agree within {MOST_STANDARD_ERRORS}. A risk's is the widest over all quotas."
    )
    rows = []
    for name, (inputs, year) in SERIES.items():
        analysis = replace(standard.in_year(year), fill_gaps=False)
        advice_choices = AdviceChoices(inputs=inputs)
        pairs = check_samplers(analysis, advice_choices).parameters
        errors = {label: MOST_STANDARD_ERRORS * abs(pair.difference) / pair.allowed for label, pair in pairs.items()}
        worst = max(errors, key=errors.__getitem__)
        gaps = widest_risk_gaps(analysis, advice_choices)
        rows.append([name, f"{errors[worst]:.1f} ({worst})", f"{gaps['limit']:.3f}", f"{gaps['upper']:.3f}"])
    yield table(["Series", "Largest difference of 12 parameters", "Limit risk", "Upper risk"], rows)


def sensitivity_sections(latest: Analysis) -> Iterator[str]:
    advice_choices = AdviceChoices()
    result = risk_sensitivity(latest, advice_choices)
    usual = analyse_risks(advise(latest, "survey"), latest, advice_choices)
    quotas_t = _every_quota(usual)
    added_up = result.curves(quotas_t)
    gaps: dict[str, list[float]] = {"limit": [], "upper": []}
    counted = [method for method, catches in enumerate(result.critical_catches) if catches]
    for method in np.random.default_rng(0).choice(counted, _METHODS_REFITTED, replace=False):
        varied = by_choices(latest, result.methods.choices[method])
        refitted = analyse_risks(advise(varied, "survey"), varied, advice_choices).curves(quotas_t)
        for name, found in gaps.items():
            found.append(float(np.abs(added_up[name][method] - refitted[name]).max()))
    yield "## Sensitivity against whole refits"
    yield (
        f"For {latest.year}, {_METHODS_REFITTED} methods taken at random were each carried through every year's "
        "kriging and a refit. Each difference from the sensitivity analysis's risk is the widest over all quotas. "
        f"Of the {len(result.critical_catches)} methods, {len(counted)} rest on forecasts that converged."
    )
    yield table(
        ["Risk", "Median difference", "Largest difference", "The band at its widest"],
        [
            [
                name.title(),
                f"{np.median(found):.3f}",
                f"{max(found):.3f}",
                f"{np.ptp(added_up[name][counted], axis=0).max():.3f}",
            ]
            for name, found in gaps.items()
        ],
    )


def _every_quota(risk_analysis: RiskAnalysis) -> Floats:
    return np.linspace(0, risk_analysis.advice.total.mean, 101)
