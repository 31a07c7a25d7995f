"""The stock through the years, beside what DFO published."""

from dataclasses import dataclass

from services.analysis import Analysis
from services.biomass import assess, assess_series
from services.data import published
from services.data.published import PublishedFigure
from services.data.stock import Variable
from services.data.survey import TOTAL
from services.engines.errors import NoEstimateError
from services.engines.estimate import Estimate
from services.engines.message import Message
from services.engines.risk import ReferencePoints


@dataclass(frozen=True)
class StockHistory:
    """`estimates` and `published` go by area, then year. `chosen` is the total in `year`, if it has one.

    Reference points and published series exist for the fishable biomass alone.
    """

    year: int
    variable: Variable
    simulated: bool
    chosen: Estimate | None
    why_missing: str
    estimates: dict[str, dict[int, Estimate]]
    published: dict[str, dict[int, PublishedFigure]]
    recruits: dict[int, Estimate]
    residual: dict[int, Estimate]
    missing: list[int]
    reference_points: ReferencePoints | None
    warnings: tuple[str, ...]


def stock_history(analysis: Analysis) -> StockHistory:
    survey, stock = analysis.survey, analysis.stock
    series = assess_series(analysis)
    if not series:
        raise NoEstimateError(
            Message(
                "This survey has no year from {series_start} on, where the series starts.",
                series_start=stock.series_start,
            )
        )
    try:
        chosen, why_missing = assess(analysis), ""
    except NoEstimateError as error:
        chosen, why_missing = None, error.message
    fishable = analysis.variable.name == stock.fishable
    printed = {TOTAL: published.official_biomass()} | {zone: published.assessed_biomass(zone) for zone in survey.zones}
    recruits, residual = (
        {year: assessment.total for year, assessment in assess_series(analysis.of_variable(name)).items()}
        for name in (stock.stages[0], stock.residual)
    )
    # Beyond a simulated survey's years, the real series would read as its sequel.
    last = max(series) if survey.simulated else max(printed[TOTAL])
    return StockHistory(
        year=analysis.year,
        variable=analysis.variable,
        simulated=survey.simulated,
        chosen=chosen.total if chosen else None,
        why_missing=why_missing,
        estimates={area: {year: found.areas[area].estimate for year, found in series.items()} for area in survey.areas},
        published={
            area: {y: figure for y, figure in by_year.items() if y <= last}
            for area, by_year in printed.items()
            if fishable
        },
        recruits=recruits,
        residual=residual,
        missing=[year for year in range(min(series), max(series)) if year not in series],
        reference_points=stock.reference_points if fishable else None,
        warnings=chosen.warnings if chosen else (),
    )
