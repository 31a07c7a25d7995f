"""Kriging with external drift at points, whose variance is equation 5 of Wade et al. 2014.

The estimate at a node x₀ is Σ λᵢ Z(xᵢ) over its neighbouring tows, with the weights λ that solve

    Σ λⱼ C(xᵢ, xⱼ) + μ₀ + μ₁ q(xᵢ) = C(xᵢ, x₀)       for each neighbour i
    Σ λⱼ = 1                                         for the unknown mean
    Σ λⱼ q(xⱼ) = q(x₀)                               for the unknown slope on the drift

    variance = C₀ + C₁ − Σ λᵢ C(xᵢ, x₀) − μ₀ − μ₁ q(x₀)

Z is `values`, q the `drift` (depth), C = C₀ + C₁ − γ the covariance, and μ₀ and μ₁ are Lagrange multipliers. Ordinary
kriging leaves out μ₁ and the third line. The weights themselves are never formed: `systems` gives the products from
which `_finish` makes the estimate and the variance.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from services.engines.errors import OpilioError
from services.engines.kriging.covariance import Covariance, covariance_of, covariances_between
from services.engines.kriging.neighbours import Neighbourhood
from services.engines.kriging.samples import Samples, gather_samples
from services.engines.kriging.search import NOBODY, Search, compact_order, find_neighbours
from services.engines.kriging.systems import DRIFT, NODE, ONES, SAME_POSITION_KM, VALUES, solve_local
from services.engines.message import Message
from services.engines.numerics.arrays import Floats, Integers, as_column, as_positions
from services.engines.numerics.parallel import CORES, map_on_cores
from services.engines.variograms.model import VariogramModel

QUADRANTS = Neighbourhood()
_LARGEST_BATCH = 4096
_SMALLEST_BATCH = 256


@dataclass(frozen=True)
class KrigedField:
    """One estimate and one variance for each node. Negative estimates are kept.

    Both are NaN at a node that lacks a position or a drift, or has no tow within the search radius.
    `fallback_nodes` counts nodes whose neighbours all share one drift, and which ordinary kriging served.
    `missing_tows` counts tows left out for a missing number. `warnings` puts any trouble into words.
    """

    estimate: Floats
    variance: Floats
    fallback_nodes: int = 0
    missing_tows: int = 0
    warnings: tuple[str, ...] = ()


def krige(
    points_km: ArrayLike,
    values: ArrayLike,
    nodes_km: ArrayLike,
    model: VariogramModel,
    *,
    drift: ArrayLike | None = None,
    node_drift: ArrayLike | None = None,
    neighbourhood: Neighbourhood = QUADRANTS,
) -> KrigedField:
    """Predict `values`, seen at `points_km` (n, 2), at `nodes_km` (m, 2).

    With `drift` (n) and `node_drift` (m), such as depths, this is kriging with external drift; without
    them, ordinary kriging. The variance includes the nugget: it is that of a new tow at the node.
    """
    if (drift is None) != (node_drift is None):
        raise OpilioError("Give both drift and node_drift, or neither.")
    samples = gather_samples(points_km, values, drift)
    return predict(samples, node_table(nodes_km, node_drift), model, neighbourhood, use_drift=drift is not None)


def node_table(nodes_km: ArrayLike, node_drift: ArrayLike | None) -> Floats:
    """With the columns that `solve_local` takes."""
    positions = as_positions("nodes_km", nodes_km)
    covariate = np.zeros(len(positions)) if node_drift is None else as_column("node_drift", node_drift, len(positions))
    return np.column_stack([positions, covariate, np.ones(len(positions))])


def predict(
    samples: Samples,
    nodes: Floats,
    model: VariogramModel,
    neighbourhood: Neighbourhood,
    *,
    use_drift: bool,
    skipped: Integers | None = None,
    search: Search | None = None,
) -> KrigedField:
    """Krige at `nodes`, with columns as in `solve_local`. `skipped` names a sample that each may not use.

    `search` may be one that remembers its answers, for a series. Its years already fill the cores, so nodes that fit in
    one batch are then not shared out.
    """
    covariance = covariance_of(model, samples.positions_km)
    tows = _tow_table(samples, covariance)
    shared = skipped is None and neighbourhood.holds_all(len(tows))
    whiten = _whitening(tows, covariance) if shared else None
    skip = np.full(len(nodes), NOBODY) if skipped is None else skipped
    estimate, variance = np.full((2, len(nodes)), np.nan)

    def solve(batch: Integers) -> int:
        these = nodes.take(batch, axis=0)
        if whiten is not None:
            products = _solve_shared(tows, these, whiten, covariance)
            drift_zero = tows[0, 2]
        else:
            sets = (search or find_neighbours)(samples.positions_km, these[:, :2], neighbourhood, skip[batch])
            products, drift_zero = solve_local(tows, these, sets, covariance)
        estimate[batch], variance[batch], level_nodes = _finish(products, these[:, 2] - drift_zero, covariance)
        return level_nodes

    complete = np.flatnonzero(np.isfinite(nodes[:, 0] + nodes[:, 1] + nodes[:, 2]))
    level_nodes = 0
    if len(complete):
        in_one = search and not shared and len(complete) <= _LARGEST_BATCH
        level_nodes = solve(complete) if in_one else sum(map_on_cores(solve, _batches(nodes, complete)))
    fallback_nodes = level_nodes if use_drift else 0
    warnings = _warnings(samples, model, estimate, fallback_nodes)
    return KrigedField(estimate, variance, fallback_nodes, samples.missing, warnings)


def _tow_table(samples: Samples, covariance: Covariance) -> Floats:
    return np.column_stack([samples.positions_km, samples.drift, samples.values, covariance.nugget / samples.tows])


def _batches(nodes: Floats, complete: Integers) -> list[Integers]:
    """The `complete` nodes, in compact groups of bounded size that share out evenly among the cores."""
    count = min(CORES * math.ceil(len(complete) / (CORES * _LARGEST_BATCH)), math.ceil(len(complete) / _SMALLEST_BATCH))
    return np.array_split(complete[compact_order(nodes.take(complete, axis=0)[:, :2])], count)


def _whitening(tows: Floats, covariance: Covariance) -> Floats:
    """The inverse Cholesky factor of the covariance among all tows."""
    among = covariances_between(tows[:, :2], tows[:, :2], covariance) + np.diag(tows[:, 4])
    return np.linalg.inv(np.linalg.cholesky(among))


def _solve_shared(tows: Floats, nodes: Floats, whiten: Floats, covariance: Covariance) -> Floats:
    """As `solve_local`, when every node uses every tow and one factorisation serves them all."""
    to_nodes = covariances_between(tows[:, :2], nodes[:, :2], covariance)
    coincide = abs(tows[:, :1] - nodes[:, 0]) + abs(tows[:, 1:2] - nodes[:, 1]) <= SAME_POSITION_KM
    columns = np.ones((len(tows), 1)), tows[:, 2:3] - tows[0, 2], tows[:, 3:4], to_nodes + coincide * tows[:, 4:]
    vectors = [whiten @ column for column in columns]
    products = np.zeros((4, 4, len(nodes)))
    for row, column in zip(*np.tril_indices(4), strict=True):
        products[row, column] = (vectors[row] * vectors[column]).sum(axis=0)
    return products


def _finish(products: Floats, node_drift: Floats, covariance: Covariance) -> tuple[Floats, Floats, int]:
    """Simple kriging, corrected first for the unknown mean and then for the unknown slope on the drift.

    Also counts the nodes where the drift is level, so that the second correction cannot be made.
    """
    ones = np.where(products[ONES, ONES] > 0, products[ONES, ONES], np.nan)
    weight_short = 1 - products[NODE, ONES]
    estimate = products[NODE, VALUES] + weight_short * products[VALUES, ONES] / ones
    variance = covariance.at_zero + covariance.nugget - products[NODE, NODE] + weight_short**2 / ones

    mean_drift = products[DRIFT, ONES] / ones
    drift_spread = products[DRIFT, DRIFT] - mean_drift * products[DRIFT, ONES]
    level = drift_spread <= 1e-13 * products[DRIFT, DRIFT]
    drift_spread[level] = np.inf
    drift_short = node_drift - products[NODE, DRIFT] - mean_drift * weight_short
    estimate += drift_short * (products[VALUES, DRIFT] - mean_drift * products[VALUES, ONES]) / drift_spread
    variance += drift_short**2 / drift_spread
    # Rounding can leave a variance of -1e-16 on top of a tow.
    return estimate, covariance.scale * np.maximum(variance, 0), int(level.sum())


def _warnings(samples: Samples, model: VariogramModel, estimate: Floats, fallback_nodes: int) -> tuple[str, ...]:
    found: list[str] = []
    if samples.missing:
        found.append(Message("Tows left out for a missing position, value or drift: {count}.", count=samples.missing))
    if fallback_nodes:
        found.append(
            Message(
                "Nodes that got ordinary kriging, as their neighbours lie at one depth: {count}.", count=fallback_nodes
            )
        )
    if unreached := int(np.isnan(estimate).sum()):
        found.append(
            Message(
                "Nodes without an estimate, for want of a position, a drift or a tow in reach: {count}.",
                count=unreached,
            )
        )
    if model.shape == "gaussian" and model.nugget < 0.01 * model.sill:
        found.append(
            Message(
                "A Gaussian variogram with next to no nugget is unstable: the map can swing far beyond the catches."
            )
        )
    elif (spread := np.ptp(samples.values)) > 0 and (abs(estimate - samples.values.mean()) > 3 * spread).any():
        found.append(
            Message(
                "Some estimates lie far beyond every catch: the drift there is well outside that of the nearby tows."
            )
        )
    return tuple(found)
