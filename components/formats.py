"""Numbers as a reader wants them. assets/scripts/format.js does the same for those that move in the browser."""

import math

from services.data.stock import Unit


def significant(value: float, digits: int = 3) -> str:
    if value == 0:
        return "0"
    decimals = digits - 1 - math.floor(math.log10(abs(value)))
    return f"{round(value, decimals):,.{max(decimals, 0)}f}"


def amount(value: float, unit: Unit) -> str:
    """An estimate, to three figures."""
    return (
        f"{significant(value)}\N{NO-BREAK SPACE}t"
        if unit == "t"
        else f"{significant(value / 1e6)}\N{NO-BREAK SPACE}million"
    )


def interval(low: float, high: float, unit: Unit) -> str:
    return f"{significant(low / (1 if unit == 't' else 1e6))} to {amount(high, unit)}"


def axis_unit(unit: Unit) -> tuple[str, float]:
    """The name and size of the unit in which totals are charted."""
    return ("Thousand tonnes", 1e3) if unit == "t" else ("Million crab", 1e6)


def density_unit(unit: Unit) -> str:
    return "t/km²" if unit == "t" else "crab/km²"


def window_name(years: int) -> str:
    words = ("two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
    return "annual" if years == 1 else f"{words[years - 2]}-year"
