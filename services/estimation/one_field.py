"""Kriging a year's tows as one field, at the nodes where every variable of a series is kriged."""

from services.engines.kriging.point import KrigedField, node_table, predict
from services.engines.kriging.samples import gather_samples
from services.engines.numerics.arrays import Floats
from services.estimation.searches import shared_neighbours
from services.estimation.variogram import variogram_of
from services.scenario.analysis import Analysis


def krige_as_one_field(analysis: Analysis, nodes_km: Floats, depth_m: Floats | None) -> KrigedField:
    """Without `depth_m` it is ordinary kriging, whatever the method."""
    drift = None if depth_m is None else analysis.drift
    return predict(
        gather_samples(analysis.tows.positions_km, analysis.densities, drift),
        node_table(nodes_km, None if drift is None else depth_m),
        variogram_of(analysis).model,
        analysis.neighbourhood,
        use_drift=drift is not None,
        search=shared_neighbours,
    )
