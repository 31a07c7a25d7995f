"""Reading a page's link. A wrong value is set aside and named, and costs none of the link's other choices."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from services.engines.errors import OpilioError
from services.scenario.advice_choices import QUOTA_CHOICES
from services.scenario.analysis import Analysis
from services.scenario.page_state import Link
from services.scenario.refusals import WrongValueError
from services.scenario.scenario import Scenario

Result = TypeVar("Result")

# With another of these in its place, a result would answer another question.
_THE_QUESTION = ("survey", "inputs", "year", "variable")
# Part of one of these lists would be another rule.
_ALL_OR_NOTHING = ("rule", "own_rule")
_MOST_TRIED = 200


class SetAside(NamedTuple):
    """The `written` values of a choice that cannot be used, and those of its entries that are `kept`."""

    choice: str
    written: list[str]
    why: str
    kept: list[str]


class Understood(NamedTuple):
    link: Link
    analysis: Analysis
    set_aside: list[SetAside]


def read_link(query: str) -> Link:
    """The link's choices, but for those that are wrong whatever the survey."""
    return _leniently(query, lambda _: None)[0]


def understand(query: str, analysis_of: Callable[[Scenario], Analysis]) -> Understood:
    """The link's choices and their analysis, but for those that are wrong in themselves or for this survey."""
    return Understood(*_leniently(query, analysis_of))


def _leniently(query: str, use: Callable[[Link], Result]) -> tuple[Link, Result, list[SetAside]]:
    def refusal_of(tried: dict[str, Any]) -> OpilioError | None:
        try:
            use(Link.of(**tried))
        except OpilioError as error:
            return error
        return None

    choices = Link.written_in(query)
    set_aside: list[SetAside] = []
    while True:
        try:
            link = Link.of(**choices)
            return link, use(link), set_aside
        except OpilioError as error:
            wrong = _at_fault(error, choices, refusal_of)
        set_aside.append(wrong)
        dropped = QUOTA_CHOICES if wrong.choice in QUOTA_CHOICES else (wrong.choice,)
        choices = {name: value for name, value in choices.items() if name not in dropped}
        if wrong.kept:
            choices[wrong.choice] = wrong.kept


def _at_fault(
    error: OpilioError, choices: dict[str, Any], refusal_of: Callable[[dict[str, Any]], OpilioError | None]
) -> SetAside:
    """The choice to set aside. Raises the error again if that would not do."""

    def mends(name: str) -> bool:
        again = refusal_of({other: value for other, value in choices.items() if other != name})
        return again is None or again.choice != error.choice

    def is_wrong_alone(entry: str) -> bool:
        again = refusal_of(choices | {choice: [entry]})
        return again is not None and again.choice == choice

    if error.choice is None or error.choice in _THE_QUESTION:
        raise error
    # Two choices can clash, and the one that is blamed be at its default.
    suspects = [error.choice] if error.choice in choices else filter(mends, set(choices) - set(_THE_QUESTION))
    if (choice := min(suspects, default="")) == "":
        raise error
    why = error.cause if isinstance(error, WrongValueError) else error.message
    written = choices[choice]
    if not isinstance(written, list):
        return SetAside(choice, [written], why, [])
    is_whole = choice in (*_ALL_OR_NOTHING, *QUOTA_CHOICES) or len(written) > _MOST_TRIED
    wrong = [] if is_whole else list(filter(is_wrong_alone, written))
    return SetAside(choice, wrong or written, why, [entry for entry in written if wrong and entry not in wrong])
