"""Cautions on what the tows did not see, or saw badly, which hold whichever estimator totals them."""

from services.data.survey import TOTAL, place_of
from services.engines.message import Message, joined
from services.estimation.odd_catches import odd_tows_caution, odd_years_caution
from services.estimation.pooling import FEWEST_OWN_TOWS
from services.estimation.rival_totals import Rivals, dominant_tows
from services.estimation.searches import tows_in_area
from services.scenario.analysis import Analysis

_NOTABLE_SHARE = 0.05  # Of the tows that caught some.


def tow_cautions(analysis: Analysis, area: str, rivals: Rivals) -> list[str]:
    if area == TOTAL:
        found = [
            *coverage_warning(analysis),
            *(dominant_tows_caution(analysis) or odd_tows_caution(analysis)),
            *odd_years_caution(analysis),
            *analysis.survey.cautions_on(analysis.variable.name, [analysis.year]),
            *_unknown_values_caution(analysis),
        ]
    else:
        found = _few_tows_caution(analysis, area)
    return [*found, *_unseen_ground_cautions(analysis, area, rivals)]


def coverage_warning(analysis: Analysis) -> list[str]:
    start = analysis.survey.stock.series_start
    message = Message(
        "Before {start} the survey covered too little of the study area. The {year} totals reach far beyond the tows, "
        "and should not be used for advice.",
        start=start,
        year=analysis.year,
    )
    return [message] if analysis.year < start else []


def dominant_tows_caution(analysis: Analysis) -> list[str]:
    if (dominant := dominant_tows(analysis)) is None:
        return []
    facts = {
        "year": analysis.year,
        "tows": joined(dominant.ids),
        "share": dominant.share,
        "without": amount_of(analysis, dominant.without.mean),
    }
    if len(dominant.ids) == 1:
        return [
            Message(
                "In {year}, tow {tows} alone is {share:.0%} of the summed density, and the other tows give about "
                "{without}. Check its catch and swept area.",
                **facts,
            )
        ]
    return [
        Message(
            "In {year}, tows {tows} are {share:.0%} of the summed density, and the other tows give about {without}. "
            "Check their catches and swept areas.",
            **facts,
        )
    ]


def amount_of(analysis: Analysis, total: float) -> str:
    """A total in words, to three figures."""
    rounded = float(f"{total:.3g}")
    if analysis.variable.unit == "t":
        return Message("{tonnes:,.10g} t", tonnes=rounded)
    return Message("{count:,.12g} individuals", count=rounded)


def _unknown_values_caution(analysis: Analysis) -> list[str]:
    unknown = int(analysis.survey.tows[analysis.year].unknown(analysis.variable.name).sum())
    if unknown > _NOTABLE_SHARE * (analysis.densities > 0).sum():
        message = Message(
            "In {year}, this variable has no value for {count:,} of the tows, as when a catch is counted and not "
            "weighed. If each caught some, the total is too low.",
            year=analysis.year,
            count=unknown,
        )
        return [message]
    return []


def _few_tows_caution(analysis: Analysis, zone: str) -> list[str]:
    count = int(tows_in_area(analysis.survey, zone, analysis.tows.degrees).sum())
    facts = {"year": analysis.year, "zone": zone, "count": count}
    if count == 0:
        return [Message("Zone {zone} has no tows in {year}, so its figures come from its neighbours' tows.", **facts)]
    if count < FEWEST_OWN_TOWS:
        return [
            Message(
                "Zone {zone} has too few tows in {year} ({count}), so its figures come mostly from its neighbours'.",
                **facts,
            )
        ]
    return []


def _unseen_ground_cautions(analysis: Analysis, area: str, rivals: Rivals) -> list[str]:
    place = place_of(area)
    found: list[str] = []
    if (rival := rivals.missed_ground) and tows_in_area(analysis.survey, area, analysis.tows.degrees).any():
        found.append(
            Message(
                "In {year}, {share:.0%} of {place} was not fished. That part held {earlier:.0%} of its catch in "
                "earlier years. If it still does, {place} holds about {total}.",
                year=analysis.year,
                share=rival.share,
                place=place,
                earlier=rival.earlier_share,
                total=amount_of(analysis, rival.total.mean),
            )
        )
    if rival := rivals.without_the_trend:
        found.append(
            Message(
                "In {year}, {share:.0%} of {place} is deeper or shallower than every tow, so the trend with depth is "
                "extrapolated. Without that, {place} holds about {total}.",
                year=analysis.year,
                share=rival.share,
                place=place,
                total=amount_of(analysis, rival.total.mean),
            )
        )
    elif rival := rivals.fished_depths:
        found.append(
            Message(
                "In {year}, {share:.0%} of {place} is deeper or shallower than every tow, so what lives there is not "
                "known. The depths that were fished hold about {total}.",
                year=analysis.year,
                share=rival.share,
                place=place,
                total=amount_of(analysis, rival.total.mean),
            )
        )
    return found
