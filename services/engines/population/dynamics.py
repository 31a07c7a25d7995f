"""How crab grow, mature and die. Every function takes numpy or pytensor.tensor as `array`, and serves both.

Instars are numbered from 0, which is instar IV. Each surviving immature does one thing: it skips its moult, or else
moults to maturity, or else moults and stays immature. A skip-moulter matures the next year.
"""

from dataclasses import dataclass
from typing import Any

STAGES = ("immature", "skip", "recruit", "residual")
_BEND_MM = 0.5  # The two lines of growth meet in a curve this wide, so that the likelihood has a gradient there.


@dataclass(frozen=True)
class Rates:
    """For the steps between years. `maturing` is (instars, steps), `skipping` (instars), and each mortality (steps).

    Nobody is immature in the last instar, so `maturing` must be 1 in the one before it.
    """

    maturing: Any
    skipping: Any
    immature_mortality: Any
    mature_mortality: Any


@dataclass(frozen=True)
class Growth:
    """The increment is the lower of two straight lines in width, each given as intercept and slope.

    Its sd is `spread` times itself, on the young line and on the old. The moult to maturity multiplies both.
    """

    first_mean_mm: Any
    first_sd_mm: Any
    young: tuple[Any, Any]
    old: tuple[Any, Any]
    spread: tuple[Any, Any]
    at_maturity: tuple[Any, Any]


def project(first_year: Any, recruitment: Any, rates: Rates, instars: int, array: Any) -> list[Any]:
    """Each stage's numbers (instars, years), from `first_year` (stages, instars) and later entries to instar IV."""

    def from_first(stage: int, later: Any) -> Any:
        return array.concatenate([first_year[stage][:, None], later], axis=1)

    moulting, living = 1 - rates.skipping[:, None], 1 - rates.immature_mortality
    growing, rows = moulting * (1 - rates.maturing) * living, [array.concatenate([first_year[0, :1], recruitment])]
    for instar in range(1, instars):
        rows.append(array.concatenate([first_year[0, instar : instar + 1], rows[-1][:-1] * growing[instar - 1]]))
    immature = array.stack(rows)
    skip = from_first(1, immature[:, :-1] * rates.skipping[:, None] * living)
    matured = (immature[:, :-1] * moulting * rates.maturing + skip[:, :-1]) * (1 - rates.mature_mortality)
    recruit = from_first(2, array.concatenate([0 * matured[:1], matured[:-1]]))
    residual = _carried(first_year[3][:, None], recruit[:, :-1], 1 - rates.mature_mortality, array)
    return [immature, skip, recruit, from_first(3, residual)]


def instar_widths(growth: Growth, instars: int, array: Any) -> tuple[Any, Any]:
    """Means and sds, each (2, instars): of immatures, and of matures."""

    def lines(width: Any) -> tuple[Any, Any]:
        young = growth.young[0] + growth.young[1] * width
        return young, array.exp((young - growth.old[0] - growth.old[1] * width) / _BEND_MM)

    def increment(width: Any) -> Any:
        young, odds = lines(width)
        return young - _BEND_MM * array.log1p(odds)

    def from_first(first: Any, later: Any) -> Any:
        return array.concatenate([first[None], later])

    means = [growth.first_mean_mm]
    for _ in range(instars - 2):
        means.append(means[-1] + increment(means[-1]))
    before = array.stack(means)
    step, young = increment(before), 1 / (1 + lines(before)[1])
    stretch = (1 + young * growth.young[1] + (1 - young) * growth.old[1]) ** 2
    scatter = (step * (young * growth.spread[0] + (1 - young) * growth.spread[1])) ** 2
    variance = _carried(growth.first_sd_mm**2, scatter / stretch, stretch, array)
    mean = [before + step, before + step * growth.at_maturity[0]]
    sd = [variance**0.5, (variance + scatter * (growth.at_maturity[1] ** 2 - 1)) ** 0.5]
    return (
        array.stack([from_first(growth.first_mean_mm, row) for row in mean]),
        array.stack([from_first(growth.first_sd_mm, row) for row in sd]),
    )


def selectivity(width_mm: Any, half_mm: Any, steepness: Any, array: Any) -> Any:
    """Logistic in the logarithm of width. In width itself it could not fall as fast as the smallest instars do."""
    return 1 / (1 + array.exp(steepness * array.log(half_mm / width_mm)))


def _carried(first: Any, added: Any, kept: Any, array: Any) -> Any:
    """x(t + 1) = kept(t) × (x(t) + added(t)) along the last axis, without x(0) and without a loop."""
    running = array.exp(array.cumsum(array.log(kept)))
    return running * (first + array.cumsum(added * kept / running, axis=-1))
