"""Ordinary block kriging: the mean over a polygon, from all tows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from services.engines.arrays import Floats
from services.engines.grid import Block
from services.engines.kriging.samples import gather_samples
from services.engines.kriging.systems import covariance_of, covariances_between, mean_covariances, to_covariances
from services.engines.variograms.model import VariogramModel


@dataclass(frozen=True)
class BlockMean:
    density: float
    se: float


def krige_blocks(points_km: Floats, values: Floats, blocks: Sequence[Block], model: VariogramModel) -> list[BlockMean]:
    """The nugget averages out over a block, so it enters only as noise on the tows."""
    samples = gather_samples(points_km, values)
    positions, count = samples.positions_km, len(samples.values)
    covariance = covariance_of(model, positions)

    system = np.ones((count + 1, count + 1))
    system[:count, :count] = covariances_between(positions, positions, covariance)
    system[np.diag_indices(count + 1)] += np.append(covariance.nugget / samples.tows, -1)
    targets = np.ones((count + 1, len(blocks)))
    for column, block in enumerate(blocks):
        targets[:count, column] = mean_covariances(positions, block.nodes_km, covariance)
    weights = np.linalg.solve(system, targets)

    means = []
    for column, block in enumerate(blocks):
        within = block.separations_km**2
        to_covariances(within, covariance)
        variance = (within * block.separation_share).sum() - weights[:, column] @ targets[:, column]
        means.append(
            BlockMean(
                float(weights[:count, column] @ samples.values), float(np.sqrt(covariance.scale * max(variance, 0)))
            )
        )
    return means
