"""The map behind a quota, from the same method as its biomass."""

from services.estimation import maps
from services.estimation.grids import map_grid
from services.models.spatiotemporal.index import spatiotemporal_index
from services.models.spatiotemporal.inputs import advice_inputs
from services.scenario.analysis import Analysis
from services.scenario.scenario import Scenario


def advice_surface(
    analysis: Analysis, scenario: Scenario, quantity: maps.Quantity = "density", threshold: float | None = None
) -> maps.Surface:
    """What one tow may find, as a chance or a standard error, is always kriging's."""
    if quantity != "density" or scenario.inputs != "survey" or (model := advice_inputs(analysis)) is None:
        return maps.surface(analysis, quantity, threshold)
    grid = map_grid(analysis.survey)
    return maps.Surface(quantity, grid.raster, grid.filled(spatiotemporal_index(model).density[-1]), modelled=True)
