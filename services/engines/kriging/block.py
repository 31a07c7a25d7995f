"""Ordinary block kriging: the mean over a polygon, from all tows."""

import heapq
import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from services.engines.arrays import Floats, Integers
from services.engines.grid import Block
from services.engines.kriging.samples import gather_samples
from services.engines.kriging.systems import covariance_of, covariances_between, mean_covariances, to_covariances
from services.engines.variograms.model import VariogramModel

_MOST_WEIGHTS = 1_500


@dataclass(frozen=True)
class BlockMean:
    density: float
    se: float


def krige_blocks(
    points_km: Floats,
    values: Floats,
    blocks: Sequence[Block],
    model: VariogramModel,
    *,
    most_weights: int = _MOST_WEIGHTS,
) -> list[BlockMean]:
    """The nugget averages out over a block, so it enters only as noise on the tows.

    Beyond `most_weights` tows, neighbours share a weight. The error is then exactly that of those weights,
    which is a little more than the least possible.
    """
    samples = gather_samples(points_km, values)
    positions, covariance = samples.positions_km, covariance_of(model, samples.positions_km)
    group = _neighbours_together(positions, most_weights)
    sizes = np.bincount(group)
    count = len(sizes)

    def group_means(of_each_tow: Floats) -> Floats:
        return np.asarray(np.bincount(group, of_each_tow) / sizes)

    system = np.ones((count + 1, count + 1))
    if count == len(positions):
        system[:count, :count] = covariances_between(positions, positions, covariance)
    else:
        for row in range(count):
            system[row, :count] = group_means(
                covariances_between(positions[group == row], positions, covariance).mean(axis=0)
            )
    system[np.diag_indices(count + 1)] += np.append(group_means(covariance.nugget / samples.tows) / sizes, -1)
    targets = np.ones((count + 1, len(blocks)))
    for column, block in enumerate(blocks):
        targets[:count, column] = group_means(mean_covariances(positions, block.nodes_km, covariance))
    weights = np.linalg.solve(system, targets)

    means = []
    for column, block in enumerate(blocks):
        within = block.separations_km**2
        to_covariances(within, covariance)
        variance = (within * block.separation_share).sum() - weights[:, column] @ targets[:, column]
        means.append(
            BlockMean(
                float(weights[:count, column] @ group_means(samples.values)),
                float(np.sqrt(covariance.scale * max(variance, 0))),
            )
        )
    return means


def _neighbours_together(positions_km: Floats, most_groups: int) -> Integers:
    """Each position's group. The widest-spread groups are halved first, so that lone tows keep their own weight."""
    if len(positions_km) <= most_groups:
        return np.arange(len(positions_km))
    order, group = itertools.count(), np.zeros(len(positions_km), dtype=np.int64)
    groups = [(0.0, next(order), np.arange(len(positions_km)))]
    while len(groups) < most_groups:
        members = heapq.heappop(groups)[2]
        along = positions_km[members, np.ptp(positions_km[members], axis=0).argmax()]
        for half in np.array_split(members[np.argsort(along)], 2):
            heapq.heappush(groups, (-float(np.ptp(positions_km[half], axis=0).max()), next(order), half))
    for index, (_, _, members) in enumerate(groups):
        group[members] = index
    return group
