"""Landings held against the stock that the tows show, and against the fishery's other years."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from statistics import median

import numpy as np

from services.data.fishery import Fishery
from services.data.survey import TOTAL, Survey, place_of, year_spans
from services.engines.message import Message

_MOST_OF_THE_STOCK = 2  # Beyond 1, since a survey has its errors and a stock grows before the season.
_LEAST_OF_THE_STOCK = 0.001  # A whole stock, with its thousands read as decimals.
_FAR = 5  # Times another year's landings. A slipped decimal mark makes it 10.
_NEIGHBOURS = 4
_NOTABLE_SHARE = 0.1


@dataclass(frozen=True)
class _Doubt:
    """`withheld` are the years whose landings are not to be used."""

    cause: str
    withheld: tuple[int, ...] = ()


def with_fishery(survey: Survey, fishery: Fishery, *, confirmed: bool) -> Survey:
    """Return the survey with the fishery's figures, less any landings that are implausible and not `confirmed`."""
    landings_t, cautions = fishery.landings_t, list(fishery.cautions)
    way_out = Message(
        "If they are right, confirm them in the Data page's form, or in stock.toml under [reading]: {setting}.",
        setting='landings = "confirmed"',
    )
    checks = (partial(_against_effort, fishery.effort), _against_stock, _against_years, _steps)
    for check in () if confirmed or not landings_t.get(TOTAL) else checks:
        for doubt in list(check(survey, landings_t)):
            facts = {"name": fishery.file_name, "cause": doubt.cause, "way_out": way_out}
            if doubt.withheld:
                cautions.append(
                    Message("{name}: {cause} They are not used, and no risk rests on them. {way_out}", **facts)
                )
            else:
                cautions.append(Message("{name}: {cause} {way_out}", **facts))
            landings_t = {
                area: {year: tonnes for year, tonnes in by_year.items() if year not in doubt.withheld}
                for area, by_year in landings_t.items()
            }
    return replace(
        survey,
        landings_t=landings_t.get(TOTAL, {}),
        zone_landings_t={zone: by_year for zone, by_year in landings_t.items() if zone != TOTAL and by_year},
        effort=fishery.effort,
        effort_in_traps=fishery.effort_in_traps,
        cautions=tuple(dict.fromkeys((*survey.cautions, *cautions))),
        landings_cautions=(*survey.landings_cautions, *cautions),
    )


def _surveyed(survey: Survey, by_year: Mapping[int, float]) -> list[int]:
    """List the years with a catch, from the first survey to the season after the last. No risk rests on the others."""
    return [year for year in sorted(by_year) if by_year[year] > 0 and min(survey.tows) <= year <= max(survey.tows) + 1]


def _against_effort(
    effort: Mapping[str, Mapping[int, float]], survey: Survey, landings_t: Mapping[str, Mapping[int, float]]
) -> Iterator[_Doubt]:
    """A zero beside a season's usual effort stands for a figure that is not known."""
    notable_t = _NOTABLE_SHARE * max(landings_t[TOTAL].values())
    years: set[int] = set()
    for area in effort.keys() & landings_t.keys():
        if effort[area] and max(landings_t[area].values(), default=0) >= notable_t:
            least = _NOTABLE_SHARE * max(effort[area].values())
            unlanded = [year for year, tonnes in landings_t[area].items() if tonnes == 0 and year >= min(survey.tows)]
            years |= {year for year in unlanded if effort[area].get(year, 0) > least}
    if years:
        cause = Message(
            "the landings of {years} have a 0 beside effort, which may stand for a figure that is not known.",
            years=year_spans(sorted(years)),
        )
        yield _Doubt(cause, tuple(years))


