import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import opilio
from opilio import Neighbourhood, VariogramModel, krige
from services.engines.variograms.model import SHAPES

MODEL = VariogramModel(nugget=1.92, partial_sill=0.91, range_km=44)
SEEDS = st.integers(0, 10_000)


def scatter(seed, count=60):
    """Positions, skewed catches and depths."""
    rng = np.random.default_rng(seed)
    return rng.uniform(0, 100, (count, 2)), rng.gamma(0.8, 2, count), rng.uniform(40, 200, count)


def textbook(points, values, depths, node, node_depth, model, neighbourhood):
    """One node, from the kriging equations as they are printed."""
    offsets = points - node
    distances = np.hypot(*offsets.T)
    sector = (np.arctan2(offsets[:, 1], offsets[:, 0]) % (2 * np.pi) * neighbourhood.sectors // (2 * np.pi)).astype(int)
    ranked = [tow for tow in np.argsort(distances) if distances[tow] <= neighbourhood.radius_km]
    near = [
        tow
        for which in range(neighbourhood.sectors)
        for tow in [tow for tow in ranked if sector[tow] == which][: neighbourhood.per_sector]
    ]
    among = model.semivariance(cdist(points[near], points[near])) * (1 - np.eye(len(near)))
    trend = np.column_stack([np.ones(len(near)), depths[near]])
    target = np.append(model.semivariance(distances[near]), [1, node_depth])
    weights = np.linalg.solve(np.block([[among, trend], [trend.T, np.zeros((2, 2))]]), target)
    return weights[:-2] @ values[near], weights @ target


@pytest.mark.parametrize(("column", "tows_used"), [("ked_nearest32", 32), ("ked_global", 321)])
def test_estimates_and_variances_are_gstats(reference, column, tows_used):
    tows, nodes = reference("tows-2012"), reference("gstat-nodes-2012")
    field = opilio.krige(
        tows[["x_km", "y_km"]],
        tows.density_t_km2,
        nodes[["x_km", "y_km"]],
        MODEL,
        drift=tows.depth_m,
        node_drift=nodes.depth_m,
        neighbourhood=opilio.Neighbourhood(sectors=1, per_sector=tows_used),
    )
    assert field.estimate == pytest.approx(nodes[column].to_numpy(), abs=1e-6)
    assert field.variance == pytest.approx(nodes[f"{column}_var"].to_numpy(), abs=1e-6)


@given(SEEDS, st.sampled_from(SHAPES), st.sampled_from([0, 0.01]), st.integers(1, 8), st.sampled_from([60, np.inf]))
def test_any_model_and_neighbourhood_solves_the_kriging_equations(seed, shape, slope, sectors, radius_km):
    (points, values, depths), (nodes, _, node_depths) = scatter(seed), scatter(seed + 1, 40)
    settings = VariogramModel(0.5, 1, 35, shape, slope), Neighbourhood(sectors, 4, radius_km)
    field = krige(points, values, nodes, settings[0], drift=depths, node_drift=node_depths, neighbourhood=settings[1])
    expected = [textbook(points, values, depths, *node, *settings) for node in zip(nodes, node_depths, strict=True)]
    assert np.column_stack([field.estimate, field.variance]) == pytest.approx(np.array(expected), rel=1e-6, abs=1e-7)


@pytest.mark.parametrize("sectors", [1, 4, 8])
def test_among_thousands_of_tows_the_shortened_search_finds_the_same_neighbours(sectors):
    (points, values, depths), (nodes, _, node_depths) = scatter(1, 3000), scatter(2, 2000)
    settings = MODEL, Neighbourhood(sectors, 4)
    field = krige(points, values, nodes, MODEL, drift=depths, node_drift=node_depths, neighbourhood=settings[1])
    edge_first = np.argsort(nodes[:, 0])[[*range(15), *range(15, 2000, 50)]]
    expected = [textbook(points, values, depths, nodes[at], node_depths[at], *settings)[0] for at in edge_first]
    assert field.estimate[edge_first] == pytest.approx(expected, rel=1e-6)


@given(SEEDS)
def test_kriging_is_exact_at_a_tow(seed):
    points, values, depths = scatter(seed)
    field = krige(points, values, points, MODEL, drift=depths, node_drift=depths)
    assert field.estimate == pytest.approx(values, abs=1e-8)
    assert field.variance == pytest.approx(0, abs=1e-8)


@given(SEEDS)
def test_a_density_that_follows_depth_is_reproduced_everywhere(seed):
    (points, _, depths), (nodes, _, node_depths) = scatter(seed), scatter(seed + 1)
    field = krige(points, 3 + 0.02 * depths, nodes, MODEL, drift=depths, node_drift=node_depths)
    assert field.estimate == pytest.approx(3 + 0.02 * node_depths)


def test_a_node_gets_the_same_estimate_alone_as_in_a_grid():
    points, values, _ = scatter(0)
    grid = np.mgrid[0:100:70j, 0:100:70j].reshape(2, -1).T
    alone = [krige(points, values, [node], MODEL).estimate[0] for node in grid[::97]]
    assert krige(points, values, grid, MODEL).estimate[::97] == pytest.approx(alone, abs=1e-10)


def test_two_tows_at_one_position_count_equally_without_a_nugget():
    points, values, _ = scatter(0)
    model, nodes = VariogramModel(0, 1, 40), points[0] + [[0, 0], [1, 1]]
    twins = [
        krige([points[0], *points], [first, second, *values[1:]], nodes, model).estimate
        for first, second in ((2, 8), (8, 2), (5, 5))
    ]
    assert twins[0][0] == pytest.approx(5)
    assert twins[0] == pytest.approx(twins[1])
    assert twins[0] == pytest.approx(twins[2])


def test_nodes_whose_neighbours_lie_at_one_depth_fall_back_to_ordinary_kriging_and_are_counted():
    points, values, depths = scatter(0, 200)
    depths[points[:, 0] < 60] = 80
    nodes, nearest = [[5, 50], [10, 20], [95, 50]], Neighbourhood(1, 10)
    field = krige(points, values, nodes, MODEL, drift=depths, node_drift=[120] * 3, neighbourhood=nearest)
    ordinary = krige(points, values, nodes, MODEL, neighbourhood=nearest)
    assert np.isclose(field.estimate, ordinary.estimate).tolist() == [True, True, False]
    assert (field.fallback_nodes, ordinary.fallback_nodes) == (2, 0)
    assert "neighbours lie at one depth: 2." in field.warnings[0]


@pytest.mark.parametrize("shape", SHAPES)
def test_tight_clusters_without_a_nugget_give_a_sane_map_or_a_warning(shape):
    rng = np.random.default_rng(0)
    points = np.repeat(rng.uniform(0, 100, (12, 2)), 6, axis=0) + rng.normal(0, 1e-4, (72, 2))
    field = krige(points, rng.uniform(0, 5, 72), rng.uniform(0, 100, (500, 2)), VariogramModel(0, 1, 40, shape))
    assert (field.variance >= 0).all()
    if shape == "gaussian":
        assert "Gaussian variogram with next to no nugget" in field.warnings[0]
    else:
        assert -1 < field.estimate.min() < field.estimate.max() < 6


def test_a_tow_with_a_missing_value_is_left_out_and_reported():
    points, values, _ = scatter(0)
    field = krige(points, [np.nan, *values[1:]], points[:5] + 1, MODEL)
    assert field.estimate == pytest.approx(krige(points[1:], values[1:], points[:5] + 1, MODEL).estimate)
    assert field.missing_tows == 1
    assert "left out" in field.warnings[0]


def test_a_node_with_no_tow_in_reach_has_no_estimate_and_says_so():
    points, values, _ = scatter(0)
    field = krige(points, values, [[50, 50], [500, 500]], MODEL, neighbourhood=Neighbourhood(radius_km=40))
    assert np.isnan(field.estimate).tolist() == [False, True]
    assert "Nodes without an estimate" in field.warnings[0]


def test_a_million_nodes_take_memory_in_proportion_to_nodes_alone():
    points, values, _ = scatter(0, 400)
    nodes = np.mgrid[0:100:1000j, 0:100:1000j].reshape(2, -1).T
    krige(points, values, nodes[:10], MODEL)
    tracemalloc.start()
    field = krige(points, values, nodes, MODEL, neighbourhood=Neighbourhood(1, 8))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert np.isfinite(field.estimate).all()
    assert peak < 200 * len(nodes)  # One distance to each tow would be 3,200 bytes a node.


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"points_km": [1, 2, 3]}, r"points_km must have shape \(n, 2\)"),
        ({"values": [1, 2]}, "values must hold one number for each of 3 positions"),
        ({"values": ["a", "b", "c"]}, "values must hold numbers"),
        ({"values": [np.nan] * 3}, "at least one tow"),
        ({"drift": [1, 2, 3]}, "both drift and node_drift"),
    ],
)
def test_a_callers_mistake_is_named(changes, message):
    arguments = {"points_km": [[0, 0], [1, 0], [0, 1]], "values": [1, 2, 3], "nodes_km": [[1, 1]], "model": MODEL}
    with pytest.raises(opilio.OpilioError, match=message):
        krige(**arguments | changes)
