"""Whether a poor zone beside a rich one gets its own total, on simulated surveys."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scripts.agreement.markdown import signed, table
from scripts.agreement.simulated_zones import KINDS, Kind, simulate
from services.data.survey import TOTAL
from services.engines.estimate import Estimate
from services.estimation.biomass import assess
from services.scenario.analysis import Analysis
from services.scenario.scenario import Scenario

_SURVEYS = 200
_OWN_TOWS = 30
# Each kind of survey, and the poor zone that borders on richer ground.
POOR_ZONES = {
    "a nearly empty zone": (KINDS["a nearly empty zone"], "Bank"),
    "a zone a quarter as dense": (Kind(bank=0.25), "Bank"),
    "a zone half as dense": (Kind(bank=0.5), "Bank"),
    "beside a zone 3 times as dense": (Kind(bank=3), "East"),
    "beside a zone 8 times as dense": (KINDS["a dense zone"], "East"),
    "very patchy, a zone a tenth as dense": (replace(KINDS["very patchy"], bank=0.1), "Bank"),
}


class Score(NamedTuple):
    """`bias` and `rmse` are shares of the truth, and `held` is the share of the surveys whose interval held it."""

    surveys: int
    bias: float
    rmse: float
    held: float


def scores(kind: Kind, zone: str, pooling: str, seeds: Iterable[int]) -> tuple[Score, Score]:
    """The zone's score in the surveys that gave it 30 tows, and the study area's in all of them."""
    of_zone, of_total = [], []
    for survey, truth in (simulate(kind, seed) for seed in seeds):
        areas = assess(Analysis.of(survey, Scenario.of(pooling=pooling))).areas
        of_total.append((areas[TOTAL].estimate, truth[TOTAL]))
        if areas[zone].tows >= _OWN_TOWS:
            of_zone.append((areas[zone].estimate, truth[zone]))
    return _score(of_zone), _score(of_total)


def poor_zone_sections() -> Iterator[str]:
    yield "## A poor zone beside a rich one"
    yield (
        f"On {_SURVEYS} **simulated** surveys of each kind, with tows placed at random, kriged as one field and by the "
        "default [pooling](../methods/kriging.md#one-field-or-each-zone-apart), whose constants were chosen on other "
        f"seeds. The poor zone is scored in the surveys that gave it at least {_OWN_TOWS} tows."
    )
    zone_rows, total_rows = [], []
    for name, (kind, zone) in POOR_ZONES.items():
        of_zone, of_total = zip(
            *(scores(kind, zone, one, range(_SURVEYS)) for one in ("together", "auto")), strict=True
        )
        zone_rows.append(_row(name, *of_zone))
        total_rows.append(_row(name, *of_total))
    header = ["Survey", "Surveys", "Bias, together", "RMSE", "Held", "Bias, auto", "RMSE", "Held"]
    yield table(header, zone_rows)
    yield "The study area's total, in all those surveys:"
    yield table(header, total_rows)


def _score(pairs: list[tuple[Estimate, float]]) -> Score:
    errors = np.array([found.mean / truth - 1 for found, truth in pairs])
    held = np.mean([found.low <= truth <= found.high for found, truth in pairs])
    return Score(len(pairs), float(errors.mean()), float(np.sqrt((errors**2).mean())), float(held))


def _row(name: str, together: Score, auto: Score) -> list[str]:
    cells = [cell for one in (together, auto) for cell in (signed(one.bias), f"{one.rmse:.1%}", f"{one.held:.0%}")]
    return [name.capitalize(), str(auto.surveys), *cells]
