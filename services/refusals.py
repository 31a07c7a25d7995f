"""Why a choice makes no sense, in one line."""

from pydantic import ValidationError

from services.engines.errors import OpilioError
from services.engines.message import Message


def refusal(error: ValidationError) -> OpilioError:
    fault = error.errors()[0]
    limits = fault.get("ctx", {})
    if isinstance(own := limits.get("error"), OpilioError):
        return own
    if "ge" in limits:
        cause = Message("it must be at least {least:,.10g}", least=limits["ge"])
    elif "gt" in limits:
        cause = Message("it must be above {least:,.10g}", least=limits["gt"])
    elif "le" in limits:
        cause = Message("it must be at most {most:,.10g}", most=limits["le"])
    elif "expected" in limits:
        cause = Message("choose from {choices}", choices=limits["expected"].replace(" or ", ", "))
    elif "max_length" in limits:
        cause = Message("its length must be at most {most}", most=limits["max_length"])
    elif fault["type"].startswith("int"):
        cause = Message("it must be a whole number")
    elif fault["type"].startswith(("float", "finite")):
        cause = Message("it must be a number")
    elif fault["type"].startswith("bool"):
        cause = Message("it must be true or false")
    else:
        cause = Message("it cannot be read")
    choice = str(fault["loc"][0])
    message = Message(
        "Wrong {name} {value!r}: {cause}.", name=choice.replace("_", " "), value=str(fault["input"])[:60], cause=cause
    )
    return OpilioError(message, choice=choice)
