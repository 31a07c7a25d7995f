"""An area's total with the standard error that the method asks for: the published one, or one that fits its tows."""

import numpy as np

from services.data.survey import TOTAL
from services.engines.estimate import Estimate
from services.engines.kriging.block import krige_blocks
from services.engines.kriging.local_errors import LeftOutTows, study_area_total, zone_total
from services.engines.numerics.arrays import Flags
from services.engines.variograms.model import VariogramModel
from services.estimation.by_zone import totals_by_zone
from services.estimation.cross_validation import cross_validate
from services.estimation.grids import area_grids
from services.estimation.pooling import is_by_zone
from services.estimation.rival_totals import AreaFigure, Rivals
from services.estimation.searches import tows_in_area
from services.scenario.analysis import Analysis


def block_se(analysis: Analysis, model: VariogramModel) -> float:
    """The study area's, by the published method: that of ordinary block kriging."""
    block = area_grids(analysis.survey, analysis.method.grid_km).blocks[TOTAL]
    return krige_blocks(analysis.tows.positions_km, analysis.densities, [block], model)[0].se * block.area_km2


def with_its_error(analysis: Analysis, area: AreaFigure, rivals: Rivals) -> Estimate:
    """A local error's interval also reaches any rival total."""
    if analysis.method.errors == "uniform":
        return area.total
    total = totals_by_zone(analysis)[area.name].local if is_by_zone(analysis) else _in_one_field(analysis, area)
    return rivals.widen(total)


def _in_one_field(analysis: Analysis, area: AreaFigure) -> Estimate:
    left_out = cross_validate(analysis)
    tows = LeftOutTows(analysis.densities, left_out.estimate, left_out.variance)
    if area.name == TOTAL:
        return study_area_total(area.total, tows)
    return zone_total(area.total, area.area_km2, tows, tows_inside(analysis, area.name))


def tows_inside(analysis: Analysis, area: str) -> Flags:
    """For the study area that is all of them, if it is kriged as one field, since all then inform it."""
    if area == TOTAL and not is_by_zone(analysis):
        return np.ones(len(analysis.tows.ids), dtype=bool)
    return tows_in_area(analysis.survey, area, analysis.tows.degrees)
