"""A variable's totals by year, from our own kriging or from what DFO published."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from statistics import fmean, pstdev
from typing import cast

from services.data.published import assessments
from services.data.published.official import ON_ANOTHER_SCALE
from services.data.survey import TOTAL, year_spans
from services.engines.errors import NoEstimateError
from services.engines.estimate import Estimate
from services.engines.message import Message
from services.engines.numerics.parallel import map_on_cores
from services.estimation.biomass import total_of
from services.estimation.gate import Verdict, judge_figure
from services.estimation.tow_cautions import dominant_tows_caution
from services.runtime.cache import cache_key, keep, recall
from services.scenario.advice_choices import Inputs
from services.scenario.analysis import Analysis

_MOST_TOTALS_KEPT = 400


PUBLISHED = Message("published")
ADDED = Message("added by a user")


def series_of(analysis: Analysis, variable: str | None, inputs: Inputs, *, since: int = 0) -> dict[int, Estimate]:
    """Up to the analysis's year, and never beyond. A stock that has no such variable has no series."""
    if variable is None:
        return {}
    if inputs == "survey":
        totals = _kriged_series(analysis.of_variable(variable), since) | filled_totals(analysis, variable)
    elif inputs == "official":
        totals = analysis.official.totals(variable)
    elif variable == analysis.stock.fishable:
        totals = {year: figure.estimate for year, figure in assessments.assessed_biomass(TOTAL).items()}
    else:
        totals = assessments.assessed_stage(variable)
    years = [year for year in sorted(totals) if since <= year <= analysis.year and year not in analysis.without_years]
    return {year: totals[year] for year in years}


def landings_t(analysis: Analysis, inputs: Inputs) -> Mapping[int, float]:
    if inputs == "survey":
        official = analysis.official.landings_t
        filled = {year: official[year] for year in filled_years(analysis) if year in official}
        return {**filled, **analysis.survey.landings_t}
    return analysis.official.landings_t if inputs == "official" else assessments.assessed_landings_t()


def filled_years(analysis: Analysis) -> list[int]:
    """The years up to the analysis's that DFO's survey lacks, and that its official series stands in for."""
    survey = analysis.survey
    if not (analysis.fill_gaps and survey.stock.published and not survey.simulated and survey.series_years):
        return []
    first = survey.series_years[0]
    return [year for year in analysis.official.years if first < year <= analysis.year and year not in survey.tows]


def filled_totals(analysis: Analysis, variable: str) -> dict[int, Estimate]:
    """A variable that the official series defines in another way is scaled by the two series' ratio in earlier years.

    The ratio is their geometric mean, and its scatter from year to year adds to the error.
    """
    official = analysis.official.totals(variable) if (years := filled_years(analysis)) else {}
    totals = {year: official[year] for year in years if year in official}
    if variable not in ON_ANOTHER_SCALE or not totals:
        return totals
    ours = _kriged_series(analysis.of_variable(variable), 0)
    scaled = {}
    for year, total in totals.items():
        earlier = [one for one in ours if one < year and one in official and ours[one].mean > 0]
        if log_ratios := [math.log(ours[one].mean / official[one].mean) for one in earlier]:
            with_scatter = Estimate(total.mean, math.hypot(total.se, total.mean * pstdev(log_ratios)))
            scaled[year] = with_scatter.scaled(math.exp(fmean(log_ratios)))
    return scaled


def borrowed_years(analysis: Analysis, inputs: Inputs) -> dict[int, str]:
    """The years that do not come from where the rest of the series does, each with a word on where they do."""
    added = [year for year, _ in analysis.official.added_by(analysis.year)]
    years = {"survey": filled_years(analysis), "official": added, "published": []}[inputs]
    return {year: ADDED if year in added else PUBLISHED for year in years if year not in analysis.without_years}


def series_notes(analysis: Analysis, inputs: Inputs, variables: Sequence[str]) -> list[str]:
    """What a reader must know of the series of these variables, before trusting anything made from them."""
    borrowed = borrowed_years(analysis, inputs)
    notes: list[str] = []
    if filled := [year for year in borrowed if inputs == "survey"]:
        notes.append(
            Message(
                "Our own series lacks {years}, so DFO's published values fill the gap, with R2 put on our scale.",
                years=year_spans(filled),
            )
        )
    if added := [year for year, source in borrowed.items() if source == ADDED]:
        notes.append(
            Message(
                "A user added figures for {years}, which Opilio cannot check against their source.",
                years=year_spans(added),
            )
        )
    if (filled or inputs == "official") and len(set(variables) & set(analysis.stock.stages)) > 1:
        notes.append(
            Message("The published R2 to R4 are from a DFO scientist's working series, not a formal publication.")
        )
    for variable in variables if inputs == "survey" else ():
        of_variable = analysis.of_variable(variable)
        notes += [
            Message("{name}: {caution}", name=of_variable.variable.label, caution=caution)
            for caution in _series_cautions(of_variable)
        ]
    return notes


def _series_cautions(analysis: Analysis) -> list[str]:
    years = [year for year in analysis.series_years if year <= analysis.year and year not in analysis.without_years]
    cautions = [caution for year in years for caution in dominant_tows_caution(analysis.in_year(year))]
    with suppress(NoEstimateError):  # There is then no series, and whoever asked for it has been told why.
        judged = _judged_series(analysis, 0)
        cautions += [caution for year in years for caution in judged[year][1].cautions]
    return cautions


def _kriged_series(analysis: Analysis, since: int) -> dict[int, Estimate]:
    """A total that fails the gate badly is left out, so that no forecast or risk rests on it."""
    return {year: total for year, (total, verdict) in _judged_series(analysis, since).items() if not verdict.failure}


def _judged_total(analysis: Analysis) -> tuple[Estimate, Verdict]:
    total = total_of(analysis)
    return total, judge_figure(analysis, TOTAL, total, "kriging")


def _judged_series(analysis: Analysis, since: int) -> dict[int, tuple[Estimate, Verdict]]:
    """Storing a total takes nearly as long as kriging it, so all those of one variable and method share one entry.

    Within it each has its own key, so leaving out a tow costs only the years whose variograms held it.
    """
    keys = {
        year: analysis.in_year(year).key("total") for year in analysis.series_years if since <= year <= analysis.year
    }
    entry = cache_key(
        "totals", analysis.survey.fingerprint, analysis.variable.name, analysis.fitted().method.model_dump()
    )
    totals = cast(dict[str, tuple[Estimate, Verdict]], recall(entry) or {})
    if missing := [year for year, key in keys.items() if key not in totals]:
        kriged = map_on_cores(_judged_total, [analysis.in_year(year) for year in missing])
        totals = totals | {keys[year]: total for year, total in zip(missing, kriged, strict=True)}
        keep(entry, dict(list(totals.items())[-_MOST_TOTALS_KEPT:]))
    return {year: totals[key] for year, key in keys.items()}
