"""DFO's official series for southern Gulf snow crab, with any years that a user has added to it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from services.data.published import assessments
from services.data.published.assessments import PublishedFigure
from services.engines.estimate import Estimate
from services.engines.message import Message

# A year's figures, by the column names of assets/published.
Figures = Mapping[str, float]

# Each variable's column, then that of its standard deviation or those of its 95% interval.
COLUMNS = {
    "commercial": ("commercial_t", "commercial_low", "commercial_high"),
    "residual": ("residual_t", "residual_sd"),
    "r1": ("r1_t", "r1_low", "r1_high"),
    "r2": ("r2_to_95mm_millions", "r2_to_95mm_sd"),
    "r3": ("r3_millions", "r3_sd"),
    "r4": ("r4_millions", "r4_sd"),
}
LANDINGS = "landings_t"
GROUPS = (*COLUMNS.values(), (LANDINGS,))
TOTAL_LABELS = {
    "commercial_t": Message("Commercial biomass, t"),
    "residual_t": Message("Residual, t"),
    "r1_t": Message("Recruits (R1), t"),
    "r2_to_95mm_millions": Message("R2 up to 95 mm, millions"),
    "r3_millions": Message("R3, millions"),
    "r4_millions": Message("R4, millions"),
    LANDINGS: Message("Landings, t"),
}
_KINDS_OF_ERROR = {"low": Message("95% low"), "high": Message("95% high"), "sd": Message("SD")}
ERROR_LABELS = {column: _KINDS_OF_ERROR[column.rpartition("_")[2]] for _, *errors in GROUPS for column in errors}
# What the form and its messages call each column.
LABELS: dict[str, str] = {"year": Message("Survey year"), **TOTAL_LABELS} | {
    column: Message("{name}: {value}", name=TOTAL_LABELS[total], value=ERROR_LABELS[column])
    for total, *errors in GROUPS
    for column in errors
}
# The series' R2 stops at 95 mm and ours at 98 mm, so the two must never be joined unscaled.
ON_ANOTHER_SCALE = ("r2",)
_RECRUITS_CV = 0.075  # For R1 without an interval, as after 2020. The earlier intervals are near it.


@dataclass(frozen=True)
class OfficialSeries:
    """`added` gives new years, and may complete or correct those that came with Opilio.

    `confirmed` has, by year, the columns whose figures are unlike the other years' and that a user has vouched for.
    `published` has the years that came with Opilio, which are the yardstick for added ones.
    """

    added: Mapping[int, Figures] = field(default_factory=dict)
    confirmed: Mapping[int, frozenset[str]] = field(default_factory=dict)
    published: Mapping[int, Figures] = field(default_factory=assessments.official_figures, repr=False)

    @cached_property
    def figures(self) -> dict[int, Figures]:
        figures: dict[int, Figures] = dict(self.published)
        for year, own in self.added.items():
            figures[year] = _updated(figures.get(year, {}), own)
        return dict(sorted(figures.items()))

    @property
    def years(self) -> list[int]:
        return list(self.figures)

    @property
    def landings_t(self) -> dict[int, float]:
        return {year: figures[LANDINGS] for year, figures in self.figures.items() if LANDINGS in figures}

    def biomass(self, year: int) -> PublishedFigure:
        return PublishedFigure(*(self.figures[year][column] for column in COLUMNS["commercial"]))

    def totals(self, variable: str) -> dict[int, Estimate]:
        """In tonnes or individuals, for the years that have the variable."""
        found = {year: _total(figures, variable) for year, figures in self.figures.items() if variable in COLUMNS}
        return {year: total for year, total in found.items() if total}

    def with_year(self, year: int, figures: Figures) -> "OfficialSeries":
        """Return the series with these figures. A confirmation lasts only while its figure stays the same."""
        old = self.added.get(year, {})
        new = _updated(old, figures)
        still = frozenset(column for column in self.confirmed.get(year, ()) if new.get(column) == old.get(column))
        confirmed = {other: columns for other, columns in {**self.confirmed, year: still}.items() if columns}
        return replace(self, added={**self.added, year: new}, confirmed=confirmed)

    def without_year(self, year: int) -> "OfficialSeries":
        return replace(
            self,
            added={other: figures for other, figures in self.added.items() if other != year},
            confirmed={other: columns for other, columns in self.confirmed.items() if other != year},
        )

    def confirming(self, year: int, column: str) -> "OfficialSeries":
        return replace(self, confirmed={**self.confirmed, year: self.confirmed.get(year, frozenset()) | {column}})

    def added_by(self, last_year: int) -> list[tuple[int, Figures]]:
        """In a form that can be part of a cache key."""
        return [(year, dict(figures)) for year, figures in sorted(self.added.items()) if year <= last_year]


def _updated(old: Figures, new: Figures) -> Figures:
    """A total that is given again takes the place of the earlier one, and of its error too."""
    replaced = {column for columns in COLUMNS.values() if columns[0] in new for column in columns}
    return {column: value for column, value in old.items() if column not in replaced} | dict(new)


def _total(figures: Figures, variable: str) -> Estimate | None:
    match [figures[column] for column in COLUMNS[variable] if column in figures]:
        case [mean, low, high]:
            return Estimate.from_interval(mean, low, high)
        case [mean, sd]:
            return Estimate(mean, sd).scaled(1e6 if COLUMNS[variable][0].endswith("millions") else 1)
        case [mean]:
            return Estimate(mean, _RECRUITS_CV * mean)
    if variable == "r1" and "residual_t" in figures:  # As the series itself has it for 2021 and 2022.
        return _total({"r1_t": figures["commercial_t"] - figures["residual_t"]}, variable)
    return None
