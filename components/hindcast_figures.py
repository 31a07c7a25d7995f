"""The forecast's track record."""

from collections.abc import Mapping, Sequence
from typing import Any

from components.figure import Figure, band, figure, line, points
from components.formats import amount
from components.prose import sentence, strong
from components.series_figures import describe_estimate
from components.sheet import Sheet, estimate_cell, figure_cell
from components.theme import ACCENT, ACCENT_WASH, ALERT, INK
from services.data.survey import consecutive
from services.hindcast import Score, Trial
from services.language import number, tr


def record_sentence(scores: Mapping[int, Score]) -> list[Any]:
    first = scores[min(scores)]
    return sentence(
        tr(
            "A year ahead, the forecast of recruits missed by {error} on average, "
            "against {naive} for “same as last year”. "
            "Its 95% interval held the survey's figure {coverage} of the time, in {count} tries.",
            error=strong(amount(first.error, "t")),
            naive=amount(first.naive_error, "t"),
            coverage=strong(number(first.coverage, ".0%")),
            count=first.trials,
        )
    )


def horizon_name(horizon: int) -> str:
    return tr("1 year ahead") if horizon == 1 else tr("{years} years ahead", years=horizon)


def record_figure(trials: Sequence[Trial], horizon: int, *, simulated: bool) -> Figure:
    """All horizons share their scales."""
    by_year, traces = {trial.forecast.year: trial for trial in trials if trial.horizon == horizon}, []
    for years in consecutive(by_year):
        rows = [by_year[year].forecast for year in years]
        ends = years if len(years) > 1 else [years[0] - 0.3, years[0] + 0.3]  # A band needs some width.
        low, mean, high = (
            [getattr(row, part) / 1e3 for row in rows] * (len(ends) // len(years)) for part in ("low", "mean", "high")
        )
        traces += [band(ends, low, high, ACCENT_WASH), line(ends, mean, ACCENT)]
    hover = [
        describe_estimate(tr("{year}, forecast in {origin}", year=year, origin=trial.origin), trial.forecast, "t")
        + f"<br>{tr('The survey found {total}', total=amount(trial.observed.mean, 't'))}"
        for year, trial in by_year.items()
    ]
    marker = {
        "color": [INK if trial.covered else ALERT for trial in by_year.values()],
        "size": 7,
        "symbol": ["circle" if trial.covered else "x" for trial in by_year.values()],
    }
    traces.append(
        points(list(by_year), [trial.observed.mean / 1e3 for trial in by_year.values()], marker, hover, name="found")
    )
    targets = [trial.forecast.year for trial in trials]
    return figure(
        traces,
        x={"range": [min(targets) - 0.7, max(targets) + 0.7], "tickformat": "d"},
        y={"range": [0, 1.6e-3 * max(trial.observed.mean for trial in trials)]},
        y_title=tr("Thousand tonnes"),
        simulated=simulated,
    )


def record_sheet(scores: Mapping[int, Score], *, simulated: bool) -> Sheet:
    header = [
        tr("Forecast"),
        tr("Tries"),
        tr("Mean miss, t"),
        tr("“Same as last year”, t"),
        tr("MASE"),
        tr("Bias, t"),
        tr("Inside the 95% interval"),
    ]
    rows = [
        [
            horizon_name(horizon),
            figure_cell(score.trials, "d"),
            estimate_cell(score.error),
            estimate_cell(score.naive_error),
            figure_cell(score.mase, ".2f"),
            estimate_cell(score.bias),
            figure_cell(score.coverage, ".0%"),
        ]
        for horizon, score in scores.items()
    ]
    return Sheet(tr("Track record"), header, rows, simulated)
