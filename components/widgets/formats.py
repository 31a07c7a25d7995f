"""Numbers as a reader wants them. assets/scripts/format.js does the same for those that move in the browser."""

import math
from typing import Self

from services.data.stock import Unit
from services.engines.message import half_up
from services.language import number, tr


def significant(value: float, digits: int = 3) -> str:
    if value == 0:
        return "0"
    decimals = digits - 1 - math.floor(math.log10(abs(value)))
    return number(round(half_up(value), decimals), f",.{max(decimals, 0)}f").replace("-", "−")


def tonnes(value: float) -> str:
    """A quota or a reference point, in full."""
    return f"{number(value, ',.0f')}\N{NO-BREAK SPACE}t"


def quota(value: float) -> str:
    """A quota in tonnes, without its unit. A small one keeps its hundredths."""
    return number(round(half_up(value), 2), ",.12g")


def set_rate(share: float) -> str:
    """A rate or a chance that someone chose, and which is therefore not rounded."""
    decimals = len(f"{100 * share:.6f}".rstrip("0").partition(".")[2])
    return number(share, f".{decimals}%")


def amount(value: float, unit: Unit) -> str:
    """An estimate, to three figures."""
    if unit == "t":
        return f"{significant(value)}\N{NO-BREAK SPACE}t"
    if value < 1e5:
        return significant(value)
    return tr("{count} million", count=significant(value / 1e6)).replace(" ", "\N{NO-BREAK SPACE}")


def interval(low: float, high: float, unit: Unit) -> str:
    return tr(
        "{first} to {last}",
        first=significant(low / (total_unit(unit)[1] if high >= 1e5 else 1)),
        last=amount(high, unit),
    )


def chance(probability: float) -> str:
    """No model here is good enough to say 0% or 100%."""
    bound = "<" if probability < 0.01 else ">" if probability > 0.99 else ""
    return bound + number(min(max(probability, 0.01), 0.99), ".0%")


def total_unit(unit: Unit) -> tuple[str, float]:
    """The name and size of the unit in which totals are tabled."""
    return ("t", 1.0) if unit == "t" else (tr("millions"), 1e6)


def axis_unit(unit: Unit) -> tuple[str, float]:
    """The name and size of the unit in which totals are charted."""
    if unit == "t":
        return in_thousands(tr("Thousand tonnes"), tr("Tonnes")), 1e3
    return ScaledTitle.of(tr("Millions"), tr("Number"), 1e6), 1e6


def in_thousands(title: str, plain: str) -> "ScaledTitle":
    return ScaledTitle.of(title, plain, 1e3)


class ScaledTitle(str):
    """The title of an axis whose values are in units of `size`. A chart of a small stock takes its `plain` one."""

    plain: str
    size: float

    @classmethod
    def of(cls, title: str, plain: str, size: float) -> Self:
        scaled = cls(title)
        scaled.plain, scaled.size = plain, size
        return scaled


def density_unit(unit: Unit) -> str:
    return "t/km²" if unit == "t" else tr("ind./km²")


def area_name(area: str) -> str:
    return tr("Total") if area == "total" else tr("Zone {name}", name=area)


def window_name(years: int) -> str:
    return tr("annual") if years == 1 else tr("three-year") if years == 3 else tr("{years}-year", years=years)
