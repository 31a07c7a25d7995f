"""The spatiotemporal model's totals, passed through the gate that every estimator's totals pass."""

from typing import TYPE_CHECKING

from services.engines.estimate import Estimate
from services.estimation.gate import Verdict, judge
from services.estimation.grids import area_grids
from services.estimation.rival_totals import AreaFigure, rivals_of
from services.models.spatiotemporal.inputs import ModelInputs
from services.scenario.analysis import Analysis
from services.scenario.scenario import Scenario

if TYPE_CHECKING:
    from services.engines.spatiotemporal.fit import SpatiotemporalFit


def through_the_gate(
    inputs: ModelInputs, fit: "SpatiotemporalFit", area: str, totals: dict[int, Estimate]
) -> tuple[dict[int, Estimate], dict[int, Verdict]]:
    """An area's totals with intervals that reach their rivals, and the verdict on each surveyed year's.

    The curve of depth is fitted to all the years, so a depth counts as fished if any of them fished it.
    """
    standard = Analysis.of(inputs.survey, Scenario(year=inputs.years[-1])).of_variable(inputs.variable.name)
    grids = area_grids(inputs.survey, None)
    block = grids.blocks[area]
    depth_m = grids.depth_m[grids.members[area]]
    tow_depths_m = inputs.of_all_tows("depth_m")
    densities = fit.density(block.nodes_km, covariates=inputs.covariates(depth_m)).estimate
    widened, verdicts = dict(totals), {}
    for year, density in zip(inputs.years, densities, strict=True):
        analysis = standard.in_year(year)
        figure = AreaFigure(area, totals[year], block.area_km2, block.nodes_km, depth_m, density)
        rivals = rivals_of(analysis, figure, tow_depths_m)
        widened[year] = rivals.widen(totals[year])
        verdicts[year] = judge(analysis, area, widened[year], "spatiotemporal", rivals)
    return widened, verdicts
