"""Why pydantic refused a value, in our words."""

from collections.abc import Mapping
from typing import Any

from services.engines.message import Message


def cause_of(fault: Mapping[str, Any]) -> Message:
    limits = fault.get("ctx", {})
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
    return cause
