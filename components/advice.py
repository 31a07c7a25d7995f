"""The Quota page's advice: the risk curves, and the figures from which the browser follows a moving quota."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from components.figure import Figure, axis_title, band, figure, line, right_labels
from components.formats import amount, interval
from components.theme import ACCENT, INK, MUTED
from services.advice import Advice, StockRisks
from services.data.published import ASSESSMENT
from services.data.survey import TOTAL
from services.engines.arrays import Floats
from services.language import tr
from services.rounding import round_up_neatly
from services.scenario import MOST_QUOTA_T

_STYLES = {"exploitation": (ACCENT, 3, "solid"), "limit": (INK, 2, "solid"), "upper": (MUTED, 2, "dot")}
_MARGINS_PX = {"t": 26, "r": 116, "b": 46, "l": 40}  # Fixed, and in the order of CSS, for the line laid over the chart.
_TOP = 1.03
_SLIDER_REACH = 0.7  # Of the biomass: twice the removal reference.


def basis(advice: Advice) -> str:
    """One line on where the biomass comes from."""
    total = advice.total
    found = f"{amount(total.mean, 't')} (95% interval {interval(total.low, total.high, 't')})"
    if advice.tows is None:
        return f"Published {advice.survey_year} biomass: {found}, from {ASSESSMENT}."
    source = f"{advice.tows} simulated tows" if advice.simulated else f"{advice.tows} tows"
    official = (
        f" DFO published {advice.official.mean:,.0f} t{' from the real survey' * advice.simulated}."
        if advice.official
        else ""
    )
    return f"Kriged from {source} in {advice.survey_year}: {found}.{official}"


def live_advice(advice: Advice, risks: StockRisks | None, *, doubtful: bool) -> dict[str, Any]:
    """`doubtful` marks risks from a fit that did not converge."""
    points = advice.stock.reference_points
    curves = (
        {"step": risks.quotas_t[1], "limit": risks.limit.round(5), "upper": risks.upper.round(5)} if risks else None
    )
    return {
        "fishingYear": advice.fishing_year,
        "biomassText": amount(advice.total.mean, "t"),
        "removalRate": points.removal_rate,
        "ruleRate": advice.rule_rate,
        "startingQuota": advice.starting_quota_t,
        "mostQuota": MOST_QUOTA_T,
        "presets": {
            "reference": advice.quota_at(points.removal_rate),
            "rule": advice.quota_at(advice.rule_rate),
            "landings": advice.landings_t,
        },
        "areas": [
            {"name": area, "mean": estimate.mean, "median": estimate.median, "logSd": estimate.log_sd}
            | _slider(estimate.mean)
            for area, estimate in advice.biomass_t.items()
        ],
        "curves": curves,
        "doubtful": doubtful,
        "colours": {name: colour for name, (colour, _, _) in _STYLES.items()},
        "plot": {"mostQuota": _slider(advice.total.mean)["most"], "top": _TOP, "margins": list(_MARGINS_PX.values())},
    }


def curves_help(*, banded: bool) -> str:
    if banded:
        return tr("Bands span the biomass by every defensible method, with this forecast.")
    return tr("Where the upright line crosses a curve is the chance of that outcome.")


def charted_quotas(advice: Advice) -> Floats:
    return np.linspace(0, _slider(advice.total.mean)["most"], 201)


def risk_curves(advice: Advice, risks: StockRisks | None, bands: Mapping[str, Floats] | None = None) -> Figure:
    points = advice.stock.reference_points
    quotas = charted_quotas(advice)
    curves = {"exploitation": np.array([advice.exploitation_risk(TOTAL, quota) for quota in quotas])}
    if risks:
        curves |= {name: np.interp(quotas, risks.quotas_t, getattr(risks, name)) for name in ("limit", "upper")}
    names = {
        "exploitation": f"<b>Quota takes</b><br>more than {points.removal_rate:.1%}",
        "limit": f"<b>Falls to its limit</b><br>{points.limit_t:,.0f} t left",
        "upper": f"<b>Below upper</b><br>reference, {points.upper_t:,.0f} t",
    }
    traces = [
        line(
            quotas.tolist(),
            chances.round(4).tolist(),
            _STYLES[name][0],
            width=_STYLES[name][1],
            dash=_STYLES[name][2],
            name=name,
        )
        for name, chances in curves.items()
    ]
    shaded = [
        band(quotas.tolist(), low.round(4).tolist(), high.round(4).tolist(), _STYLES[name][0])
        | {"opacity": 0.16, "name": f"{name} band"}
        for name, (low, high) in (bands or {}).items()
    ]
    return figure(
        [*shaded, *traces],
        x={
            "range": [0, quotas[-1]],
            "tickformat": ",",
            "automargin": False,
            "title": axis_title(f"Total quota for {advice.fishing_year}, tonnes"),
        },
        y={"range": [0, _TOP], "automargin": False, "tickformat": ".0%", "dtick": 0.25},
        y_title="Chance",
        simulated=advice.simulated,
        labels=right_labels(
            [(chances[-1], names[name], _STYLES[name][0]) for name, chances in curves.items()], gap=0.24, top=0.95
        ),
        margin=_MARGINS_PX,
    )


def _slider(biomass_t: float) -> dict[str, float]:
    step = max(10.0 ** math.floor(math.log10(max(biomass_t, 1) / 100)), 1)
    coarse = round_up_neatly(max(biomass_t, 100) / 40)
    return {"step": min(step, 100), "most": coarse * math.ceil(_SLIDER_REACH * max(biomass_t, 100) / coarse)}
