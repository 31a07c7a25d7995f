"""An empirical variogram with its fitted model, and the parameters beside the total that they give."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from dash import html

from components.widgets.choices import set_button
from components.widgets.figure import Figure, Part, axis_title, figure, label, line, points
from components.widgets.formats import amount, density_unit, significant, total_unit, window_name
from components.widgets.prose import sentence, strong
from components.widgets.sheet import Sheet, figure_cell, total_cell
from components.widgets.theme import ACCENT, INK, MUTED
from services.data.stock import Unit
from services.data.survey import year_spans
from services.engines.variograms.empirical import EmpiricalVariogram
from services.engines.variograms.model import VariogramModel
from services.estimation.variogram import Variogram
from services.language import say, tr
from services.scenario.kriging_choices import HAND_SET, KrigingChoices
from services.variograms.window_comparison import WindowComparison, WindowResult

_LARGEST_POINT_PX = 15
_HEADROOM = 2.2  # Times the median semivariance. One wild lag would otherwise flatten all the rest.


def variogram_title(result: WindowResult) -> list[Any]:
    title = f"{_name(result)}, {say(year_spans(list(result.assessment.variogram.years)))}"
    if result.in_use:
        return [title, html.Span(tr("in use"), className="tag")]
    window = None if result.window == KrigingChoices().window else result.window
    return [title, set_button(tr("use this"), {"window": window, **dict.fromkeys(HAND_SET)}, "tag link")]


def _name(result: WindowResult) -> str:
    name = window_name(result.window).capitalize()
    return tr("{name}, set by hand", name=name) if result.by_hand else name


def variogram_figure(result: WindowResult, comparison: WindowComparison) -> Figure:
    """Both charts of a comparison share their scales."""
    empirical = result.assessment.variogram.empirical
    model = result.assessment.variogram.model
    both = [other.assessment.variogram for other in comparison.results]
    reach = empirical.lags.reach_km
    top = top_with_models(both, reach)
    labels = []
    shapes = []
    if model.is_flat:
        labels.append(label(reach, model.nugget, tr("flat: no spatial structure"), ACCENT, xanchor="right", yshift=-36))
    elif model.partial_sill and model.range_km < reach:
        ends = {"x0": model.range_km, "x1": model.range_km, "y0": 0, "y1": float(model.semivariance(model.range_km))}
        shapes.append({"type": "line", **ends, "line": {"color": MUTED, "width": 1, "dash": "dot"}})
        side = "left" if model.range_km < 0.6 * reach else "right"
        text = tr("range {km:.0f} km", km=model.range_km)
        labels.append(label(model.range_km, 0, f" {text} ", MUTED, yanchor="bottom", xanchor=side))
    highest = empirical.semivariance.argmax()
    if empirical.semivariance[highest] > top:
        text = tr("off the scale: {value}", value=significant(empirical.semivariance[highest]))
        labels.append(label(empirical.distance_km[highest], top, text, MUTED, xshift=6, yanchor="top"))
    most_pairs = max(one.empirical.pairs.max() for one in both)
    traces = [lag_points(empirical, INK, most_pairs, top), model_line(model, reach, ACCENT, "model")]
    return variogram_axes(
        traces, reach, top, comparison.variable.unit, simulated=comparison.simulated, labels=labels, shapes=shapes
    )


def top_of(variograms: Sequence[EmpiricalVariogram]) -> float:
    heights = np.concatenate([variogram.semivariance for variogram in variograms])
    return float(min(1.1 * heights.max(), _HEADROOM * np.median(heights))) or 1.0


def top_with_models(variograms: Sequence[Variogram], reach_km: float) -> float:
    """High enough for the fitted curves too."""
    curves = (1.1 * float(variogram.model.semivariance(reach_km)) for variogram in variograms)
    return max(top_of([variogram.empirical for variogram in variograms]), *curves)


def lag_points(empirical: EmpiricalVariogram, colour: str, most_pairs: int, top: float) -> Part:
    """Sized by their pairs. One above `top` is drawn there, as an arrowhead."""
    above = empirical.semivariance > top
    marker = {
        "color": colour,
        "opacity": 0.55,
        "line": {"width": 0},
        "symbol": np.where(above, "triangle-up", "circle").tolist(),
        "size": np.maximum(_LARGEST_POINT_PX * np.sqrt(empirical.pairs / most_pairs), np.where(above, 9, 4)).tolist(),
    }
    hover = [
        tr(
            "<b>{km:.1f} km</b><br>semivariance {value}<br>{pairs:,} pairs",
            km=km,
            value=significant(value),
            pairs=pairs,
        )
        for km, value, pairs in zip(empirical.distance_km, empirical.semivariance, empirical.pairs, strict=True)
    ]
    heights = np.minimum(empirical.semivariance, top).tolist()
    return points(empirical.distance_km.tolist(), heights, marker, hover, name="empirical")


def model_line(model: VariogramModel, reach_km: float, colour: str, name: str) -> Part:
    distances = np.linspace(0, reach_km, 151)
    return line(distances.tolist(), model.semivariance(distances).tolist(), colour, width=2.5, name=name)


def variogram_axes(traces: Sequence[Part], reach_km: float, top: float, unit: Unit | None, **more: Any) -> Figure:
    """Without a unit, semivariance is a share of each year's variance."""
    return figure(
        traces,
        x={"range": [0, reach_km], "title": axis_title(tr("Distance between tows, km"))},
        y={"range": [0, top]},
        y_title=tr("Semivariance, ({unit})²", unit=density_unit(unit)) if unit else tr("Semivariance ÷ variance"),
        **more,
    )


