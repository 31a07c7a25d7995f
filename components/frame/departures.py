"""How a scenario departs from the standard one, in words, for banners, legends and the report.

Only a choice that bears on the analyses at hand is named: services/scenario/uses.py says which do.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from dash import html

from components.frame.choice_words import LABELS, option_name
from components.widgets.choices import set_button
from components.widgets.formats import set_rate
from services.data.published.assessments import ASSESSMENT
from services.data.survey import year_spans
from services.engines.message import Message
from services.language import say, tr
from services.scenario.advice_choices import REFERENCE_CHOICES, WHAT_IFS
from services.scenario.evaluation_choices import ASSUMPTIONS, OBJECTIVES
from services.scenario.kriging_choices import INDEPENDENT_CHECK
from services.scenario.scenario import METHOD_CHOICES, Scenario
from services.scenario.spatiotemporal_choices import SpatiotemporalChoices
from services.scenario.understanding import SetAside
from services.scenario.uses import in_force


class _Kind(NamedTuple):
    heading: str
    choices: tuple[str, ...]
    way_back: str


class Departure(NamedTuple):
    """One line of a banner. Putting its `choices` back to their defaults undoes it."""

    heading: str
    words: str
    choices: tuple[str, ...]
    way_back: str


# The choices that act far from their controls. The rest are shown by a control beside their result, or in its title.
_METHOD = _Kind(
    Message("Not DFO's standard method:"),
    ("biomass_from", *SpatiotemporalChoices.model_fields, *METHOD_CHOICES),
    Message("Back to the standard method"),
)
_KINDS = (
    _Kind(Message("Not the survey's own series:"), ("inputs",), Message("Back to the survey")),
    _METHOD,
    _Kind(Message("Not the standard forecast:"), ("survival", "sampler"), Message("Back to the standard forecast")),
    _Kind(Message("Not the stock's reference points:"), REFERENCE_CHOICES, Message("Back to the stock's own")),
    _Kind(Message("A what-if:"), WHAT_IFS, Message("Back to the advice as it stands")),
    _Kind(Message("Not the standard test:"), (*ASSUMPTIONS, *OBJECTIVES), Message("Back to the standard test")),
    _Kind(Message("Not the standard indicators:"), ("cold_below_c",), Message("Back to the standard ones")),
)


def departures(scenario: Scenario, analyses: Iterable[str]) -> list[Departure]:
    changed = _changed(scenario, analyses)
    found = ((kind, {name: changed[name] for name in kind.choices if name in changed}) for kind in _KINDS)
    return [
        Departure(say(kind.heading), _describe(some), tuple(some), say(kind.way_back)) for kind, some in found if some
    ]


def describe_method(scenario: Scenario) -> str:
    """How its kriging departs from the standard method, which is no words at all if it does not."""
    return _describe(scenario.departures())


def banner(scenario: Scenario, analyses: Iterable[str], set_aside: Sequence[SetAside]) -> list[html.P]:
    lines = [
        (one.heading, f"{one.words}.", set_button(one.way_back, dict.fromkeys(one.choices), "link"))
        for one in departures(scenario, analyses)
    ]
    lines += [
        (
            tr("Not used:"),
            _why_not(one),
            set_button(tr("Take it out of the link"), {one.choice: one.kept or None}, "link"),
        )
        for one in set_aside
    ]
    return [html.P([html.Strong(heading), f" {words} ", button]) for heading, words, button in lines]


def _changed(scenario: Scenario, analyses: Iterable[str]) -> dict[str, Any]:
    """The published series sets the year of every page, so it is named on all. The header names the official one."""
    used = in_force(scenario, analyses)
    if "biomass_from" not in used:  # The model's own page has its controls in sight.
        used = tuple(name for name in used if name not in SpatiotemporalChoices.model_fields)
    changed = scenario.departures(tuple(name for name in used if name != "inputs"))
    return changed | ({"inputs": "published"} if scenario.inputs == "published" else {})


def _describe(changed: dict[str, Any]) -> str:
    parts = []
    if changed.items() >= INDEPENDENT_CHECK.items():
        parts.append(tr("the independent check"))
        changed = {name: value for name, value in changed.items() if name not in INDEPENDENT_CHECK}
    return " · ".join([*parts, *(_phrase(name, value) for name, value in changed.items())])


def _phrase(name: str, value: Any) -> str:
    match name:
        case "inputs":
            words = tr("the figures published in {source}", source=ASSESSMENT)
        case "biomass_from":
            words = tr("biomass from the spatiotemporal model")
        case "mesh":
            words = tr("a user's mesh")
        case "keep_outliers":
            words = tr("known outlier kept")
        case "window" if value == 1:
            words = tr("annual variogram")
        case "removal_percent":
            words = tr("removal reference {rate}", rate=set_rate(value / 100))
        case "limit_t":
            words = tr("limit {tonnes:,.10g} t", tonnes=value)
        case "upper_t":
            words = tr("upper reference {tonnes:,.10g} t", tonnes=value)
        case "rule":
            words = tr("another harvest rule")
        case "survey_bias_percent" if value > 0:
            words = tr("the survey reads {bias:.4g}% high", bias=value)
        case "survey_bias_percent":
            words = tr("the survey reads {bias:.4g}% low", bias=-value)
        case "without_year":
            words = tr("without the survey of {years}", years=year_spans(sorted(set(value))))
        case "fill_gaps":
            words = tr("gaps left unfilled")
        case _:
            label = say(LABELS[name])
            label = label[0].lower() + label[1:]
            words = label if value is True else tr("{name}: {value}", name=label, value=option_name(name, value))
    return words


def _why_not(wrong: SetAside) -> str:
    why = say(wrong.why)
    return tr(
        "“{value}” for “{label}”. {why}",
        value=", ".join(wrong.written)[:80],
        label=LABELS.get(wrong.choice, wrong.choice),
        why=f"{why[0].upper()}{why[1:].removesuffix('.')}.",
    )
