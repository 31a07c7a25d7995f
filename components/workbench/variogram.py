"""An empirical variogram with its fitted model, and the parameters beside the total that they give."""

from collections.abc import Sequence

import numpy as np
from dash import html

from components.figure import Figure, axis_title, figure, label, line, points
from components.formats import amount, density_unit, interval, significant, window_name
from components.panel import data_table
from components.theme import ACCENT, INK, MUTED
from services.data.stock import Unit
from services.data.survey import year_spans
from services.window_comparison import WindowComparison, WindowResult

_LARGEST_POINT_PX = 17


def variogram_title(result: WindowResult) -> list[str | html.Span]:
    title = f"{window_name(result.window).capitalize()}, {year_spans(list(result.assessment.variogram.years))}"
    return [title, html.Span("used for advice", className="tag")] if result.in_use else [title]


def variogram_figure(result: WindowResult, comparison: WindowComparison) -> Figure:
    """Both charts of a comparison share their scales."""
    empirical, model = result.assessment.variogram.empirical, result.assessment.variogram.model
    both = [other.assessment.variogram.empirical for other in comparison.results]
    top = 1.1 * max(variogram.semivariance.max() for variogram in both) or 1
    marker = {
        "color": INK,
        "opacity": 0.55,
        "line": {"width": 0},
        "size": np.maximum(
            _LARGEST_POINT_PX * np.sqrt(empirical.pairs / max(variogram.pairs.max() for variogram in both)), 4
        ),
    }
    hover = [
        f"<b>{distance:.1f} km</b><br>semivariance {significant(semivariance)}<br>{pairs:,} pairs"
        for distance, semivariance, pairs in zip(
            empirical.distance_km, empirical.semivariance, empirical.pairs, strict=True
        )
    ]
    reach = empirical.lag_km * empirical.lags
    distances = np.linspace(0, reach, 151)
    labels, shapes = [], []
    if model.is_flat:
        labels.append(label(reach, model.nugget, "flat: no spatial structure", ACCENT, xanchor="right", yshift=28))
    elif model.partial_sill and model.range_km < reach:
        at_range = {
            "x0": model.range_km,
            "x1": model.range_km,
            "y0": 0,
            "y1": float(model.semivariance(model.range_km)),
        }
        shapes.append({"type": "line", **at_range, "line": {"color": MUTED, "width": 1, "dash": "dot"}})
        side = "left" if model.range_km < 0.7 * reach else "right"
        labels.append(
            label(model.range_km, 0, f" range {model.range_km:.0f} km ", MUTED, yanchor="bottom", xanchor=side)
        )
    return figure(
        [
            points(empirical.distance_km.tolist(), empirical.semivariance.tolist(), marker, hover, name="empirical"),
            line(distances.tolist(), model.semivariance(distances).tolist(), ACCENT, width=2.5, name="model"),
        ],
        x={"range": [0, reach], "title": axis_title("Distance between tows, km")},
        y={"range": [0, top]},
        y_title=f"Semivariance, ({density_unit(comparison.variable.unit)})²",
        simulated=comparison.simulated,
        labels=labels,
        shapes=shapes,
    )


def parameter_table(results: Sequence[WindowResult], unit: Unit) -> html.Div:
    header = [
        "Variogram",
        "Nugget",
        "Partial sill",
        "Sill",
        "Range",
        "Biomass" if unit == "t" else "Total",
        "Standard error",
        "95% interval",
    ]
    rows = []
    for result in results:
        model, total = result.assessment.variogram.model, result.assessment.total
        exact = (lambda value: f"{value:,.0f} t") if unit == "t" else (lambda value: amount(value, unit))
        rows.append(
            [
                window_name(result.window).capitalize(),
                *(
                    f"{value:.2f}" if 0.1 <= model.sill < 100 else significant(value)
                    for value in (model.nugget, model.partial_sill, model.sill)
                ),
                f"{model.range_km:.1f} km" if model.partial_sill else "none",
                exact(total.mean),
                exact(total.se),
                interval(total.low, total.high, unit),
            ]
        )
    return data_table(header, rows)


def comparison_sentence(comparison: WindowComparison) -> list[str | html.Strong]:
    (annual, pooled), unit = comparison.results, comparison.variable.unit
    first, second = annual.assessment.total, pooled.assessment.total
    flat = ", which is flat," if annual.assessment.variogram.model.is_flat else ""
    return [
        f"For {annual.assessment.year}, the annual variogram{flat} gives ",
        html.Strong(amount(first.mean, unit)),
        f" and the {window_name(pooled.window)} one ",
        html.Strong(amount(second.mean, unit)),
        f". Their standard errors are {amount(first.se, unit)} and {amount(second.se, unit)}.",
    ]


def outlier_sentence(comparison: WindowComparison) -> str:
    if not comparison.outliers:
        years = year_spans(list(comparison.results[-1].assessment.variogram.years))
        return f"No tow of {years} is a known outlier, so the switch changes nothing here."
    names = ", ".join(f"{tow.tow_id} ({tow.year})" for tow in comparison.outliers)
    fate = "kept in the variogram" if comparison.outliers_kept else "left out of the variogram, and kept in kriging"
    return f"The known outlier, tow {names}, is {fate}."
