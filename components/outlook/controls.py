"""The controls of the Outlook page: the policy, and the reference points and rule that it is held against."""

from dash import html

from components.frame.choice_words import POLICY_NAMES
from components.quota.trust import survival_menu
from components.widgets.choices import number_box, segments, set_button, setting
from services.data.stock import Stock
from services.data.survey import Survey
from services.engines.risk.chances import MOST_RULE_CORNERS
from services.language import tr
from services.scenario.advice_choices import PLAN_QUOTAS, REFERENCE_CHOICES, AdviceChoices


def policy_controls(survey: Survey, scope: str) -> html.Div:
    standard = AdviceChoices()

    def box(name: str, label: str, blank: str = "") -> html.Div:
        return setting(name, label, number_box(name, label, getattr(standard, name), scope, placeholder=blank))

    quotas = [
        box(name, tr("Year {number}, t", number=index + 1), tr("the same") if index else tr("starting"))
        for index, name in enumerate(PLAN_QUOTAS)
    ]
    return html.Div(
        [
            segments("policy", tr("How quotas are set"), POLICY_NAMES, standard.policy, scope),
            html.Div(box("rate_percent", tr("Rate, %")), className="for-rate"),
            html.Div(box("risk_percent", tr("Chance of exceeding the removal reference, %")), className="for-risk"),
            html.Div(quotas, className="for-quotas"),
            survival_menu(survey, scope),
        ],
        className="toolbar policy",
    )


def reference_controls(stock: Stock, scope: str) -> html.Div:
    points = stock.reference_points
    boxes = [
        setting(name, label, number_box(name, label, default, scope))
        for name, label, default in (
            (
                "removal_percent",
                tr("Removal reference, %"),
                points.removal_rate and round(100 * points.removal_rate, 6),
            ),
            ("limit_t", tr("Limit, t"), points.limit_t),
            ("upper_t", tr("Upper reference, t"), points.upper_t),
        )
    ]
    return html.Div(
        [
            html.H3(tr("Reference points")),
            *boxes,
            html.H3(tr("Harvest rule")),
            setting("rule", "", corner_boxes("rule", stock, scope)),
            set_button(tr("Back to the stock's own"), dict.fromkeys(REFERENCE_CHOICES)),
        ],
        className="reference-controls",
    )


def corner_boxes(choice: str, stock: Stock, scope: str) -> html.Div:
    """They start at the stock's rule. assets/scripts/number-boxes.js joins them into the one choice."""
    boxes = [html.Span(), html.Span(tr("Biomass, t")), html.Span(tr("Rate, %"))]
    corners = stock.harvest_rule.corners if stock.harvest_rule else [(None, None)] * MOST_RULE_CORNERS
    for index, (biomass_t, rate) in enumerate(corners):
        name = tr("Corner {number}", number=index + 1)
        boxes += [
            html.Span(name),
            number_box(f"{choice}.{index}.0", f"{name}, {tr('Biomass, t')}", biomass_t, scope),
            number_box(f"{choice}.{index}.1", f"{name}, {tr('Rate, %')}", rate and round(100 * rate, 6), scope),
        ]
    return html.Div(boxes, className="corners")
