import pytest

import opilio
from scripts.made_up_survey import made_up_tows
from tests.files import write

pytestmark = pytest.mark.filterwarnings("ignore::opilio.OpilioWarning")

YEARS = (2020, 2021, 2022, 2023, 2024)


def notes_with(folder, spoilt, value):
    """What is said beside the total of 2024, once the `spoilt` tows have that value of their catch."""
    tows = made_up_tows(tows=60, years=YEARS)
    tows["plaice_kg_km2"] = tows.plaice_kg_km2.mask(spoilt(tows), value(tows.plaice_kg_km2))
    return " ".join(opilio.estimate(opilio.load_survey(write(folder, tows_csv=tows))).attrs["notes"])


@pytest.mark.parametrize("factor", [1e-3, 100, 1000])
@pytest.mark.parametrize(("years", "named"), [([2024], "2024"), ([2021], "2021"), ([2020, 2021, 2022], "202")])
def test_years_in_another_unit_are_named_beside_the_latest_total(tmp_path, factor, years, named):
    notes = notes_with(tmp_path, lambda tows: tows.year.isin(years), lambda catch: factor * catch)
    assert f"The catches of {named}" in notes


def test_a_stock_that_grows_tenfold_raises_no_doubt(tmp_path):
    assert "Check" not in notes_with(tmp_path, lambda tows: tows.year == 2024, lambda catch: 10 * catch)


def test_many_tows_with_a_code_for_no_value_are_counted(tmp_path):
    notes = notes_with(tmp_path, lambda tows: tows.index % 5 == 0, lambda _: 9_999_999)
    assert "In 2024, 12 of the tows caught at least" in notes