def parameter_sheet(comparison: WindowComparison) -> Sheet:
    unit = comparison.variable.unit
    models = [result.assessment.variogram.model for result in comparison.results]
    sloped = any(model.slope_per_km for model in models)
    totals = (tr("Biomass") if unit == "t" else tr("Total"), tr("SE"), tr("95% low"), tr("95% high"))
    header = [
        tr("Variogram"),
        tr("Nugget"),
        tr("Partial sill"),
        tr("Sill"),
        tr("Range, km"),
        *[tr("Slope per km")] * sloped,
    ]
    rows = []
    for result, model in zip(comparison.results, models, strict=True):
        total = result.assessment.total
        form = ".2f" if 0.1 <= model.sill < 100 else None
        rows.append(
            [
                _name(result),
                *(figure_cell(value, form) for value in (model.nugget, model.partial_sill, model.sill)),
                figure_cell(model.range_km if model.partial_sill else None, ".1f"),
                *[figure_cell(model.slope_per_km)] * sloped,
                *(total_cell(value, unit) for value in (total.mean, total.se, total.low, total.high)),
            ]
        )
    header += [f"{name}, {total_unit(unit)[0]}" for name in totals]
    return Sheet(tr("Variogram parameters"), header, rows, comparison.simulated)


def comparison_sentence(comparison: WindowComparison) -> list[Any]:
    (annual, pooled) = comparison.results
    unit = comparison.variable.unit
    first = annual.assessment.total
    second = pooled.assessment.total
    figures = {
        "year": annual.assessment.year,
        "first": strong(amount(first.mean, unit)),
        "window": window_name(pooled.window),
        "second": strong(amount(second.mean, unit)),
    }
    if annual.by_hand:
        totals = tr(
            "For {year}, the variogram set by hand gives {first} and the fitted {window} one {second}.", **figures
        )
    elif pooled.by_hand:
        totals = tr(
            "For {year}, the fitted annual variogram gives {first} and the one set by hand {second}.", **figures
        )
    else:
        totals = tr("For {year}, the annual variogram gives {first} and the {window} one {second}.", **figures)
    errors = tr(
        "Their standard errors are {first} and {second}.", first=amount(first.se, unit), second=amount(second.se, unit)
    )
    is_flat = annual.assessment.variogram.model.is_flat and not annual.by_hand
    return sentence(totals, errors, tr("The annual one is flat.") if is_flat else "")


def outlier_sentence(comparison: WindowComparison) -> str:
    if not comparison.outliers:
        years = year_spans(list(comparison.results[-1].assessment.variogram.years))
        return tr("No tow of {years} is a known outlier, so the switch changes nothing here.", years=years)
    names = ", ".join(f"{tow.tow_id} ({tow.year})" for tow in comparison.outliers)
    if comparison.outliers_kept:
        return tr("The known outlier, tow {names}, is kept in the variogram.", names=names)
    return tr("The known outlier, tow {names}, is left out of the variogram, and kept in kriging.", names=names)
