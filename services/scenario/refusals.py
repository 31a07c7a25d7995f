"""Why a choice makes no sense, in one line."""

from pydantic import ValidationError

from services.engines.errors import OpilioError
from services.engines.message import Message
from services.engines.refusals import cause_of


class WrongValueError(OpilioError):
    """A value that its choice cannot take. A page gives the `cause` after its own label for the choice."""

    cause: str


def refusal(error: ValidationError) -> OpilioError:
    fault = error.errors()[0]
    if isinstance(own := fault.get("ctx", {}).get("error"), OpilioError):
        return own
    choice = str(fault["loc"][0])
    if fault["type"] == "too_long":
        most = fault["ctx"]["max_length"]
        too_often = Message("Give {name} at most {most} times.", name=choice.replace("_", " "), most=most)
        return OpilioError(too_often, choice=choice)
    message = Message(
        "Wrong {name} {value!r}: {cause}.",
        name=choice.replace("_", " "),
        value=str(fault["input"])[:60],
        cause=cause_of(fault),
    )
    wrong = WrongValueError(message, choice=choice)
    wrong.cause = cause_of(fault)
    return wrong
