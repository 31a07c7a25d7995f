"""The spatiotemporal model's maps for one year: its density or its error, with the mesh, and its residuals."""

from typing import Any

from components.map.survey_map import map_content, outline_content
from components.widgets import theme
from services.estimation.grids import map_grid
from services.estimation.maps import Surface
from services.language import number, tr
from services.models.spatiotemporal.index import SpatiotemporalIndex
from services.models.spatiotemporal.inputs import ModelInputs
from services.scenario.analysis import Analysis
from services.scenario.page_state import Link

_CV_BREAKS = (0.15, 0.2, 0.3, 0.4, 0.6, 0.8, 1.2)
_RESIDUAL_BREAKS = (-2, -1, -0.3, 0.3, 1, 2)


def model_maps(
    analysis: Analysis, scenario: Link, inputs: ModelInputs, index: SpatiotemporalIndex, year: int
) -> list[dict[str, Any]]:
    grid = map_grid(inputs.survey)
    shows_error = scenario.model_layer == "error"
    values = grid.filled((index.density_cv if shows_error else index.density)[inputs.years.index(year)])
    surface = Surface("se" if shows_error else "density", grid.raster, values, modelled=True)
    content = map_content(analysis.in_year(year), surface)
    if shows_error:
        content["scale"] |= {"title": tr("Coefficient of variation of the density"), "breaks": _CV_BREAKS}
    if scenario.show_mesh:
        rings = index.mesh_degrees[:, None, [0, 1, 2, 0]].round(4).tolist()
        content["patches"] = [{"shape": {"type": "MultiPolygon", "coordinates": rings}, "value": None, "sampled": True}]
    return [content, _residuals(inputs, index, year)]


def _residuals(inputs: ModelInputs, index: SpatiotemporalIndex, year: int) -> dict[str, Any]:
    tows = inputs.tows[inputs.years.index(year)]
    residuals = index.residuals[inputs.tow_years == year].round(2).tolist()
    marks = [
        {"at": at, "error": residual, "says": [name, f"{tr('Quantile residual')} {number(residual, '.2f')}"]}
        for name, at, residual in zip(tows.ids, tows.degrees[:, ::-1].round(4).tolist(), residuals, strict=True)
    ]
    scale = {"title": tr("Quantile residual"), "breaks": _RESIDUAL_BREAKS, "colours": theme.TWO_WAY_SCALE[::-1]}
    return outline_content(inputs.survey, year) | {
        "shows": "error",
        "tows": marks,
        "typicalDensity": 0.7,
        "scale": scale,
    }
