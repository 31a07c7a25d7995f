"""What all charts share. Figures are plain dictionaries, which Plotly takes and which cost nothing to build."""

import math
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from dash import dcc, html

from components.widgets.formats import ScaledTitle
from components.widgets.sheet import download_button
from components.widgets.theme import ALERT, FAINT, FONT, INK, MUTED, RULE
from services.language import number, tr
from services.rounding import round_up_neatly

Figure = dict[str, Any]
Part = dict[str, Any]

_FEWEST_SCALED = {1e3: 5, 1e6: 0.1}

BLANK: Figure = {"data": [], "layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}}}


def chart(
    chart_id: str,
    title: str,
    how_to_read: str = "",
    *,
    size: str = "medium",
    figure: Figure = BLANK,
    overlay: Any = None,
) -> html.Figure:
    graph = dcc.Graph(
        id=chart_id, figure=figure, responsive=True, config={"displayModeBar": False}, style={"height": "100%"}
    )
    return html.Figure(
        [
            html.Figcaption(title, id=f"{chart_id}-title"),
            download_button("svg", title or tr("Variogram")),
            html.Div([graph, overlay], className="plot"),
            html.P(how_to_read, className="how-to-read") if how_to_read else None,
        ],
        className=f"chart {size}",
    )


def figure(
    traces: Sequence[Part],
    *,
    x: Part,
    y: Part,
    y_title: str,
    simulated: bool,
    labels: Sequence[Part] = (),
    **layout: Any,
) -> Figure:
    """The y axis is titled above the plot, where it reads level."""
    y_title, y = _in_plain_units(y_title, y, (value for trace in traces for value in trace.get("y", ())))
    if "title" in x:
        x_title, x = _in_plain_units(x["title"]["text"], x, (value for trace in traces for value in trace.get("x", ())))
        x = x | {"title": x["title"] | {"text": x_title}}
    axis = {"fixedrange": True, "zeroline": False, "automargin": True, "tickfont": {"color": MUTED}}
    x_axis = {
        **axis,
        "showgrid": False,
        "showline": True,
        "linecolor": FAINT,
        "ticks": "outside",
        "tickcolor": FAINT,
        "ticklen": 4,
    }
    above = {"xref": "paper", "yref": "paper", "y": 1, "yanchor": "bottom", "yshift": 5, "showarrow": False}
    heading = [{**above, "x": 0, "xanchor": "left", "xshift": -38, "text": y_title, "font": {"color": MUTED}}]
    if simulated:
        heading.append(
            {
                **above,
                "x": 1,
                "xanchor": "right",
                "xshift": layout.get("margin", {"r": 10})["r"] - 6,
                "text": tr("Simulated tows"),
                "font": {"color": ALERT, "size": 12},
            }
        )
    return {
        "data": list(traces),
        "layout": {
            "font": {"family": FONT, "size": 13, "color": INK},
            "margin": {"l": 38, "r": 10, "t": 26, "b": 26},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "showlegend": False,
            "separators": number(1000.5, ",.1f")[5::-4],  # The decimal mark, then the one between thousands.
            "dragmode": False,
            "hovermode": "closest",
            "hoverlabel": {"bgcolor": "white", "bordercolor": FAINT, "font": {"family": FONT, "color": INK}},
            "xaxis": x_axis | x,
            "yaxis": {
                **axis,
                "gridcolor": RULE,
                "rangemode": "tozero",
                "ticklabelstandoff": 4,
                "exponentformat": "none",
            }
            | y,
            "annotations": [*heading, *labels],
            **layout,
        },
    }


def _in_plain_units(title: str, axis: Part, values: Iterable[float | None]) -> tuple[str, Part]:
    """An axis in thousands that reaches only a few is marked in plain tonnes, and likewise one in millions."""
    if not isinstance(title, ScaledTitle):
        return title, axis
    reach = max(axis["range"]) if "range" in axis else 1.05 * max(filter(None, values), default=0)
    if not 0 < reach < _FEWEST_SCALED[title.size]:
        return str(title), axis
    step = round_up_neatly(reach / 5)
    ticks = [step * index for index in range(int(reach / step) + 1)]
    return title.plain, axis | {"tickvals": ticks, "ticktext": [number(tick * title.size, ",.10g") for tick in ticks]}


def as_text(words: str) -> str:
    """A user's words, in which Plotly would otherwise read tags and links."""
    return escape(words, quote=False)


def year_axis(first: float, last: float) -> Part:
    """Left to itself, a short one would have ticks between the years."""
    return {"range": [first, last], "tickformat": "d"} | (
        {"tickvals": list(range(math.ceil(first), int(last) + 1))} if last - first < 7 else {}
    )


def percent_axis(top: float, step: float) -> Part:
    ticks = [step * index for index in range(int(top / step + 1e-9) + 1)]
    return {"range": [0, top], "tickvals": ticks, "ticktext": [number(tick, ".0%") for tick in ticks]}


def axis_title(text: str) -> Part:
    return {"text": text, "standoff": 6, "font": {"size": 13, "color": MUTED}}


def line(
    x: Sequence[float], y: Sequence[float | None], colour: str, *, width: float = 2, dash: str = "solid", **more: Any
) -> Part:
    return {
        "x": list(x),
        "y": list(y),
        "mode": "lines",
        "line": {"color": colour, "width": width, "dash": dash},
        "hoverinfo": "skip",
    } | more


def points(x: Sequence[float], y: Sequence[float], marker: Part, hover: Sequence[str], **more: Any) -> Part:
    shown = {"hovertext": list(hover), "hoverinfo": "text"} if hover else {"hoverinfo": "skip"}
    return {"x": list(x), "y": list(y), "mode": "markers", "marker": marker, "cliponaxis": False} | shown | more


def rule(colour: str, *, x: float | None = None, y: float | None = None, dash: str = "solid") -> Part:
    """A line across the whole plot: upright at `x`, or level at `y`."""
    ends = {"x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1}
    if x is None:
        ends = {"y0": y, "y1": y, "xref": "paper", "x0": 0, "x1": 1}
    return {"type": "line", **ends, "line": {"color": colour, "width": 1, "dash": dash}, "layer": "below"}


def band(x: Sequence[float], low: Sequence[float], high: Sequence[float], colour: str) -> Part:
    return line([*x, *reversed(x)], [*low, *reversed(high)], colour, width=0, fill="toself", fillcolor=colour)


def label(x: float, y: float, text: str, colour: str, **more: Any) -> Part:
    return {
        "x": x,
        "y": y,
        "text": text,
        "font": {"color": colour},
        "showarrow": False,
        "xanchor": "left",
        "align": "left",
    } | more


def right_labels(entries: Sequence[tuple[float, str, str]], *, gap: float, top: float) -> list[Part]:
    """Labels (height, text, colour) in the right margin, pushed at least `gap` apart and kept from 0 to `top`."""
    ordered = sorted(entries)
    heights = [max(height, gap / 2) for height, _, _ in ordered]
    for index in range(1, len(heights)):
        heights[index] = max(heights[index], heights[index - 1] + gap)
    for index in reversed(range(len(heights))):
        heights[index] = min(heights[index], heights[index + 1] - gap if index + 1 < len(heights) else top)
    return [
        label(1, height, text, colour, xref="paper", xshift=6)
        for height, (_, text, colour) in zip(heights, ordered, strict=True)
    ]
