"""The charts of a test of harvest rules: catch against risk, the fans of runs, and the past replayed."""

import numpy as np

from components.evaluation.words import letter_of
from components.outlook.figures import Level, level_parts, path_titles, reference_levels
from components.widgets.figure import (
    Figure,
    Part,
    as_text,
    axis_title,
    band,
    figure,
    label,
    line,
    percent_axis,
    points,
    right_labels,
    rule,
    year_axis,
)
from components.widgets.formats import amount, axis_unit, chance, in_thousands
from components.widgets.theme import ACCENT, ALERT, FAINT, INK, MUTED, SERIES
from services.engines.numerics.arrays import Floats
from services.engines.risk.dynamics import QUANTILES
from services.evaluation.comparison import Comparison
from services.evaluation.replay import Replay
from services.language import say, tr

_SINGLE_RUNS = 2
# Perfect knowledge often falls on its own procedure's dot, so their letters go on opposite sides.
_ABOVE: Part = {"xanchor": "right", "xshift": -6, "yshift": 9}
_BELOW: Part = {"xanchor": "left", "xshift": 6, "yshift": -9}


def result_charts(comparison: Comparison) -> list[tuple[str, str, Figure]]:
    """Each with its title, and a line on how to read it."""
    runs = comparison.trial.run(comparison.choices.shown_model, comparison.chosen.procedure)
    upper, limit = reference_levels(comparison.trial.advice)
    fans = zip(
        (tr("The catch"), *path_titles()),
        (runs.catch_t, runs.biomass_t, runs.residual_t),
        (None, upper, limit),
        strict=True,
    )
    how = tr(
        "{name}: the fan holds 50% and 95% of the runs. Thin lines are two single runs, the same in each chart.",
        name=comparison.chosen.name,
    )
    trade_off = tr(
        "Low and to the right is better. The line joins the procedures that no other beats on both. Letters are the "
        "table's, and a hollow dot has perfect knowledge."
    )
    return [
        (tr("Catch against risk"), trade_off, _trade_off(comparison)),
        *((title, how * (level is None), _fan(comparison, tonnes, level)) for title, tonnes, level in fans),
    ]


def replay_charts(past: Replay, comparison: Comparison) -> list[tuple[str, Figure]]:
    replayed = past.replayed[comparison.chosen.text]
    limit = reference_levels(comparison.trial.advice)[1]
    return [
        (tr("The catch"), _replayed(past, comparison, past.happened.catch_t, replayed.catch_t, None)),
        (path_titles()[1], _replayed(past, comparison, past.happened.residual_t, replayed.residual_t, limit)),
    ]


def _trade_off(comparison: Comparison) -> Figure:
    candidates = comparison.candidates
    x = [comparison.shown(one).mean_catch_t.value / 1e3 for one in candidates]
    y = [comparison.shown(one).p_limit.value for one in candidates]
    best = [one in comparison.unbeaten for one in candidates]
    front = sorted((across, up) for across, up, is_best in zip(x, y, best, strict=True) if is_best)
    colours = [ACCENT if is_best else MUTED for is_best in best]
    marker = {
        "color": colours,
        "size": [14 if one is comparison.chosen else 9 for one in candidates],
        "symbol": ["circle-open" if one.written.perfect else "circle" for one in candidates],
    }
    hover = [
        f"<b>{as_text(say(one.name))}</b><br>{amount(1e3 * across, 't')}, {chance(up)}"
        for one, across, up in zip(candidates, x, y, strict=True)
    ]
    objective = comparison.choices.most_limit_percent / 100
    top = min(1.15 * max(*y, objective), 1.05)
    letters = [
        label(across, up, f"<b>{letter_of(one, comparison)}</b>", colour, **(_BELOW if one.written.perfect else _ABOVE))
        for one, across, up, colour in zip(candidates, x, y, colours, strict=True)
    ]
    joining = line([across for across, _ in front], [up for _, up in front], ACCENT, width=1.5, name="unbeaten")
    reach = max(*x, 1e-3)
    return figure(
        [joining, points(x, y, marker, hover, name="procedures")],
        x={
            "range": [-0.05 * reach, 1.05 * reach],
            "title": axis_title(in_thousands(tr("Mean catch, thousand tonnes"), tr("Mean catch, t"))),
        },
        y=percent_axis(top, next(step for step in (0.01, 0.02, 0.05, 0.1, 0.25) if top / step < 7)),
        y_title=tr("Yearly chance of the limit"),
        simulated=comparison.trial.advice.simulated,
        labels=[*letters, label(0, objective, tr("Objective"), ALERT, xref="paper", xshift=4, yanchor="bottom")],
        shapes=[rule(ALERT, y=objective, dash="dash")],
    )


def _fan(comparison: Comparison, tonnes: Floats, level: Level | None) -> Figure:
    advice = comparison.trial.advice
    years = list(range(advice.fishing_year, advice.fishing_year + len(tonnes)))
    thousands = (tonnes / 1e3).round(4)
    if len(years) == 1:  # A band needs some width.
        thousands = np.repeat(thousands, 2, axis=0)
    across = years if len(years) > 1 else [years[0] - 0.3, years[0] + 0.3]
    low, lower, median, upper, high = np.quantile(thousands, QUANTILES, axis=1).round(4).tolist()
    singles = thousands[:, :_SINGLE_RUNS].T.tolist()
    traces = [
        band(across, low, high, ACCENT) | {"opacity": 0.15},
        band(across, lower, upper, ACCENT) | {"opacity": 0.25},
        *(line(across, one, colour, width=1) for one, colour in zip(singles, SERIES[1:], strict=False)),
        line(across, median, ACCENT, name="median"),
    ]
    return _by_year(traces, years, max(*high, *map(max, singles)), level, simulated=advice.simulated)


def _replayed(past: Replay, comparison: Comparison, happened: Floats, replayed: Floats, level: Level | None) -> Figure:
    real, made = ((tonnes[:, 0] / 1e3).tolist() for tonnes in (happened, replayed))
    highest = max(*real, *made)
    ends = [
        (real[-1], tr("What<br>happened"), INK),
        (made[-1], f"<b>{tr('Replayed')}</b>", ACCENT),
    ]
    traces = [line(past.years, real, FAINT, name="happened"), line(past.years, made, ACCENT, name="replayed")]
    names = right_labels(ends, gap=highest / 6, top=highest)
    return _by_year(traces, past.years, highest, level, names, simulated=comparison.trial.advice.simulated)


def _by_year(
    traces: list[Part],
    years: list[int],
    highest: float,
    level: Level | None,
    names: list[Part] | None = None,
    *,
    simulated: bool,
) -> Figure:
    top = 1.05 * max(highest, 1.2e-3 * (level.tonnes or 0) if level else 0, 1e-3)
    shapes, labels = level_parts(level) if level else ([], [])
    return figure(
        traces,
        x=year_axis(years[0] - 0.5, years[-1] + 0.5),
        y={"range": [0, top], "showgrid": level is None},
        y_title=axis_unit("t")[0],
        simulated=simulated,
        labels=[*labels, *(names or ())],
        shapes=shapes,
        margin={"l": 38, "r": 72 if names else 16, "t": 26, "b": 26},
    )
