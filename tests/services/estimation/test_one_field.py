from dataclasses import replace

import numpy as np
import pytest

from services.engines.kriging.cross_validation import leave_one_out
from services.estimation.biomass import krige_at
from services.estimation.cross_validation import cross_validate
from services.estimation.grids import area_grids
from services.estimation.one_field import krige_as_one_field
from services.estimation.variogram import variogram_of
from tests.analyses import analysis_of


@pytest.fixture(scope="module")
def patchy(demonstration):
    """In its last year, two variables each lack as many tows, but not the same ones."""
    year = max(demonstration.tows)
    tows = demonstration.tows[year]
    every_third = np.arange(len(tows.ids)) % 3
    densities = dict(tows.densities)
    for lacking, name in enumerate(("commercial", "residual")):
        densities[name] = densities[name].copy()
        densities[name][np.flatnonzero(every_third == lacking)[:50]] = np.nan
    changed = {**demonstration.tows, year: replace(tows, densities=densities)}
    return replace(demonstration, fingerprint="patchy", tows=changed)


def test_a_remembered_search_serves_only_its_own_tows_nodes_and_neighbourhood(patchy):
    grids = area_grids(patchy, None)
    for choices in ({}, {"variable": "residual"}, {"neighbours": 3}, {"sectors": 1}, {"radius_km": 15}, {}):
        analysis = analysis_of(patchy, **choices)
        for nodes in (slice(0, 500), slice(500, 1000), slice(None)):
            at = grids.nodes_km[nodes], grids.depth_m[nodes]
            shared, afresh = krige_as_one_field(analysis, *at), krige_at(analysis, *at)
            assert shared.estimate == pytest.approx(afresh.estimate, rel=1e-7, abs=1e-9, nan_ok=True)
        afresh = leave_one_out(
            analysis.tows.positions_km,
            analysis.densities,
            variogram_of(analysis).model,
            drift=analysis.drift,
            neighbourhood=analysis.neighbourhood,
        )
        assert cross_validate(analysis).estimate == pytest.approx(afresh.estimate, rel=1e-7, abs=1e-9, nan_ok=True)
