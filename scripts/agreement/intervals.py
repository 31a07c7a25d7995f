"""How often the 95% intervals of totals hold the truth, on simulated surveys, with each kind of standard error."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from scripts.agreement import simulated_zones
from scripts.agreement.markdown import signed, table
from services.data.demonstration.simulation import YEARS, simulate
from services.data.survey import TOTAL, Survey
from services.engines.estimate import Estimate
from services.estimation.biomass import assess
from services.scenario.analysis import Analysis
from services.scenario.scenario import Scenario

# From a seed to a survey, and the true total of each of its areas.
Simulator = Callable[[int], tuple[Survey, dict[str, float]]]

_SURVEYS = 200


@dataclass(frozen=True)
class Coverage:
    """`width` is the interval's mean width over the truth.

    `needed` is the width of the one interval, the same share either side of every estimate, that would have held the
    truth in just 95% of these surveys. Nobody could know it without the truth.
    """

    held: float
    width: float
    needed: float
    bias: float


def like_the_demonstration(seed: int) -> tuple[Survey, dict[str, float]]:
    year = YEARS[2 + seed % (len(YEARS) - 3)]  # Never the last, whose planted outlier is in no true total.
    simulated = simulate(seed, range(year - 2, year + 1))
    return simulated.survey, simulated.truth[year]["commercial"]


def coverage(simulator: Simulator, seeds: Iterable[int], pooling: str = "auto") -> dict[tuple[str, str], Coverage]:
    """By area and kind of error."""
    found: dict[tuple[str, str], list[tuple[Estimate, float]]] = {}
    for survey, truth in map(simulator, seeds):
        for errors in ("uniform", "local"):
            for area, total in assess(Analysis.of(survey, Scenario.of(errors=errors, pooling=pooling))).areas.items():
                found.setdefault((area, errors), []).append((total.estimate, truth[area]))
    return {key: _summary(pairs) for key, pairs in found.items()}


def interval_sections() -> Iterator[str]:
    yield "## The 95% intervals of totals"
    yield (
        f"On {_SURVEYS} **simulated** surveys of each kind, whose true totals are known. With so many, a true coverage "
        "of 95% is measured within about 3 points. The constants of the local errors were chosen on other seeds. "
        "Widths are shares of the truth. The width needed is that of a fixed interval about the estimate that holds it "
        "in just 95% of these surveys, which nobody could know in advance. Bank is a sixth of the area, and is the "
        "zone that is dense or nearly empty."
    )
    simulators: dict[str, Simulator] = {
        name: partial(simulated_zones.simulate, kind) for name, kind in simulated_zones.KINDS.items()
    }
    rows = []
    for kind, simulator in (simulators | {"like the demonstration": like_the_demonstration}).items():
        found = coverage(simulator, range(_SURVEYS))
        for area in dict.fromkeys(area for area, _ in found):
            uniform = found[area, "uniform"]
            local = found[area, "local"]
            shares = (uniform.held, local.held, uniform.width, local.width, local.needed)
            name = "study area" if area == TOTAL else f"zone {area}"
            rows.append([f"{kind.capitalize()}: {name}", *(f"{share:.0%}" for share in shares), signed(local.bias)])
    header = ["Survey", "Held, uniform", "Held, local", "Width, uniform", "Width, local", "Width needed", "Bias"]
    yield table(header, rows)
    yield (
        "One field smooths a zone's neighbours into it. Where its own tows show that, [the zones are kriged apart]"
        "(#a-poor-zone-beside-a-rich-one). The demonstration keeps DFO's method, so its small zones keep their bias, "
        "and a local error is as wide as it is to allow for that. The simulations have no error in catchability, "
        "swept area or the outline of the stock, and the intervals allow for none. "
        "Real coverage can only be lower."
    )


def _summary(pairs: list[tuple[Estimate, float]]) -> Coverage:
    low, mean, high, truth = np.array([(found.low, found.mean, found.high, true) for found, true in pairs]).T
    return Coverage(
        held=float(((low <= truth) & (truth <= high)).mean()),
        width=float(((high - low) / truth).mean()),
        needed=2 * float(np.quantile(abs(mean / truth - 1), 0.95)),
        bias=float(mean.sum() / truth.sum() - 1),
    )
