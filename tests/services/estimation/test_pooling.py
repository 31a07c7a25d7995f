from dataclasses import replace

import numpy as np
import pytest

import opilio
from scripts.agreement.pooling import outcome
from scripts.agreement.poor_zones import POOR_ZONES, scores
from scripts.agreement.simulated_zones import UNEVEN, Kind, simulate
from services.engines.indices.design_based import stratum_totals
from services.estimation.pooling import is_by_zone
from tests.analyses import altered, analysis_of
from tests.files import CASES


@pytest.mark.parametrize("design", UNEVEN)
def test_rich_ground_that_is_towed_closely_is_kriged_apart(design):
    found = outcome(Kind(tows=120, bank=30, uneven=design), "auto", range(1000, 1025))
    assert found.by_zone == 1
    assert abs(found.bias) < 0.08
    assert found.held >= 0.8


def test_an_even_survey_stays_one_field():
    assert outcome(Kind(), "auto", range(1000, 1020)).by_zone <= 0.1


def test_a_stratum_of_one_haul_borrows_its_error_and_one_of_none_is_absent():
    totals = stratum_totals(
        {"a": np.array([1.0, 3]), "b": np.array([4.0]), "c": np.array([])}, dict.fromkeys("abc", 10)
    )
    assert {name: (one.mean, one.se) for name, one in totals.items()} == {
        "a": (20, 10),
        "b": (40, pytest.approx(40 * 0.5**0.5)),
    }


@pytest.mark.filterwarnings("ignore::opilio.OpilioWarning")
def test_a_poor_zone_with_enough_tows_gets_no_quota_on_its_neighbours_fish():
    table = opilio.estimate(CASES / "land-between-zones")
    assert "tows of zone East reject" in " ".join(table.attrs["notes"])
    found = table.set_index("zone")
    risks = opilio.risk(CASES / "land-between-zones", zone_quota={"East": 60}).set_index("zone")
    assert found.estimate["East"] == pytest.approx(68, rel=0.1)  # The mean of its own 48 tows.
    assert found.estimate["total"] == pytest.approx(found.estimate["East"] + found.estimate["West"])
    assert found.caution.isna().all()
    assert risks.p_exploitation["East"] > 0.99


@pytest.mark.parametrize("kind", ["a nearly empty zone", "beside a zone 8 times as dense"])
def test_a_poor_zone_loses_the_bias_that_one_field_gives_it(kind):
    together, auto = (scores(*POOR_ZONES[kind], pooling, range(2000, 2015))[0] for pooling in ("together", "auto"))
    assert together.bias > 0.3
    assert abs(auto.bias) < 0.15


@pytest.mark.parametrize(("one_in", "by_zone"), [(2, True), (15, False)])
def test_a_zone_of_empty_tows_rejects_one_field_unless_the_species_is_rare_everywhere(one_in, by_zone):
    survey, _ = simulate(Kind(bank=0), 1000)
    ((year, tows),) = survey.tows.items()
    thinned = tows.densities["fish"] * (np.arange(len(tows.ids)) % one_in == 0)
    analysis = analysis_of(altered(survey, tows={year: replace(tows, densities={"fish": thinned})}))
    assert is_by_zone(analysis) == by_zone
