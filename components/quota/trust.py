"""How far to trust the advice: one line, and the reasons that it opens to."""

from collections.abc import Mapping
from typing import Any

from dash import html

from components.widgets.choices import list_edit, menu, number_box, set_button, setting, switch
from components.widgets.formats import amount, chance
from components.widgets.sheet import Sheet, chance_cell
from services.advice.quota import Advice
from services.advice.risk_analysis import RiskAnalysis, risk_ranges
from services.advice.trust import MUCH, Influence
from services.data.survey import TOTAL, Survey
from services.engines.message import Message
from services.estimation.series import ADDED
from services.forecast.hindcast import Score
from services.forecast.survival import SURVIVAL_NAMES, methods_for
from services.language import say, tr
from services.scenario.advice_choices import AdviceChoices, Survival

_FEWEST_TO_JUDGE = 8
_BIAS_TO_TRY_PERCENT = 15  # What DFO took off the biomass for 2021, two years after a change of vessel.
_RISK_NAMES = {"limit": Message("the limit risk"), "upper": Message("the upper risk")}


def grave_cautions(risk_analysis: RiskAnalysis) -> list[str]:
    """Those that stay in sight beside the advice."""
    unconverged = Message("The forecast did not converge. Do not rely on the limit and upper risks.")
    return [*risk_analysis.advice.cautions.get(TOTAL, ()), *[unconverged] * risk_analysis.doubtful]


def chief_doubt(risk_analysis: RiskAnalysis) -> str:
    """The rest of the one line, after the range of the limit risk."""
    advice = risk_analysis.advice
    if len(risk_analysis.critical_catches) < 2:
        return tr("Not all three risks can be given.")
    if risk_analysis.forecast and ADDED in risk_analysis.forecast.borrowed.values():
        return tr("A user added some of the figures.")
    if advice.kriged_t:
        return tr("The model's errors are correlated between years, and the risks do not carry that.")
    if advice.vessel_change:
        return tr("The survey changed vessel in {year}.", year=advice.vessel_change)
    return ""


def range_in_words(methods: Mapping[Survival, RiskAnalysis], quota_t: float) -> str:
    """As assets/scripts/trust.js writes it."""
    if len(methods) < 2:
        return ""
    least, most = map(chance, risk_ranges(methods, quota_t)["limit"])
    if least == most:
        return tr("Every method of estimating survival puts the limit risk at {most}.", most=most)
    return tr("Methods of estimating survival put the limit risk from {least} to {most}.", least=least, most=most)


def zone_caution(advice: Advice, zone: str) -> str | None:
    """In a few words, for a row or a map."""
    if zone == TOTAL or not advice.cautions.get(zone):
        return None
    if zone in advice.failures:
        return tr("too doubtful for a risk")
    return tr("no tows") if advice.tows[zone] == 0 else tr("poorly known")


def reasons(risk_analysis: RiskAnalysis) -> list[str]:
    """All that a manager should know and that is not in sight already."""
    advice = risk_analysis.advice
    elsewhere = (*advice.cautions.get(TOTAL, ()), *advice.points_of_method)
    return [warning for warning in risk_analysis.warnings if warning not in elsewhere]


def reason_list(risk_analysis: RiskAnalysis) -> html.Ul:
    entries = [html.Li(say(reason)) for reason in reasons(risk_analysis)]
    if risk_analysis.advice.points_of_method:
        to_page: dict[str, Any] = {"data-go": "/variograms"}
        link = html.Button(tr("See the Variograms page"), className="link", **to_page)
        entries.append(html.Li([tr("The survey's error is itself uncertain this year."), " ", link]))
    entries.append(html.Li(tr("No chance here allows for animals that the trawl misses, or for changes in the sea.")))
    return html.Ul(entries)


def methods_sheet(
    methods: Mapping[Survival, RiskAnalysis],
    chosen: RiskAnalysis,
    records: Mapping[Survival, Score] | None,
    quota_t: float,
) -> Sheet:
    """`records` is None while they are still being made."""
    header = [tr("Survival by"), tr("Limit risk"), tr("Upper risk"), tr("Its past forecasts of what a fishery leaves")]
    rows = []
    for method, risk_analysis in methods.items():
        name = say(SURVIVAL_NAMES[method])
        rows.append(
            [
                tr("{name} (in use)", name=name) if method == chosen.survival else name,
                *map(chance_cell, risk_analysis.risks(quota_t)[1:]),
                "…" if records is None else record_in_words(records.get(method)),
            ]
        )
    return Sheet(tr("Each method and its record"), header, rows, chosen.advice.simulated)


