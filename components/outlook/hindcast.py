"""The forecasts' track record."""

from collections.abc import Mapping, Sequence
from typing import Any

from components.stock.series import borrowed_key, describe_estimate, year_name
from components.widgets.figure import Figure, Part, band, figure, label, line, points
from components.widgets.formats import amount, axis_unit
from components.widgets.prose import sentence, strong
from components.widgets.sheet import Sheet, estimate_cell, figure_cell
from components.widgets.theme import ACCENT, ACCENT_WASH, ALERT, INK, SERIES
from services.data.survey import consecutive
from services.engines.forecast.scoring import LEVELS
from services.engines.message import Message
from services.forecast.hindcast import Score, Trial, beside_dfo, score_by_horizon
from services.forecast.survival import SURVIVAL_NAMES
from services.language import say, tr
from services.scenario.advice_choices import Survival, Target

TARGET_NAMES = {"recruits": Message("Recruits"), "residual": Message("Residual"), "biomass": Message("Biomass")}

_DFO_COLOUR = SERIES[2]


def record_sentence(score: Score) -> list[Any]:
    return sentence(
        tr(
            "A year ahead, the forecast missed by {error} on average, against {naive} for “same as last year”. "
            "Its 95% interval held in {held} of {count} tries.",
            error=strong(amount(score.error, "t")),
            naive=amount(score.naive_error, "t"),
            held=strong(str(score.held[0.95])),
            count=score.trials,
        ),
        tr("That record is too sure of itself.") if score.too_sure else "",
    )


def horizon_name(horizon: int) -> str:
    return tr("1 year ahead") if horizon == 1 else tr("{years} years ahead", years=horizon)


def record_figure(trials: Sequence[Trial], horizon: int, *, simulated: bool) -> Figure:
    """All horizons share their scales."""
    by_year = {trial.year: trial for trial in trials if trial.horizon == horizon}
    traces = []
    for years in consecutive(by_year):
        rows = [by_year[year].forecast for year in years]
        ends = years if len(years) > 1 else [years[0] - 0.3, years[0] + 0.3]  # A band needs some width.
        low, mean, high = (
            [getattr(row, part) / 1e3 for row in rows] * (len(ends) // len(years)) for part in ("low", "mean", "high")
        )
        traces += [band(ends, low, high, ACCENT_WASH), line(ends, mean, ACCENT)]
    borrowed = {year: trial.borrowed for year, trial in by_year.items() if trial.borrowed}
    labels = borrowed_key(borrowed)
    targets = [trial.year for trial in trials]
    if by_dfo := {year: trial.by_dfo for year, trial in by_year.items() if trial.by_dfo}:
        hover = [
            describe_estimate(tr("{year}, DFO's published forecast", year=year), one, "t")
            for year, one in by_dfo.items()
        ]
        marker = {"color": _DFO_COLOUR, "size": 8, "symbol": "triangle-up"}
        traces.append(points(list(by_dfo), [one.mean / 1e3 for one in by_dfo.values()], marker, hover, name="dfo"))
        words = tr("▲ DFO's published forecasts")
        labels.append(label(0, 0, words, _DFO_COLOUR, xref="paper", xshift=4, yanchor="bottom"))
    return figure(
        [*traces, _found(by_year, borrowed)],
        x={"range": [min(targets) - 0.7, max(targets) + 0.7], "tickformat": "d"},
        y={"range": [0, 1.6e-3 * max(trial.observed.mean for trial in trials)]},
        y_title=axis_unit("t")[0],
        simulated=simulated,
        labels=labels,
    )


def record_sheet(by_method: Mapping[Survival, Sequence[Trial]], of: Target, *, simulated: bool) -> Sheet:
    scores = {}
    for method, trials in by_method.items():
        for horizon, score in score_by_horizon(trials).items():
            name = horizon_name(horizon)
            scores[name if of == "recruits" else f"{say(SURVIVAL_NAMES[method])}, {name}"] = score
        if both := beside_dfo(trials):
            scores |= zip((tr("Ours, in DFO's years"), tr("DFO's published forecasts")), both, strict=True)
    return scores_sheet(scores, simulated=simulated)


def scores_sheet(scores: Mapping[str, Score], *, simulated: bool) -> Sheet:
    header = [
        tr("Forecast"),
        tr("Tries"),
        tr("Mean miss, t"),
        tr("“Same as last year”, t"),
        tr("MASE"),
        tr("Bias, t"),
        tr("CRPS, t"),
        *(tr("Inside the {level:.0%} interval", level=level) for level in LEVELS),
    ]
    return Sheet(tr("Track record"), header, [_row(name, score) for name, score in scores.items()], simulated)


def _row(name: str, score: Score) -> list[Any]:
    return [
        name,
        figure_cell(score.trials, "d"),
        estimate_cell(score.error),
        estimate_cell(score.naive_error),
        figure_cell(score.mase, ".2f"),
        estimate_cell(score.bias),
        estimate_cell(score.crps),
        *(figure_cell(held / score.trials, ".0%") for held in score.held.values()),
    ]


def _found(by_year: Mapping[int, Trial], borrowed: Mapping[int, str]) -> Part:
    hover = [
        describe_estimate(tr("{year}, forecast in {origin}", year=year, origin=trial.origin), trial.forecast, "t")
        + "<br>"
        + tr("Found in {year}: {total}", year=year_name(year, borrowed), total=amount(trial.observed.mean, "t"))
        for year, trial in by_year.items()
    ]
    held = {year: trial.forecast.held(0.95) for year, trial in by_year.items()}
    marker = {
        "color": [INK if held[year] else ALERT for year in by_year],
        "size": 7,
        "symbol": ["diamond-open" if year in borrowed else "circle" if held[year] else "x" for year in by_year],
    }
    return points(list(by_year), [trial.observed.mean / 1e3 for trial in by_year.values()], marker, hover, name="found")
