"""Two surveys made into one table of counts, on one set of strata."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import shapely

from services.data.model_tables.sets import SecondSurvey, Sets, numbered, pooled
from services.data.published.models import LARGE_SHARE
from services.data.survey import TOTAL, Stratum, Survey
from services.engines.errors import NoEstimateError
from services.engines.indices.large_share import ShareCurve, complete_counts, fit_share, pooled_share
from services.engines.map_projection import unwrapped
from services.engines.message import Message
from services.engines.numerics.arrays import Flags, Floats, Integers
from services.engines.polygons import lie_inside
from services.models.counted_tows import counted_tows

_NEAR_KM = 15  # Gaspé Bay, which the paper joins to its stratum 417, lies within this.


@dataclass(frozen=True)
class JoinedSurveys:
    """`count` is of the large animals where those were told apart, and elsewhere of all: then `offset` allows for it.

    `curve` is None if no catch needed one.
    """

    sets: Sets
    is_second: Flags
    strata: Mapping[str, Stratum]
    stratum: Integers
    count: Floats
    offset: Floats
    curve: ShareCurve | None
    notes: tuple[str, ...]


def join_surveys(survey: Survey, second: SecondSurvey, years: list[int]) -> JoinedSurveys:
    strata = strata_of(survey)
    main = second.main or counted_tows(survey)[0]
    notes = list(second.notes)
    other = replace(second.sets, degrees=unwrapped(second.sets.degrees, survey.areas[TOTAL].centroid.x))
    parts = []
    for name, sets in ((survey.name, main), (second.name, other)):
        sets = sets.where(np.isin(sets.year, years))
        parts.append(placed := _in_strata(survey, strata, sets))
        if len(placed) < len(sets):
            notes.append(
                Message(
                    "{name}: tows outside the strata are left out, {count:,} in all.",
                    name=name,
                    count=len(sets) - len(placed),
                )
            )
    near = lie_inside(survey.areas[TOTAL].envelope.buffer(1), *parts[1].degrees.T)
    if not len(near) or near.mean() < 0.5:
        raise NoEstimateError(
            Message("The sets of {name} lie outside this survey's waters. Check their positions.", name=second.name)
        )

    curve = _share_curve(survey, second.sets)
    count, share = _large_counts(parts[1], curve)
    if curve is None and np.isnan(parts[1].large).any():
        notes.append(Message("Without large_n, the second survey's whole catch is taken to be the fishable animals."))
    sets = pooled(*parts)
    usable = np.append(np.ones(len(parts[0]), dtype=bool), ~np.isnan(count))
    return JoinedSurveys(
        sets=sets.where(usable),
        is_second=(np.arange(len(sets)) >= len(parts[0]))[usable],
        strata=strata,
        stratum=np.array([list(strata).index(name) for name in sets.stratum[usable]]),
        count=np.append(parts[0].count, count)[usable],
        offset=np.log(sets.swept_km2 / np.append(np.ones(len(parts[0])), share))[usable],
        curve=curve if np.isnan(parts[1].large).any() else None,
        notes=tuple(notes),
    )


def strata_of(survey: Survey) -> Mapping[str, Stratum]:
    """Its own, or else its zones, or else the whole study area as one."""
    return survey.strata or {
        name: Stratum(survey.areas[name], survey.projection.polygon_km(survey.areas[name]).area)
        for name in survey.zones or [TOTAL]
    }


def measured_sets(sets: Sets) -> tuple[Floats, Floats, Floats]:
    """Mean mass, large animals and all animals, of the catches that have all three."""
    sets = sets.where((sets.count > 0) & (sets.mass_kg > 0) & ~np.isnan(sets.large))
    return sets.mass_kg / sets.count, sets.large, sets.count


def _in_strata(survey: Survey, strata: Mapping[str, Stratum], sets: Sets) -> Sets:
    """By name where the table uses ours, and otherwise by position."""
    named = np.isin(sets.stratum, list(strata))
    unplaced = (sets.stratum == "") | (named.sum() < (sets.stratum != "").sum() / 2)
    tree = shapely.STRtree([survey.projection.polygon_km(stratum.outline) for stratum in strata.values()])
    points = shapely.points(survey.projection.to_km(sets.degrees[unplaced]))
    rows, nearest = tree.query_nearest(points, max_distance=_NEAR_KM, all_matches=False)
    names = np.where(unplaced | ~named, "", sets.stratum).astype(object)
    names[np.flatnonzero(unplaced)[rows]] = np.array(list(strata))[nearest]
    return replace(sets, stratum=names.astype(str)).where(names != "")


def _share_curve(survey: Survey, sets: Sets) -> ShareCurve | None:
    curve = fit_share(*measured_sets(sets)) or (LARGE_SHARE if survey.stock.published else None)
    if curve is None and 0 < np.isnan(sets.large[sets.count != 0]).mean() < 1:
        raise NoEstimateError(Message("Too few sets have large_n and catch_kg to infer large_n for the others."))
    return curve


def _large_counts(sets: Sets, curve: ShareCurve | None) -> tuple[Floats, Floats]:
    """What to model for each set, and the share of it that is large."""
    groups = (numbered(sets.year, sets.stratum, sets.experiment), numbered(sets.stratum))
    measured = ~np.isnan(sets.large)
    count = complete_counts(sets.count, sets.mass_kg, *groups)
    share = pooled_share(curve, np.nan_to_num(count), sets.mass_kg, *groups) if curve else np.ones(len(sets))
    if curve and not measured.all() and not (sets.mass_kg > 0).any():
        raise NoEstimateError(Message("The second survey needs catch_kg or large_n, to tell its large males."))
    some = share > 1e-6
    return np.where(measured, sets.large, count * some), np.where(measured | ~some, 1, share)
