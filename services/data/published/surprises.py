"""Finding the added figures that are unlike the rest of the official series, and so may be slips.

A total is held against the range of the other years and against the years beside it, and landings also against the
biomass that they were taken from. An error is held against its total. The series itself sets each yardstick.
"""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from services.data.published.official import GROUPS, LABELS, LANDINGS, Figures, OfficialSeries
from services.engines.message import Message

# No total's range is wider than 5.8 to 1, so with this margin every tenfold slip lies outside it.
_BEYOND_RANGE = 1.5
_BEYOND_RECORD = 1.25  # Times the largest change between two years, or the largest share landed.
_BEYOND_ERRORS = 2
_MOST_IMBALANCE = 0.1  # Recruits and residual are kriged apart, and have added up to within 3% of the total.
_PARTS = ("commercial_t", "residual_t", "r1_t")

Years = Mapping[int, Figures]


class Surprise(NamedTuple):
    """`cause` goes on from the figure's name, as in "is 165,000, where ..."."""

    year: int
    column: str
    value: float
    cause: str

    @property
    def sentence(self) -> str:
        label = LABELS[self.column]
        return Message(
            "As a user added it for {year}, “{label}” {cause}.", year=self.year, label=label, cause=self.cause
        )

    @property
    def token(self) -> str:
        """What a user sends to confirm this figure, and no other."""
        return f"{self.year}:{self.column}:{self.value:.10g}"


def surprises_in(series: OfficialSeries) -> list[Surprise]:
    """Return the surprises that nobody has confirmed. None of them serves as a yardstick for a later year."""
    trusted: dict[int, Figures] = dict(series.published)
    found: list[Surprise] = []
    for year in sorted(series.added):
        figures = series.figures[year]
        causes = dict(_causes(year, series, trusted))
        found += [Surprise(year, column, figures[column], cause) for column, cause in causes.items()]
        trusted[year] = {column: value for column, value in figures.items() if column not in causes}
    return found


def oddest(year: int, figures: Figures, series: OfficialSeries) -> str:
    """Of some totals that disagree, return the column of the one that is furthest from its nearest other year's."""

    def change(column: str) -> float:
        others = [other for other, known in series.figures.items() if other != year and column in known]
        nearest = min(others, key=lambda other: abs(other - year))
        return _factor(figures[column], series.figures[nearest][column])

    return max(figures, key=change)


def cause_against_other_years(year: int, column: str, value: float, years: Years, published: Years) -> str | None:
    """Say how a total is unlike those of the other `years`, if it is. `published` sets how large a change may be."""
    others = {other: figures[column] for other, figures in years.items() if other != year and column in figures}
    least = min(others.values())
    most = max(others.values())
    if not least / _BEYOND_RANGE <= value <= most * _BEYOND_RANGE:
        return Message(
            "is {value:,.10g}, where other years have {least:,.10g} to {most:,.10g}",
            value=value,
            least=least,
            most=most,
        )
    beside = [other for other in (year - 1, year + 1) if others.get(other)]
    largest_change = _largest_change(column, published)
    if value and beside and all(_factor(value, others[other]) > largest_change for other in beside):
        return Message(
            "is {value:,.10g}, against {other:,.10g} in {year}, a far larger change than any in the published series",
            value=value,
            other=others[beside[0]],
            year=beside[0],
        )
    return None


def _causes(year: int, series: OfficialSeries, trusted: Years) -> Iterator[tuple[str, str]]:
    """Yield a column and a cause for each surprise. A surprising total is named alone, without what rests on it."""
    figures = series.figures[year]
    confirmed = series.confirmed.get(year, ())
    judged = [column for column in series.added[year] if column not in confirmed]
    odd_totals = set()
    for total, *errors in GROUPS:
        cause = _cause_in_total(year, total, figures[total], trusted, series.published) if total in judged else None
        if cause:
            odd_totals.add(total)
            yield total, cause
            continue
        for error in errors:
            if error not in judged or total not in figures:
                continue
            if cause := _cause_in_error(figures, total, error, series.published):
                yield error, cause
    added_parts = {column: figures[column] for column in _PARTS if column in series.added[year]}
    if added_parts and figures.keys() >= set(_PARTS) and odd_totals.isdisjoint(_PARTS):
        column = oddest(year, added_parts, series)
        if imbalance(figures) > _MOST_IMBALANCE and column in judged:
            yield column, imbalance_cause(figures, column)


def imbalance(figures: Figures) -> float:
    """Return how far recruits and residual are from adding up to the commercial biomass, as a share of it."""
    return abs((figures["residual_t"] + figures["r1_t"]) / figures["commercial_t"] - 1)


def imbalance_cause(figures: Figures, column: str) -> str:
    return Message(
        "is {value:,.10g}, so recruits and residual add up to {parts:,.0f} t, against a commercial biomass of "
        "{whole:,.0f} t",
        value=figures[column],
        parts=figures["residual_t"] + figures["r1_t"],
        whole=figures["commercial_t"],
    )


def _cause_in_total(year: int, column: str, value: float, trusted: Years, published: Years) -> str | None:
    cause = cause_against_other_years(year, column, value, trusted, published)
    most = _largest_share_landed(published)
    fished_t = trusted.get(year - 1, {}).get("commercial_t")
    if cause or column != LANDINGS or not fished_t or value / fished_t <= _BEYOND_RECORD * most:
        return cause
    return Message(
        "is {value:,.10g}, or {share:.0%} of the {year} biomass, where no published season took more than {most:.0%}",
        value=value,
        share=value / fished_t,
        year=year - 1,
        most=most,
    )


def _cause_in_error(figures: Figures, total: str, error: str, published: Years) -> str | None:
    known = [_relative_error(other, total, error) for other in published.values() if error in other]
    if min(known) / _BEYOND_ERRORS <= _relative_error(figures, total, error) <= max(known) * _BEYOND_ERRORS:
        return None
    return Message(
        "is {value:,.10g}, an error of {share:.1%} of its total, where other years have {least:.0%} to {most:.0%}",
        value=figures[error],
        share=_relative_error(figures, total, error),
        least=min(known),
        most=max(known),
    )


def _relative_error(figures: Figures, total: str, error: str) -> float:
    """Return a standard deviation, or an interval's reach on one side, as a share of the total."""
    share = figures[error] / figures[total]
    return share if error.endswith("_sd") else abs(share - 1)


def _factor(one: float, other: float) -> float:
    return max(one / other, other / one) if min(one, other) > 0 else math.inf


def _largest_change(column: str, published: Years) -> float:
    """Return the factor between two years in a row beyond which a change is a surprise."""
    totals = {year: figures[column] for year, figures in published.items() if column in figures}
    return _BEYOND_RECORD * max(
        _factor(total, totals[year - 1]) for year, total in totals.items() if year - 1 in totals
    )


def _largest_share_landed(years: Years) -> float:
    return max(
        figures[LANDINGS] / years[year - 1]["commercial_t"]
        for year, figures in years.items()
        if LANDINGS in figures and year - 1 in years
    )
