"""The figures of the instar model's tables, which its page and its command both show."""

from typing import NamedTuple

import numpy as np

from services.engines.population.dynamics import STAGES
from services.models.population.fit import Population
from services.models.population.summary import instar_name


class Density(NamedTuple):
    """Crab per km², as the last vessel would find them with no selectivity."""

    year: int
    instar: str
    stage: str
    mean_width_mm: float
    density: float


class Widths(NamedTuple):
    """An instar's mean carapace widths. Either is None if the instar has no such crab."""

    instar: str
    immature_mm: float | None
    mature_mm: float | None


def densities(result: Population) -> list[Density]:
    """By year, then by instar, then by stage."""
    inputs = result.inputs
    by_stage = result.densities
    widths = result.fit.state.mean_mm
    return [
        Density(
            year,
            instar_name(instar),
            STAGES[stage],
            float(widths[stage // 2, instar]),
            float(by_stage[stage, instar, place]),
        )
        for place, year in enumerate(range(inputs.years[0], inputs.surveyed[-1] + 1))
        for instar, stage in np.argwhere(inputs.design.present.T).tolist()
    ]


def mean_widths(result: Population) -> list[Widths]:
    immature, mature = (
        [float(mean) if present else None for mean, present in zip(means, presence, strict=True)]
        for means, presence in zip(result.fit.state.mean_mm, result.fit.design.present[::2], strict=True)
    )
    return [Widths(instar_name(instar), *pair) for instar, pair in enumerate(zip(immature, mature, strict=True))]
