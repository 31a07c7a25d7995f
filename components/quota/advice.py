"""The Quota page's advice: the risk curves, and the figures from which the browser follows a moving quota."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from components.quota.live_curves import biomass_curve, risk_curve
from components.quota.trust import chief_doubt, zone_caution
from components.widgets.figure import Figure, axis_title, band, figure, line, percent_axis, right_labels
from components.widgets.formats import amount, chance, interval, quota, set_rate, tonnes
from components.widgets.prose import sentence, strong
from components.widgets.theme import ACCENT, INK, MUTED
from services.advice.quota import Advice
from services.advice.risk_analysis import RISKS, RiskAnalysis
from services.data.published.assessments import ASSESSMENT
from services.data.survey import TOTAL
from services.engines.numerics.arrays import Floats
from services.language import number, tr
from services.rounding import round_up_neatly
from services.scenario.advice_choices import MOST_QUOTA_T

_STYLES = {"exploitation": (ACCENT, 3, "solid"), "limit": (INK, 2, "solid"), "upper": (MUTED, 2, "dot")}
_MARGINS_PX = {"t": 26, "r": 126, "b": 46, "l": 44}  # Fixed, and in the order of CSS, for the line laid over the chart.
_TOP = 1.03
_SLIDER_REACH = 0.7  # Of the biomass: twice the removal reference.
_LEVEL_WITHIN = 0.02  # A smaller change in the stock is called none.


def basis(advice: Advice) -> str:
    """One line on where the biomass comes from, as it was read and before any supposed bias."""
    total = advice.surveyed_t[TOTAL]
    year = advice.survey_year
    if advice.inputs != "survey" and (printed := advice.printed):
        figures = {"year": year, "total": tonnes(printed.mean), "interval": interval(printed.low, printed.high, "t")}
        if advice.added_by_user:
            return tr("The {year} biomass, as a user added it: {total} (95% interval {interval}).", **figures)
        source = tr("DFO's official series") if advice.inputs == "official" else ASSESSMENT
        return tr(
            "Published {year} biomass: {total} (95% interval {interval}), from {source}.", source=source, **figures
        )
    tows = (
        tr("{count} simulated tows", count=advice.tows[TOTAL])
        if advice.simulated
        else tr("{count} tows", count=advice.tows[TOTAL])
    )
    figures = {"year": year, "total": amount(total.mean, "t"), "interval": interval(total.low, total.high, "t")}
    if advice.kriged_t:
        modelled = tr("Spatiotemporal model, {year}: {total} (95% interval {interval}).", **figures)
        return f"{modelled} {tr('Kriging gives {total}.', total=amount(advice.kriged_t.mean, 't'))}"
    kriged = tr("Kriged from {tows} in {year}: {total} (95% interval {interval}).", tows=tows, **figures)
    if not advice.printed:
        return kriged
    if advice.simulated:
        return f"{kriged} {tr('DFO published {total} from the real survey.', total=tonnes(advice.printed.mean))}"
    return f"{kriged} {tr('DFO published {total}.', total=tonnes(advice.printed.mean))}"


def zones_note(advice: Advice) -> str:
    """Why the zones' rates differ from the total's. It is empty if they differ too little to show."""
    zones_t = sum(estimate.mean for area, estimate in advice.biomass_t.items() if area != TOTAL)
    if not zones_t or math.isclose(zones_t, advice.total.mean, rel_tol=1e-3):
        return ""
    return tr(
        "The zones' biomasses add up to {zones}, against {total} for the whole area, which is estimated by itself and "
        "counts any ground outside the zones. So a quota takes another share of the zones than of the total.",
        zones=tonnes(zones_t),
        total=tonnes(advice.total.mean),
    )


def advice_sentences(risk_analysis: RiskAnalysis, quota_t: float) -> tuple[list[Any], list[Any]]:
    """What happens to the stock, and the share that the quota takes.

    assets/scripts/quota-sentence.js writes the same from the same entries of the catalogue, as a slider moves.
    """
    advice = risk_analysis.advice
    risks = zip(RISKS, risk_analysis.risks(quota_t), strict=True)
    taken = quota_t / advice.total.mean
    values: dict[str, object] = {name: strong(_in_words(risk)) for name, risk in risks if risk is not None}
    values |= {
        "year": advice.fishing_year,
        "quota": strong(f"{quota(quota_t)}\N{NO-BREAK SPACE}t"),
        "rate": strong(number(taken, ".1%")),
        "stock": amount(advice.total.mean, "t"),
        "biomass": _biomass_name(advice),
    }
    share = tr("The quota is {rate} of {biomass}.", **values)
    if taken > 1:
        share = tr("The quota is more than the whole of {biomass}.", **values)
    overfishing = tr(
        "Given the survey's error, the chance of fishing above the removal reference is {exploitation}.", **values
    )
    next_t = risk_analysis.next_year.mean_biomass_t(np.array([quota_t])) if risk_analysis.next_year else None
    if next_t is not None:
        lead = _what_happens(values, float(next_t[0]), advice.total.mean)
    elif "limit" in values:
        lead = tr(
            "With a {year} quota of {quota}, the chance that the fishery leaves less than the limit is {limit}.",
            **values,
        )
    else:
        lead = tr(
            "With a {year} quota of {quota}, the chance of fishing above the removal reference is {exploitation}.",
            **values,
        )
        overfishing = ""
    return sentence(lead), sentence(share, overfishing)


def _what_happens(values: dict[str, object], next_t: float, now_t: float) -> str:
    values = values | {"next": strong(amount(next_t, "t"))}
    course = tr("With a {year} quota of {quota}, the stock is expected to stay near its present {stock}.", **values)
    if next_t > (1 + _LEVEL_WITHIN) * now_t:
        course = tr("With a {year} quota of {quota}, the stock is expected to grow from {stock} to {next}.", **values)
    elif next_t < (1 - _LEVEL_WITHIN) * now_t:
        course = tr("With a {year} quota of {quota}, the stock is expected to fall from {stock} to {next}.", **values)
    chances = tr(
        "The chance that it ends below the upper reference is {upper}, and that the fishery leaves less than the "
        "limit, {limit}.",
        **values,
    )
    return f"{course} {chances}"


def _biomass_name(advice: Advice) -> str:
    if advice.survey_reads != 1:
        return tr("the biomass, once the supposed bias is taken out")
    if advice.kriged_t:
        return tr("the biomass that the model estimates")
    if advice.inputs == "survey":
        return tr("the biomass that the survey found")
    return tr("the biomass that a user added") if advice.added_by_user else tr("the biomass that DFO published")


def live_advice(risk_analysis: RiskAnalysis, methods: Iterable[RiskAnalysis]) -> dict[str, Any]:
    """`methods` is the same advice by each method of survival, for the range of its risks."""
    advice = risk_analysis.advice
    next_year = risk_analysis.next_year
    changes_verb_t = [(1 + way * _LEVEL_WITHIN) * advice.total.mean for way in (-1, 1)]
    return {
        "fishingYear": advice.fishing_year,
        "biomassText": amount(advice.total.mean, "t"),
        "biomassName": _biomass_name(advice),
        "nextBiomass": next_year and biomass_curve(next_year, changes_verb_t),
        "levelWithin": _LEVEL_WITHIN,
        "removalRate": advice.removal_rate,
        "ruleRate": advice.rule_rate if advice.stock.harvest_rule else None,
        "startingQuota": advice.starting_quota_t,
        "mostQuota": MOST_QUOTA_T,
        "presets": {
            "reference": advice.quota_at(advice.removal_rate),
            "rule": advice.quota_at(advice.rule_rate),
            "landings": advice.landings_t,
        },
        "areas": [
            {"name": area, "mean": estimate.mean, "median": estimate.median, "logSd": estimate.log_sd}
            | {"caution": zone_caution(advice, area), "givesRisk": area not in advice.failures}
            | _slider(advice.surveyed_t[area].mean)
            for area, estimate in advice.biomass_t.items()
        ],
        "curves": {name: risk_curve(catches) for name, catches in risk_analysis.critical_catches.items()},
        "limitByMethod": [risk_curve(method.above_limit) for method in methods if method.above_limit],
        "zonesNote": zones_note(advice),
        "chiefDoubt": chief_doubt(risk_analysis),
        "colours": {name: colour for name, (colour, _, _) in _STYLES.items()},
        "plot": {
            "mostQuota": _slider(advice.surveyed_total_t)["most"],
            "top": _TOP,
            "margins": list(_MARGINS_PX.values()),
        },
    }


def curves_help(*, banded: bool) -> str:
    if banded:
        return tr(
            "Bands span every defensible method of kriging. For the limit and upper risks they are approximate: the "
            "forecast is refitted for each option alone, and a method's options have their effects added up."
        )
    return tr("Where the upright line crosses a curve is the chance of that outcome.")


def charted_quotas(advice: Advice) -> Floats:
    return np.linspace(0, _slider(advice.surveyed_total_t)["most"], 201)


def risk_curves(risk_analysis: RiskAnalysis, bands: Mapping[str, Floats] | None = None) -> Figure:
    advice = risk_analysis.advice
    (limit_t, upper_t) = advice.levels_t or (0, 0)
    quotas = charted_quotas(advice)
    names = {
        "exploitation": tr("<b>Quota takes</b><br>more than {rate}", rate=set_rate(advice.removal_rate)),
        "limit": tr("<b>Leaves less than</b><br>the limit, {limit}", limit=tonnes(limit_t)),
        "upper": tr("<b>Ends below upper</b><br>reference, {upper}", upper=tonnes(upper_t)),
    }
    traces = []
    labels: list[tuple[float, str, str]] = []
    for name, chances in risk_analysis.curves(quotas).items():
        colour, width, dash = _STYLES[name]
        if bands:
            low, high = bands[name].round(4).tolist()
            traces.append(band(quotas.tolist(), low, high, colour) | {"opacity": 0.16})
        traces.append(line(quotas.tolist(), chances.round(4).tolist(), colour, width=width, dash=dash, name=name))
        labels.append((chances[-1] - 1e-3 * len(labels), names[name], colour))
    title = axis_title(tr("Total quota for {year}, tonnes", year=advice.fishing_year))
    return figure(
        traces,
        x={"range": [0, quotas[-1]], "tickformat": ",", "automargin": False, "title": title},
        y=percent_axis(_TOP, 0.25) | {"automargin": False},
        y_title=tr("Chance"),
        simulated=advice.simulated,
        labels=right_labels(labels, gap=0.24, top=0.95),
        margin=_MARGINS_PX,
    )


def _in_words(risk: float) -> str:
    return tr("under 1%") if risk < 0.01 else tr("over 99%") if risk > 0.99 else chance(risk)


def _slider(biomass_t: float) -> dict[str, float]:
    step = max(10.0 ** math.floor(math.log10(max(biomass_t, 1) / 100)), 1)
    coarse = round_up_neatly(max(biomass_t, 100) / 40)
    return {"step": min(step, 100), "most": coarse * math.ceil(_SLIDER_REACH * max(biomass_t, 100) / coarse)}
