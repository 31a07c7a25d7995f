"""The stock's path and its fans, over the healthy, cautious and critical zones."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from components.decisions import risk_headings
from components.figure import (
    Figure,
    Part,
    band,
    figure,
    label,
    line,
    right_labels,
    rule,
    year_axis,
)
from components.formats import amount, chance, interval
from components.prose import sentence, strong
from components.series_figures import describe_estimate, estimate_traces
from components.sheet import Sheet, chance_cell, estimate_cell
from components.theme import ACCENT, MUTED, STATUS_WASHES
from services.advice import Advice
from services.engines.dynamics import Fan, Season
from services.engines.estimate import Estimate
from services.language import tr
from services.outlook import StockPath
from services.plan import Plan

_YEARS_BEFORE_FANS = 12


def outlook_sentence(plan: Plan, seasons: Mapping[int, Season]) -> list[Any]:
    policies = {
        "rule": tr("Under the harvest rule"),
        "rate": tr("At a fixed rate of {rate:.1%}", rate=plan.rate_percent / 100),
        "risk": tr("At a fixed risk of {chance:.0%}", chance=plan.risk_percent / 100),
        "quotas": tr("Under these quotas"),
    }
    last, worst = seasons[max(seasons)].biomass_t, max(seasons, key=lambda year: seasons[year].p_limit)
    return sentence(
        tr(
            "{policy}, expect {biomass} in {year} (95% interval {interval}). "
            "The chance of falling to the limit is highest in {worst}, at {chance}.",
            policy=policies[plan.policy],
            biomass=strong(amount(last.mean, "t")),
            year=max(seasons),
            interval=interval(last.low, last.high, "t"),
            worst=worst,
            chance=strong(chance(seasons[worst].p_limit)),
        )
    )


def path_figure(advice: Advice, path: StockPath, seasons: Mapping[int, Season]) -> Figure:
    year, traces, names = advice.survey_year, [], []
    first = year - _YEARS_BEFORE_FANS if seasons else 0
    top = (
        max(
            [one.high for at, one in path.biomass_t.items() if at >= first]
            + [one.biomass_t.high for one in seasons.values()]
            + [1.2 * (advice.stock.reference_points.upper_t or 0), advice.total.high]
        )
        * 1.05e-3
    )
    for past, fans, colour, name in (
        (path.residual_t, {at: one.residual_t for at, one in seasons.items()}, MUTED, tr("Residual")),
        (path.biomass_t, {at: one.biomass_t for at, one in seasons.items()}, ACCENT, tr("Biomass")),
    ):
        if year in past:
            shown = {at: estimate for at, estimate in past.items() if at >= first}
            traces += [*estimate_traces(shown, year, "t", colour), *_fan_traces(year, past[year], fans, colour, name)]
            names.append(((fans[max(fans)] if fans else past[year]).mean / 1e3, f"<b>{name}</b>", colour))
    start = max(first, min(path.biomass_t, default=year)) - 0.5
    shapes, zone_names = _status_zones(advice, top)
    title = (
        tr("Thousand tonnes") if advice.inputs == "survey" else tr("Thousand tonnes, published up to {year}", year=year)
    )
    return figure(
        traces,
        x=year_axis(start, max(seasons, default=year + 0.5)),
        y={"range": [0, top], "showgrid": False},
        y_title=title,
        simulated=advice.simulated,
        labels=[*zone_names, *right_labels(names, gap=top / 14, top=top)],
        shapes=[*shapes, *[rule(MUTED, x=year)] * bool(seasons)],
        margin={"l": 38, "r": 76, "t": 26, "b": 26},
    )


def seasons_sheet(advice: Advice, seasons: Mapping[int, Season]) -> Sheet:
    header = [
        tr("Season"),
        tr("Mean quota, t"),
        tr("Mean catch, t"),
        *risk_headings(advice),
        tr("Biomass after, t"),
        tr("95% low"),
        tr("95% high"),
    ]
    rows = [
        [
            str(year),
            *(estimate_cell(fan.mean) for fan in (season.quota_t, season.catch_t)),
            *map(chance_cell, (season.p_exploitation, season.p_limit, season.p_upper)),
            *map(estimate_cell, (season.biomass_t.mean, season.biomass_t.low, season.biomass_t.high)),
        ]
        for year, season in seasons.items()
    ]
    return Sheet(tr("The years ahead"), header, rows, advice.simulated)


def _fan_traces(year: int, start: Estimate, fans: Mapping[int, Fan], colour: str, name: str) -> list[Part]:
    if not fans:
        return []
    by_year: dict[int, Estimate | Fan] = {year: start, **fans}
    years = list(by_year)
    opening = (start.low, start.quantile(0.25), start.median, start.quantile(0.75), start.high)
    low, lower, _, upper, high = (np.array([opening, *(fan.quantiles for fan in fans.values())]).T / 1e3).tolist()
    hover = [describe_estimate(f"{name}, {at}", one, "t") for at, one in by_year.items()]
    means = [one.mean / 1e3 for one in by_year.values()]
    return [
        band(years, low, high, colour) | {"opacity": 0.15},
        band(years, lower, upper, colour) | {"opacity": 0.25},
        line(years, means, colour, dash="dot", hovertext=hover, hoverinfo="text", name=name),
    ]


def _status_zones(advice: Advice, top: float) -> tuple[list[Part], list[Part]]:
    if advice.levels_t is None:
        return [], []
    edges = (0, *(tonnes / 1e3 for tonnes in advice.levels_t), top)
    names = (tr("Critical zone"), tr("Cautious zone"), tr("Healthy zone"))
    shapes, labels = [], []
    for low, high, wash, name in zip(edges, edges[1:], STATUS_WASHES, names, strict=False):
        across = {"xref": "paper", "x0": 0, "x1": 1, "y0": low, "y1": high}
        shapes.append({"type": "rect", **across, "fillcolor": wash, "line": {"width": 0}, "layer": "below"})
        labels.append(label(0, high, name, MUTED, xref="paper", xshift=4, yanchor="top"))
    return shapes, labels