def record_in_words(score: Score | None) -> str:
    if score is None:
        return tr("It has no record yet.")
    if score.trials < _FEWEST_TO_JUDGE:
        verdict = tr("Too few years to judge.")
    elif score.too_sure:
        verdict = tr("Too sure.")
    else:
        verdict = tr("More cautious than it need be.") if score.too_wide else tr("About as sure as it should be.")
    held = tr(
        "In {count} years, the outcome fell in its 80% range {most} times, and in its 95% range {nearly_all}.",
        count=score.trials,
        most=score.held[0.8],
        nearly_all=score.held[0.95],
    )
    size = amount(float(f"{abs(score.bias):.2g}"), "t")
    lean = (
        tr("It ran {size} high on average.", size=size)
        if score.bias > 0
        else tr("It ran {size} low on average.", size=size)
    )
    words = [verdict, held, lean]
    if score.unconverged:
        words.append(tr("Fits that did not converge, and are not counted: {count}.", count=score.unconverged))
    return " ".join(words)


def influence_in_words(influence: Influence, quota_t: float) -> dict[int | None, str]:
    """A sentence for each year that matters. Under None: that none does, or that some could not be judged."""
    notable = influence.notable(quota_t)
    besides = [say(warning) for warning in influence.warnings]
    if influence.without and not notable:
        points = 100 * MUCH
        besides.append(
            tr("Leaving out any other earlier survey moves neither risk by {points:.0f} points.", points=points)
            if influence.unconverged
            else tr("Leaving out any one earlier survey moves neither risk by {points:.0f} points.", points=points)
        )
    sentences: dict[int | None, str] = {}
    for year, shifts in notable.items():
        moves = [
            tr(
                "{risk} would be {without} and not {with_it}",
                risk=_RISK_NAMES[shift.risk],
                without=chance(shift.without_it),
                with_it=chance(shift.with_it),
            )
            for shift in shifts
        ]
        both = tr("{first}, and {second}", first=moves[0], second=moves[-1]) if len(moves) > 1 else moves[0]
        sentences[year] = tr("Without the {year} survey, {moves}.", year=year, moves=both)
    if besides:
        sentences[None] = " ".join(besides)
    return sentences


def influence_list(influence: Influence, quota_t: float) -> list[html.P]:
    def leave_out(year: int) -> html.Button:
        return html.Button(tr("Leave it out"), className="link", **list_edit("without_year", "add", year))

    sentences = influence_in_words(influence, quota_t)
    return [html.P([words, " ", leave_out(year) if year else None]) for year, words in sentences.items()]


def survival_menu(survey: Survey, scope: str) -> html.Div:
    offered = {str(method): name for method, name in SURVIVAL_NAMES.items()}
    if "model" not in methods_for(survey.stock):  # The default then stands for the method that takes its place.
        offered["model"] = offered.pop("recent")
    return setting(
        "survival", tr("Survival"), menu("survival", tr("Survival"), offered, AdviceChoices().survival, scope)
    )


def gap_switch(scope: str) -> html.Div:
    return setting("fill_gaps", "", switch("fill_gaps", tr("Fill gaps with published values"), scope, default=True))


def what_if_controls(survey: Survey, scope: str, *, has_gap: bool, has_tows: bool) -> html.Div:
    label = tr("What if the survey reads high by")
    bias = number_box("survey_bias_percent", label, AdviceChoices().survey_bias_percent, scope, unit="%")
    try_it = set_button(
        tr("Try {bias:.0%}", bias=_BIAS_TO_TRY_PERCENT / 100), {"survey_bias_percent": _BIAS_TO_TRY_PERCENT}
    )
    controls = [
        setting("survey_bias_percent", label, html.Div([bias, try_it], className="with-preset")),
        survival_menu(survey, scope) if survey.stock.residual else None,
        gap_switch(scope) if has_gap else None,
        switch("band", tr("Spread of methods"), scope) if has_tows else None,
    ]
    return html.Div(controls, className="what-ifs")
