"""What a test of harvest rules says in sentences."""

from collections.abc import Sequence
from string import ascii_uppercase
from typing import Any

from components.frame.choice_words import option_name
from components.widgets.formats import amount, chance, set_rate
from components.widgets.prose import sentence, strong
from services.data.survey import year_spans
from services.evaluation.candidates import Candidate
from services.evaluation.comparison import Comparison
from services.evaluation.replay import Replay
from services.evaluation.reverse import Safest
from services.evaluation.trial import MODEL_NAMES, RUNS
from services.language import number, say, tr


def letter_of(one: Candidate, comparison: Comparison) -> str:
    """It ties a row of a table to its dot on a chart."""
    return ascii_uppercase[comparison.candidates.index(one)]


def chosen_sentence(comparison: Comparison) -> list[Any]:
    chosen = comparison.chosen
    shown = comparison.shown(chosen)
    model = comparison.choices.shown_model
    worst = comparison.worst_model(chosen)
    first = tr(
        "{name}, {years}: a mean catch of {catch} a year, and the stock at its limit in {risk} of years.",
        name=chosen.name,
        years=year_spans(comparison.trial.measured_years),
        catch=strong(amount(shown.mean_catch_t.value, "t")),
        risk=strong(chance(shown.p_limit.value)),
    )
    at_worst = tr(
        "At worst, under “{model}”, it is {risk}.",
        model=MODEL_NAMES[worst],
        risk=strong(chance(comparison.worst_risk(chosen).value)),
    )
    supposing = tr("That is under “{model}”.", model=MODEL_NAMES[model])
    return sentence(first, supposing * (model != "base"), at_worst * (worst != model))


def how_the_table_reads(comparison: Comparison) -> str:
    return tr(
        "{runs:,} runs of “{model}”, with the simulation's error after ±. ✓ meets an objective, ✗ misses it, and ≈ is "
        "too close to tell. The limit is {limit:,.0f} t left after a fishery, and the upper reference {upper:,.0f} t "
        "before one.",
        runs=RUNS,
        model=MODEL_NAMES[comparison.choices.shown_model],
        limit=comparison.trial.limit_t,
        upper=comparison.trial.upper_t,
    )


def objectives_in_words(comparison: Comparison) -> str:
    """With the corners of the user's own rule, for a reader who cannot see the controls."""
    choices = comparison.choices
    catch_t, change = choices.least_catch_t, choices.most_change_percent
    objectives = [
        tr("the limit in at most {percent:g}% of years", percent=choices.most_limit_percent),
        tr("below the upper reference in at most {percent:g}% of years", percent=choices.most_upper_percent),
        *([] if catch_t is None else [tr("a mean catch of at least {tonnes:,.0f} t", tonnes=catch_t)]),
        *([] if change is None else [tr("a yearly change of at most {percent:g}%", percent=change)]),
    ]
    lists = {tr("Objectives"): " · ".join(objectives), tr("Your rule"): option_name("own_rule", choices.own_rule)}
    return " ".join(tr("{name}: {caution}", name=name, caution=f"{items}.") for name, items in lists.items() if items)


def reverse_sentence(safest: Sequence[Safest], comparison: Comparison) -> list[Any]:
    most = set_rate(comparison.choices.most_limit_percent / 100)
    if not safest:
        return [
            tr(
                "Even with no fishing, the yearly chance of the limit is over {most} in some operating model.",
                most=most,
            )
        ]
    rate, scaling = (one.candidate.written for one in safest)
    found = tr(
        "To keep the yearly chance of the limit within {most} in every operating model in use, fish at a rate of at "
        "most {rate}, or at {scale} times the rates of {rule}.",
        rule=tr("your rule") if scaling.kind == "own" else tr("the harvest rule"),
        most=most,
        rate=strong(number(rate.amount / 100, ".1%")),
        scale=strong(number((scaling.scale or 0) / 100, ".2f")),
    )
    return sentence(found, tr("The search went no higher.") * any(one.at_the_end for one in safest))


def replay_sentence(past: Replay, comparison: Comparison) -> list[Any]:
    trial = comparison.trial
    replayed = past.replayed[comparison.chosen.text]
    return sentence(
        tr(
            "{name}, {years}: it would have landed {catch} a year, where the fishery landed {landed}. The stock would "
            "have been at its limit in {count} of {total} years, where the simulation of the future gives {risk}.",
            name=comparison.chosen.name,
            years=year_spans(past.years),
            catch=strong(amount(replayed.catch_t.mean(), "t")),
            landed=amount(past.happened.catch_t.mean(), "t"),
            count=strong(str((replayed.residual_t <= trial.limit_t).sum())),
            total=len(past.years),
            risk=chance(trial.measure("base", comparison.chosen.procedure).p_limit.value),
        )
    )


def how_the_replay_reads(past: Replay) -> str:
    how = tr(
        "Each year keeps the recruits and survival that its survey showed, errors and all, whatever was fished before. "
        "It is one history, and no measure of risk."
    )
    sources = (
        tr(
            "Source of the figures of {years}: {source}.",
            years=year_spans([year for year, one in past.borrowed.items() if one == source]),
            source=say(source),
        )
        for source in dict.fromkeys(past.borrowed.values())
    )
    return " ".join([how, *sources])
