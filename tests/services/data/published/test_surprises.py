import pytest

from services.data.published import assessments
from services.data.published.official import GROUPS, OfficialSeries
from services.data.published.official_years import fault_in
from services.data.published.surprises import surprises_in

PUBLISHED = assessments.official_figures()
# Invented.
NEXT_YEAR = {
    **{"commercial_t": 50_100, "commercial_low": 43_500, "commercial_high": 57_400},
    **{"residual_t": 16_000, "residual_sd": 1400, "r1_t": 34_000, "r1_low": 29_000, "r1_high": 39_800},
    **{"r2_to_95mm_millions": 70, "r2_to_95mm_sd": 5, "r3_millions": 101.5, "r3_sd": 8.2},
    **{"r4_millions": 99.5, "r4_sd": 8, "landings_t": 16_500},
}
YEARS = {**PUBLISHED, 2026: NEXT_YEAR}
BARE = OfficialSeries()


def named(year, figures, series=BARE):
    """The columns that are refused or asked about."""
    if fault := fault_in(year, figures, series):
        return [fault.column]
    return [one.column for one in surprises_in(series.with_year(year, figures)) if one.year == year]


def test_every_published_year_passes_when_it_is_entered_again():
    assert [year for year, figures in YEARS.items() if named(year, figures)] == []


@pytest.mark.parametrize("factor", [10, 0.1])
def test_a_tenfold_slip_in_any_box_of_any_year_names_that_box_and_no_other(factor):
    for year, figures in YEARS.items():
        for column, value in figures.items():
            assert named(year, {**figures, column: factor * value}) == [column], year


@pytest.mark.parametrize("factor", [10, 0.1])
def test_a_total_that_slips_together_with_its_error_is_named(factor):
    for columns in GROUPS:
        slipped = {column: factor * NEXT_YEAR[column] for column in columns}
        assert named(2026, NEXT_YEAR | slipped) == [columns[0]]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"r3_millions": 300, "r3_sd": 24}, "against 105.5 in 2025"),
        ({"landings_t": 40_000}, "86% of the 2025 biomass"),
        ({"r1_t": 25_000, "r1_low": 21_000, "r1_high": 29_000}, "add up to 41,000 t"),
    ],
)
def test_a_figure_within_the_series_range_is_still_held_against_its_neighbours(change, cause):
    (surprise,) = surprises_in(BARE.with_year(2026, NEXT_YEAR | change))
    assert cause in surprise.cause


def test_only_a_confirmed_surprise_is_a_yardstick_for_the_next_year():
    collapse = {"commercial_t": 12_000, "commercial_low": 10_400, "commercial_high": 13_800}
    series = BARE.with_year(2026, collapse)
    assert named(2027, collapse, series) == ["commercial_t"]
    assert named(2027, collapse, series.confirming(2026, "commercial_t")) == []


def test_a_confirmation_does_not_pass_to_another_figure_in_the_same_box():
    series = BARE.with_year(2025, {"landings_t": 2500}).confirming(2025, "landings_t")
    assert named(2025, {"landings_t": 2500}, series) == []
    assert named(2025, {"landings_t": 250_000}, series) == ["landings_t"]
