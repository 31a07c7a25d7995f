"""The procedures on the table, made from what the user wrote."""

from dataclasses import dataclass

from services.advice.quota import Advice, round_quota
from services.engines.evaluation.procedures import Procedure, by_rates, fixed_catch, fixed_rate
from services.engines.message import Message
from services.engines.risk.chances import HarvestRule
from services.scenario.advice_choices import rule_corners
from services.scenario.evaluation_choices import OWN_UNLISTED, EvaluationChoices
from services.scenario.procedures import WrittenProcedure, read_procedure

_GENTLER = 0.6


@dataclass(frozen=True)
class Candidate:
    written: WrittenProcedure
    name: str
    procedure: Procedure

    @property
    def text(self) -> str:
        return self.written.text

    @property
    def is_yardstick(self) -> bool:
        """Nobody could choose it, or nobody would."""
        return self.written.perfect or (self.written.kind == "none" and not self.written.floor)


def own_rule(advice: Advice, choices: EvaluationChoices) -> HarvestRule:
    """It starts as the stock's."""
    return HarvestRule(rule_corners(choices.own_rule)) if choices.own_rule else advice.rule


def listed(advice: Advice, choices: EvaluationChoices) -> list[str]:
    """Those that were written, or else a standard set. A rule of the user's own joins them once it has corners."""
    texts = [text for text in dict.fromkeys(choices.procedure) if text != OWN_UNLISTED] or standard_set(advice)
    has_own = any(read_procedure(text).kind == "own" for text in texts)
    joins = choices.own_rule and not has_own and OWN_UNLISTED not in choices.procedure
    return [*texts, "own"] if joins else texts


def candidate(written: WrittenProcedure, advice: Advice, choices: EvaluationChoices) -> Candidate:
    if written.kind in ("rule", "own"):
        rule = advice.rule if written.kind == "rule" else own_rule(advice, choices)
        control = by_rates(rule.rates, 1 if written.scale is None else written.scale / 100)
    else:
        control = fixed_rate(written.amount / 100) if written.kind == "rate" else fixed_catch(written.amount)
    cap = None if written.cap is None else written.cap / 100
    return Candidate(written, _name(written), Procedure(control, cap, written.floor or 0, written.perfect))


def standard_set(advice: Advice) -> list[str]:
    percent = 100 * advice.removal_rate
    gentler = max(round(_GENTLER * percent), 1)
    steady_t = round_quota(advice.landings_t or advice.starting_quota_t, advice.step_t)
    texts = ["none", "rule", "rule,cap:15", f"rate:{percent:.4g}", f"rate:{gentler}", f"catch:{steady_t:.0f}"]
    return list(dict.fromkeys(texts))


def _name(written: WrittenProcedure) -> str:
    kinds = {
        "none": Message("No fishing"),
        "catch": Message("{tonnes:,.10g} t a year", tonnes=written.amount),
        "rate": Message("Rate of {percent:g}%", percent=written.amount),
        "rule": Message("Harvest rule"),
        "own": Message("Your rule"),
    }
    name: str = kinds[written.kind]
    if written.scale is not None:
        name = Message("{name} × {scale:g}", name=name, scale=written.scale / 100)
    if written.cap is not None:
        name = Message("{name}, changes capped at {percent:g}%", name=name, percent=written.cap)
    if written.floor:
        name = Message("{name}, at least {tonnes:,.10g} t", name=name, tonnes=written.floor)
    name = written.name or name
    return Message("{name}, with perfect knowledge", name=name) if written.perfect else name
