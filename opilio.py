"""Opilio's public Python calls.

model = opilio.VariogramModel(nugget=1.92, partial_sill=0.91, range_km=44)
field = opilio.krige(points_km, values, nodes_km, model, drift=depths, node_drift=node_depths)
"""

from services.engines.errors import OpilioError
from services.engines.kriging.neighbours import Neighbourhood
from services.engines.kriging.point import KrigedField, krige
from services.engines.variograms.model import VariogramModel

__all__ = ["KrigedField", "Neighbourhood", "OpilioError", "VariogramModel", "krige"]
