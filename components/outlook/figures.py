"""The stock's path and its fans. The biomass stands against the upper reference, and the residual against the limit."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from dash import html

from components.quota.options import risk_headings
from components.stock.series import borrowed_key, borrowed_trace, describe_estimate, estimate_traces
from components.widgets.figure import (
    BLANK,
    Figure,
    Part,
    band,
    chart,
    figure,
    label,
    line,
    rule,
    year_axis,
)
from components.widgets.formats import amount, axis_unit, chance, interval, set_rate, tonnes
from components.widgets.prose import sentence, strong
from components.widgets.sheet import Sheet, chance_cell, estimate_cell
from components.widgets.theme import ACCENT, ALERT, CAUTIOUS_WASH, CRITICAL_WASH, MUTED
from services.advice.outlook import StockPath
from services.advice.quota import Advice
from services.data.survey import TOTAL
from services.engines.estimate import Estimate
from services.engines.risk.dynamics import QUANTILES, Fan, Season
from services.language import tr
from services.scenario.advice_choices import AdviceChoices

_YEARS_BEFORE_FANS = 12


class _Path(NamedTuple):
    name: str
    past: Mapping[int, Estimate]
    fans: Mapping[int, Fan]
    borrowed: Mapping[int, str]


class Level(NamedTuple):
    """A reference point, and the words, colour and wash of the zone beneath it."""

    tonnes: float | None
    words: str
    colour: str
    wash: str


def outlook_sentence(advice_choices: AdviceChoices, seasons: Mapping[int, Season]) -> list[Any]:
    policies = {
        "rule": tr("Under the harvest rule"),
        "rate": tr("At a fixed rate of {rate}", rate=set_rate(advice_choices.rate_percent / 100)),
        "risk": tr("At a fixed risk of {chance}", chance=set_rate(advice_choices.risk_percent / 100)),
        "quotas": tr("Under these quotas"),
    }
    last = seasons[max(seasons)].biomass_t
    worst = max(seasons, key=lambda year: seasons[year].p_limit)
    return sentence(
        tr(
            "{policy}, expect {biomass} in {year} (95% interval {interval}). "
            "The chance of falling to the limit is highest in {worst}, at {chance}.",
            policy=policies[advice_choices.policy],
            biomass=strong(amount(last.mean, "t")),
            year=max(seasons),
            interval=interval(last.low, last.high, "t"),
            worst=worst,
            chance=strong(chance(seasons[worst].p_limit)),
        )
    )


def path_titles() -> tuple[str, str]:
    return tr("The stock before each fishery"), tr("What each fishery leaves")


def path_charts(prefix: str, *, size: str, has_residual: bool) -> list[Any]:
    """Their figures are "PREFIX-biomass" and "PREFIX-residual"."""
    biomass, residual = (
        chart(f"{prefix}-{name}", title, size=size)
        for name, title in zip(("biomass", "residual"), path_titles(), strict=True)
    )
    return [biomass, residual if has_residual else html.Div(residual, hidden=True)]


def reference_levels(advice: Advice) -> tuple[Level, Level]:
    """The upper reference, and the limit."""
    points = advice.stock.reference_points
    below_upper = tr("Below the upper reference, {upper}", upper=tonnes(points.upper_t or 0))
    below_limit = tr("Below the limit, {limit}", limit=tonnes(points.limit_t or 0))
    return Level(points.upper_t, below_upper, MUTED, CAUTIOUS_WASH), Level(
        points.limit_t, below_limit, ALERT, CRITICAL_WASH
    )


def path_figures(advice: Advice, path: StockPath, seasons: Mapping[int, Season]) -> list[Figure]:
    upper, limit = reference_levels(advice)
    biomass = path.biomass_t | {advice.survey_year: advice.surveyed_t[TOTAL]}
    years = min(biomass), max(seasons, default=advice.survey_year + 0.5)
    if seasons:
        years = max(years[0], advice.survey_year - _YEARS_BEFORE_FANS), years[1]
    biomass_fans = {year: season.biomass_t for year, season in seasons.items()}
    residual_fans = {year: season.residual_t for year, season in seasons.items()}
    return [
        _path_figure(advice, _Path(tr("Biomass"), biomass, biomass_fans, path.borrowed), upper, years),
        _path_figure(advice, _Path(tr("Residual"), path.residual_t, residual_fans, path.borrowed), limit, years)
        if path.residual_t
        else BLANK,
    ]


def _path_figure(advice: Advice, path: _Path, level: Level, years: tuple[int, float]) -> Figure:
    year = advice.survey_year
    past = {at: estimate for at, estimate in path.past.items() if at >= years[0]}
    borrowed = {at: source for at, source in path.borrowed.items() if at in past}
    highs = [one.high for one in past.values()] + [fan.high for fan in path.fans.values()]
    top = 1.05e-3 * max(*highs, 1.2 * (level.tonnes or 0), 1)
    start = {year: past[year].scaled(1 / advice.survey_reads)} if year in past else {}
    shapes, labels = level_parts(level)
    published = tr("Thousand tonnes, published up to {year}", year=max(past.keys() - borrowed.keys(), default=year))
    return figure(
        [
            *estimate_traces(past, year, "t", undotted=borrowed),
            borrowed_trace(past, borrowed, "t"),
            *_fan_traces(start, path.fans, path.name),
        ],
        x=year_axis(years[0] - 0.5, years[1]),
        y={"range": [0, top], "showgrid": False},
        y_title=axis_unit("t")[0] if advice.inputs == "survey" else published,
        simulated=advice.simulated,
        labels=[*labels, *borrowed_key(borrowed)],
        shapes=[*shapes, *[rule(MUTED, x=year)] * bool(path.fans)],
        margin={"l": 38, "r": 16, "t": 26, "b": 26},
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


def _fan_traces(start: Mapping[int, Estimate], fans: Mapping[int, Fan], name: str) -> list[Part]:
    """They open from the survey year's estimate, if there is one."""
    if not fans:
        return []
    by_year: dict[int, Estimate | Fan] = {**start, **fans}
    years = list(by_year)
    quantiles = [[one.quantile(chance) for chance in QUANTILES] for one in start.values()]
    quantiles += [list(fan.quantiles) for fan in fans.values()]
    low, lower, _, upper, high = (np.array(quantiles).T / 1e3).tolist()
    hover = [describe_estimate(f"{name}, {at}", one, "t") for at, one in by_year.items()]
    means = [one.mean / 1e3 for one in by_year.values()]
    return [
        band(years, low, high, ACCENT) | {"opacity": 0.15},
        band(years, lower, upper, ACCENT) | {"opacity": 0.25},
        line(years, means, ACCENT, dash="dot", hovertext=hover, hoverinfo="text", name=name),
    ]


def level_parts(level: Level) -> tuple[list[Part], list[Part]]:
    """The shapes and the labels of a reference point, and of the zone beneath it."""
    if level.tonnes is None:
        return [], []
    height = level.tonnes / 1e3
    across = {"xref": "paper", "x0": 0, "x1": 1, "y0": 0, "y1": height}
    wash = {"type": "rect", **across, "fillcolor": level.wash, "line": {"width": 0}, "layer": "below"}
    named = label(0, 0, level.words, level.colour, xref="paper", xshift=4, yanchor="bottom")
    return [wash, rule(level.colour, y=height, dash="dash")], [named]
