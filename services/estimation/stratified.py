"""A year's design-based totals, from the survey's own strata or else from its zones."""

from dataclasses import dataclass

import numpy as np

from services.data.survey import Survey
from services.engines.errors import NoEstimateError
from services.engines.estimate import Z_95, Estimate
from services.engines.indices.design_based import stratum_totals, sum_of
from services.engines.message import Message, joined
from services.engines.numerics.arrays import Floats
from services.estimation.parts import part_areas_km2, parts_of
from services.estimation.searches import part_of_each_tow
from services.scenario.analysis import Analysis

_SAME_GROUND = 0.1  # The most that the strata's area and the study area's may differ, for their totals to be compared.


@dataclass(frozen=True)
class StratifiedYear:
    """`strata` has those with tows, and `tows` counts them in every stratum. `area_km2` is what the total covers.

    `of_each_tow` is the mean density of each tow's stratum, or NaN if that is not listed.
    """

    total: Estimate
    strata: dict[str, Estimate]
    tows: dict[str, int]
    areas_km2: dict[str, float]
    unlisted: int
    of_each_tow: Floats
    unlisted_strata: tuple[str, ...] = ()

    @property
    def area_km2(self) -> float:
        return sum(self.areas_km2[name] for name in self.strata)

    def covers(self, area_km2: float) -> bool:
        """Whether every stratum has tows, and together they are about the size of that area."""
        return len(self.strata) == len(self.areas_km2) and abs(self.area_km2 / area_km2 - 1) <= _SAME_GROUND

    def notes(self, year: int) -> list[str]:
        def having(count: int) -> list[str]:
            return [name for name, tows in self.tows.items() if tows == count]

        notes: list[str] = []
        if self.unlisted == 1:
            notes.append(Message("In {year}, 1 haul is in no listed stratum, and is left out.", year=year))
        elif self.unlisted:
            notes.append(
                Message(
                    "In {year}, {count:,} hauls are in no listed stratum, and are left out.",
                    year=year,
                    count=self.unlisted,
                )
            )
        if self.unlisted_strata:
            message = Message(
                "These strata have hauls and no area, so the total leaves them out: {names}. To count them, add their "
                "areas to the table of strata.",
                names=joined(self.unlisted_strata),
            )
            notes.append(message)
        if having(0):
            message = Message(
                "In {year}, these strata have no haul, so the total leaves out their {share:.0%} of the area: {names}.",
                year=year,
                share=1 - self.area_km2 / sum(self.areas_km2.values()),
                names=joined(having(0)),
            )
            notes.append(message)
        if having(1):
            message = Message(
                "In {year}, these strata have one haul, so they take the others' coefficient of variation: {names}.",
                year=year,
                names=joined(having(1)),
            )
            notes.append(message)
        return notes


def has_design(survey: Survey) -> bool:
    return bool(survey.stratum_areas_km2 or (survey.zones and parts_of(survey)))


def stratified_year(analysis: Analysis, *, by_zones: bool = False) -> StratifiedYear:
    """The year's total from the survey's table of strata, or from its zones if it has none or `by_zones` is set."""
    survey, tows = analysis.survey, analysis.tows
    if survey.strata_fault and not by_zones:
        raise NoEstimateError(survey.strata_fault)
    parts = parts_of(survey)
    areas_km2 = {} if by_zones else dict(survey.stratum_areas_km2)
    if areas_km2 and tows.strata is not None:
        stratum = tows.strata
    elif parts and (not areas_km2 or areas_km2.keys() <= parts.keys()):
        stratum = part_of_each_tow(survey, tows.degrees)
        areas_km2 = areas_km2 or part_areas_km2(survey)
    else:
        message = Message(
            "A stratified total takes strata.csv and a column of each haul's stratum, or zones that do not overlap."
        )
        raise NoEstimateError(message)
    densities = {name: analysis.densities[stratum == name] for name in areas_km2}
    if not (totals := stratum_totals(densities, areas_km2)):
        raise NoEstimateError(Message("No haul of {year} is in any of the strata.", year=analysis.year))
    counts = {name: len(found) for name, found in densities.items()}
    means = {name: float(densities[name].mean()) for name in totals}
    of_each_tow = np.array([means.get(name, np.nan) for name in stratum])
    unlisted = len(stratum) - sum(counts.values())
    without_area = tuple(sorted(set(stratum.tolist()) - {"", *areas_km2})) if stratum is tows.strata else ()
    return StratifiedYear(sum_of(totals.values()), totals, counts, areas_km2, unlisted, of_each_tow, without_area)


def disagreement(analysis: Analysis, kriged: Estimate, area_km2: float) -> Estimate | None:
    """The stratified total, raised to the study area, if it and the kriged one differ by more than their errors."""
    try:
        found = stratified_year(analysis) if has_design(analysis.survey) else None
    except NoEstimateError:
        return None
    if found is None or not found.covers(area_km2):
        return None
    total = found.total.scaled(area_km2 / found.area_km2)
    return total if abs(total.mean - kriged.mean) > Z_95 * np.hypot(total.se, kriged.se) + 1e-9 * total.mean else None
