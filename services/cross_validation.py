"""How well each tow is predicted from the others."""

from services.analysis import Analysis
from services.cache import remember
from services.engines.kriging.cross_validation import leave_one_out
from services.engines.kriging.point import KrigedField
from services.variograms import variogram_of


def cross_validate(analysis: Analysis) -> KrigedField:
    def compute() -> KrigedField:
        model = variogram_of(analysis).model
        return leave_one_out(analysis.tows.positions_km, analysis.densities, model, drift=analysis.drift)

    return remember(analysis.key("leave one out"), compute)
