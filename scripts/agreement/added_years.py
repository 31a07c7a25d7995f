"""How many slips the checks on an added year catch, and how many true years they question."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from scripts.agreement.markdown import table
from services.data.published import assessments
from services.data.published.official import GROUPS, Figures, OfficialSeries
from services.data.published.official_years import fault_in
from services.data.published.surprises import surprises_in

_FEWEST_EARLIER_YEARS = 10
_FACTORS = {"Ten times, or a tenth": 10, "Three times, or a third": 3, "Twice, or half": 2}


@dataclass(frozen=True)
class Trial:
    """A published year, and a series that has never seen it."""

    year: int
    figures: Figures
    series: OfficialSeries

    def named(self, changed: Figures, confirmed: Collection[str] = ()) -> dict[str, str]:
        """Return the columns that are refused or asked about once these figures are changed, each with its verdict."""
        figures = {**self.figures, **changed}
        if fault := fault_in(self.year, figures, self.series):
            return {fault.column: f"refused: it {fault.cause}"}
        series = self.series.with_year(self.year, figures)
        for column in confirmed:
            series = series.confirming(self.year, column)
        return {one.column: f"asked: it {one.cause}" for one in surprises_in(series)}


def trials_in_turn() -> list[Trial]:
    """Return each published year with only the years before it, as a user would have met it."""
    published = assessments.official_figures()
    return [
        Trial(year, published[year], OfficialSeries(published={one: published[one] for one in published if one < year}))
        for year in sorted(published)[_FEWEST_EARLIER_YEARS:]
    ]


def added_years_page() -> Iterator[str]:
    trials = trials_in_turn()
    yield "# Slips in an added year"
    yield (
        "`OPILIO_AGREEMENT=added-years make agreement` writes this page; do not edit it. Each published year from "
        f"{trials[0].year} to {trials[-1].year} is entered as a new year, and "
        "[checked](../reference/official-series.md#how-a-year-is-checked) against the years before it alone. The "
        "checks' margins were chosen with the whole series in view, so a future year may be questioned more often."
    )
    yield "## True years that are questioned"
    verdicts = [(trial.year, trial.named({})) for trial in trials]
    questioned = [(year, named) for year, named in verdicts if named]
    figures = sum(len(trial.figures) for trial in trials)
    yield (
        f"Years with a question: {len(questioned)} of {len(trials)}. "
        f"Figures: {sum(len(named) for _, named in questioned)} of {figures}."
    )
    yield "\n".join(
        f"- {year}, `{column}`, {verdict}." for year, named in questioned for column, verdict in named.items()
    )
    yield "## Slips that are caught"
    yield (
        "One box is multiplied or divided, or a total together with its error. A slip counts as named if the refusal "
        "or a question is beside the box that slipped. The true figures above are taken as confirmed, and left as "
        "they are."
    )
    singles: list[tuple[str, ...]] = [(column,) for group in GROUPS for column in group]
    with_errors: list[tuple[str, ...]] = [group for group in GROUPS if len(group) > 1]
    rows = [
        [f"{size}: {what}", *_tally(trials, groups, factor)]
        for size, factor in _FACTORS.items()
        for what, groups in {"one box": singles, "a total and its error": with_errors}.items()
    ]
    yield table(["Slip", "Tried", "Named", "Another box is named", "Stored without a word"], rows)


def _tally(trials: Sequence[Trial], groups: Sequence[Sequence[str]], factor: float) -> list[int]:
    named = misnamed = missed = 0
    for trial in trials:
        anyway = trial.named({}).keys()
        for slip in _slips(trial.figures, groups, factor):
            if slip.keys() & anyway:
                continue
            columns = trial.named(slip, confirmed=anyway).keys()
            if columns & slip.keys():
                named += 1
            elif columns:
                misnamed += 1
            else:
                missed += 1
    return [named + misnamed + missed, named, misnamed, missed]


def _slips(figures: Figures, groups: Sequence[Sequence[str]], factor: float) -> Iterator[Mapping[str, float]]:
    for group in groups:
        if all(column in figures for column in group):
            yield {column: figures[column] * factor for column in group}
            yield {column: figures[column] / factor for column in group}