def _against_stock(survey: Survey, landings_t: Mapping[str, Mapping[int, float]]) -> Iterator[_Doubt]:
    """The stock is the tows' plain mean over the study area, in the two surveys nearest the season."""
    fishable, area_km2, landed_t = survey.stock.fishable, survey.area_km2, landings_t[TOTAL]
    means = {year: float(np.nanmean(survey.tows[year].densities[fishable])) for year in survey.years_with(fishable)}
    stock_t = {year: mean * area_km2 for year, mean in means.items() if mean > 0}
    if survey.stock.variable(fishable).unit != "t" or not stock_t:
        return
    around_t = {
        year: [stock_t[near] for near in sorted(stock_t, key=lambda near: abs(near - year + 0.5))[:2]]
        for year in _surveyed(survey, landed_t)
    }
    above = [year for year, found in around_t.items() if landed_t[year] > max(found)]
    far_above = [year for year in above if landed_t[year] > _MOST_OF_THE_STOCK * max(around_t[year])]
    far_below = [year for year, found in around_t.items() if landed_t[year] < _LEAST_OF_THE_STOCK * min(found)]

    def facts(years: list[int]) -> dict[str, object]:
        last = years[-1]
        stock = float(f"{around_t[last][0]:.3g}")
        return {"years": year_spans(years), "year": last, "landed": landed_t[last], "stock": stock}

    def withheld(years: list[int]) -> tuple[int, ...]:
        """A fault in most of the years that can be judged is taken for the whole table's, bar the years that pass."""
        unjudged = [year for year in landed_t if year not in around_t and landed_t[year] > 0]
        return (*years, *unjudged) if 2 * len(years) > len(around_t) else tuple(years)

    if far_above:
        cause = Message(
            "the landings of {years} are far above the stock: {landed:,.10g} t in {year}, where the tows show about "
            "{stock:,.10g} t. Check whether they are in kilograms, and the unit of the tows' catches.",
            **facts(far_above),
        )
        yield _Doubt(cause, withheld(far_above))
    if far_below:
        cause = Message(
            "the landings of {years} are far below the stock: {landed:,.10g} t in {year}, where the tows show about "
            "{stock:,.10g} t. Check whether they are in thousands of tonnes, or 8.500 stands for 8,500.",
            **facts(far_below),
        )
        yield _Doubt(cause, withheld(far_below))
    if rest := [year for year in above if year not in far_above]:
        cause = Message(
            "the landings of {years} exceed the stock: {landed:,.10g} t in {year}, where the tows show about "
            "{stock:,.10g} t. Check their unit and area.",
            **facts(rest),
        )
        yield _Doubt(cause, tuple(rest) if 2 * len(far_above) > len(around_t) else ())


def _against_years(survey: Survey, landings_t: Mapping[str, Mapping[int, float]]) -> Iterator[_Doubt]:
    """A year is odd if most of the nearest years lie far to one side of it, by enough to matter to the whole."""
    found: set[int] = set()
    notable_t = _NOTABLE_SHARE * median(landings_t[TOTAL].values() or [0])
    for area in sorted(landings_t, key=TOTAL.__eq__):
        landed_t = landings_t[area]
        fished = [year for year, tonnes in landed_t.items() if tonnes > 0]
        usual_t = {}
        for year in (year for year in _surveyed(survey, landed_t) if year not in found):
            nearest = sorted(fished, key=lambda other: abs(other - year))[1 : _NEIGHBOURS + 1]
            others_t = np.array([landed_t[other] for other in nearest])
            far = max((others_t > _FAR * landed_t[year]).sum(), (others_t < landed_t[year] / _FAR).sum())
            if far >= max(len(nearest) - 1, 2) and abs(landed_t[year] - np.median(others_t)) > notable_t:
                usual_t[year] = float(f"{np.median(others_t):.3g}")
        if usual_t:
            found |= usual_t.keys()
            last = max(usual_t)
            cause = Message(
                "the landings of {years} are far from those of other years: {landed:,.10g} t in {year} for {place}, "
                "where the nearest years have about {usual:,.10g} t.",
                years=year_spans(list(usual_t)),
                landed=landed_t[last],
                year=last,
                place=place_of(area),
                usual=usual_t[last],
            )
            yield _Doubt(cause, tuple(usual_t))


def _steps(survey: Survey, landings_t: Mapping[str, Mapping[int, float]]) -> Iterator[_Doubt]:
    """A lasting step may be a change of unit or a real one, and nothing tells which side of it is right."""
    landed_t = landings_t[TOTAL]
    for earlier, later in pairwise(_surveyed(survey, landed_t)):
        if not 1 / _FAR <= landed_t[later] / landed_t[earlier] <= _FAR:
            cause = Message(
                "the landings go from {before:,.10g} t in {earlier} to {after:,.10g} t in {later}. Check that their "
                "unit is the same.",
                before=landed_t[earlier],
                earlier=earlier,
                after=landed_t[later],
                later=later,
            )
            yield _Doubt(cause)
            return
