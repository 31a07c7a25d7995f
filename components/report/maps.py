"""Still maps, with the scales of the live ones."""

import math
from bisect import bisect_right
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from shapely.geometry.base import BaseGeometry
from shapely.plotting import patch_from_polygon

from components.map.survey_map import LAND_STYLE, map_content, zone_rim
from components.report.drawing import as_svg, new_canvas
from components.widgets.formats import area_name, chance, significant
from components.widgets.theme import ALERT, INK, MUTED
from services.data.coast import land_around
from services.data.survey import TOTAL
from services.estimation.maps import Surface
from services.language import number, tr
from services.scenario.analysis import Analysis

_SIZE = (520, 480)
_MARGIN = 0.03  # Of the width.


def draw_map(
    analysis: Analysis, surface: Surface, risks: Mapping[str, float | None], cautions: Mapping[str, str | None]
) -> tuple[str, str]:
    """Its title and its SVG: the surface, with each zone's risk as its rim and label."""
    content = map_content(analysis, surface, with_risks=True)
    survey = analysis.survey
    canvas = new_canvas(*_SIZE)
    scale = content["scale"]
    axes = canvas.add_axes((0, 0.13, 1, 0.87))
    levels = [0, *scale["breaks"], 1e12]
    colours = ScalarMappable(BoundaryNorm(levels, len(scale["colours"])), ListedColormap(scale["colours"]))

    def outline(shape: BaseGeometry, **style: Any) -> Any:
        return axes.add_patch(
            patch_from_polygon(shape, **{"facecolor": "none", "edgecolor": INK, "linewidth": 0.6} | style)
        )

    whole = outline(survey.areas[TOTAL], edgecolor=MUTED, linewidth=0.4)
    shape = (surface.raster.rows, surface.raster.columns)
    x, y = (axis.reshape(shape) for axis in surface.raster.centres().T)
    density = axes.contourf(x, y, surface.values.reshape(shape), [-1, *levels[1:]], colors=scale["colours"], zorder=0)
    density.set_clip_path(whole)
    for zone in content["zones"]:
        name = zone["name"]
        risk_scale = content["riskScale"]
        outline(survey.areas[name])
        risk = risks[name]
        colour = MUTED if risk is None else risk_scale["colours"][bisect_right(risk_scale["breaks"], risk)]
        outline(zone_rim(survey, name), edgecolor=colour, linewidth=2.5)
        text = "\n".join(filter(None, (area_name(name), "" if risk is None else chance(risk), cautions[name])))
        box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "alpha": 0.85, "linewidth": 0}
        axes.text(zone["labelAt"][1], zone["labelAt"][0], text, ha="center", va="center", bbox=box, zorder=5, size=11)
    for closed in survey.closed_areas.values():
        outline(closed, facecolor="#999", linewidth=0.4)
    axes.plot(*analysis.tows.degrees.T, ".", ms=1.8, color=INK, alpha=0.5, mew=0)

    west, south, east, north = survey.areas[TOTAL].buffer(_MARGIN * np.ptp(survey.areas[TOTAL].bounds[::2])).bounds
    if not (land := land_around((west - 1, south - 1, east + 1, north + 1))).is_empty:
        outline(land, facecolor=LAND_STYLE["fillColor"], edgecolor=LAND_STYLE["color"])
    axes.set(xlim=(west, east), ylim=(south, north), aspect=1 / math.cos(math.radians((south + north) / 2)))
    axes.set_axis_off()
    if survey.simulated:
        axes.text(1, 1, tr("Simulated tows"), color=ALERT, ha="right", va="top", transform=axes.transAxes)
    key = canvas.colorbar(colours, canvas.add_axes((0.05, 0.07, 0.9, 0.025)), orientation="horizontal")
    key.set_ticks(
        scale["breaks"],
        labels=[number(step, ".0%") if scale["isChance"] else significant(step, 2) for step in scale["breaks"]],
        color=MUTED,
    )
    key.ax.tick_params(which="both", length=0)
    key.ax.spines[:].set_visible(False)
    return scale["title"], as_svg(canvas)
