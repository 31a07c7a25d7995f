"""The user's own rule over the stock's, with a handle on each corner. assets/scripts/rule-editor.js moves them."""

import json
from typing import Any

from dash import html

from components.outlook.harvest_rule import outline
from components.widgets.figure import Figure, Part, axis_title, figure, label, line, percent_axis, rule
from components.widgets.formats import in_thousands
from components.widgets.theme import ACCENT, FAINT, MUTED
from services.engines.risk.chances import HarvestRule
from services.evaluation.candidates import own_rule
from services.evaluation.comparison import Comparison
from services.language import tr

# Fixed, so that a handle's place follows from the axes' ranges alone.
_MARGIN = {"l": 44, "r": 14, "t": 26, "b": 44}


def editor_figure(comparison: Comparison) -> Figure:
    advice = comparison.trial.advice
    reach_t, top = _ranges(comparison)

    def drawn(harvest_rule: HarvestRule, colour: str, name: str) -> Part:
        corners = outline(harvest_rule, reach_t)
        return line([tonnes / 1e3 for tonnes, _ in corners], [rate for _, rate in corners], colour, width=3, name=name)

    now = advice.surveyed_total_t / 1e3
    labels = [label(now, 0, tr("Survey of {year}", year=advice.survey_year), MUTED, yanchor="bottom", xshift=3)]
    if comparison.choices.own_rule:
        labels.append(label(reach_t / 1e3, top, tr("Grey: the stock's rule"), MUTED, xanchor="right", yanchor="top"))
    return figure(
        [drawn(advice.rule, FAINT, "rule"), drawn(own_rule(advice, comparison.choices), ACCENT, "own")],
        x={
            "range": [0, reach_t / 1e3],
            "automargin": False,
            "title": axis_title(in_thousands(tr("Biomass, thousand tonnes"), tr("Biomass, t"))),
        },
        y=percent_axis(top, 0.1 if top < 0.7 else 0.2) | {"automargin": False},
        y_title=tr("Exploitation rate"),
        simulated=advice.simulated,
        labels=labels,
        shapes=[rule(MUTED, x=now, dash="dot")],
        margin=_MARGIN,
    )


def handles(comparison: Comparison) -> html.Div:
    advice = comparison.trial.advice
    corners = own_rule(advice, comparison.choices).corners
    reach_t, top = _ranges(comparison)
    drawn = []
    for place, (tonnes, rate) in enumerate(corners):
        marks: dict[str, Any] = {
            "data-corner": place,
            "aria-label": tr("Corner {number}", number=place + 1),
            "aria-valuenow": round(100 * rate, 1),
            "aria-valuetext": tr("{rate:.1%} at {tonnes:,.0f} t", rate=rate, tonnes=tonnes),
        }
        where = {"left": f"{tonnes / reach_t:.3%}", "bottom": f"{rate / top:.3%}"}
        drawn.append(html.Span(role="slider", tabIndex=0, style=where, **marks))
    state: dict[str, Any] = {
        "data-rule": json.dumps({"corners": corners, "reach": reach_t, "top": top, "step": advice.step_t})
    }
    return html.Div(drawn, style={"inset": " ".join(f"{_MARGIN[side]}px" for side in "trbl")}, **state)


def _ranges(comparison: Comparison) -> tuple[float, float]:
    """They stay as they are while the corners are dragged within them."""
    advice = comparison.trial.advice
    theirs = advice.rule.corners
    own = own_rule(advice, comparison.choices).corners
    reach_t = max(1.2 * theirs[-1][0], 1.4 * advice.surveyed_total_t, own[-1][0])
    return reach_t, max(min(1.35 * max(rate for _, rate in theirs), 1), *(rate for _, rate in own), 0.1)
