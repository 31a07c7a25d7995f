import pytest
from playwright.sync_api import expect

from tests.browser.gestures import after, go_to, number, trace


def parameters(page, window):
    """Nugget, partial sill, biomass and standard error."""
    cells = page.locator("#variogram-parameters tr", has_text=window).locator("td")
    return [number(cells.nth(column)) for column in (0, 1, 4, 5)]


def test_the_switch_turns_a_flat_annual_variogram_into_a_structured_one(real):
    page = real("/variograms?year=2012&keep_outliers=true")
    assert parameters(page, "Annual") == pytest.approx([3.42, 0, 75_817, 5991], rel=0.01)
    assert parameters(page, "Three-year") == pytest.approx([2.64, 0.46, 75_430, 5356], rel=0.01)
    assert len(set(trace(page, "annual-variogram", "model").values())) == 1
    expect(page.locator(".tow-label")).to_have_text("GP161A1R, kept")

    after(page, page.get_by_role("switch", name="Keep the outlier").click)
    assert parameters(page, "Annual") == pytest.approx([2.20, 0.97, 75_150, 5033], rel=0.01)
    assert parameters(page, "Three-year") == pytest.approx([1.92, 0.91, 75_116, 4730], rel=0.01)
    expect(page.locator("#annual-variogram")).to_contain_text("range 4")
    expect(page.locator(".tow-label")).to_have_text("GP161A1R, left out")


def test_the_choices_carry_through_to_the_quota_page_which_says_so(real):
    page = real("/variograms?year=2012&quota=28000")
    after(page, page.get_by_role("switch", name="Keep the outlier").click)
    after(page, page.get_by_text("Use annual").click)
    go_to(page, "Quota", "#answer")
    expect(page.locator("#answer")).to_contain_text("75,800 t stock")
    expect(page.locator("#answer .exploitation")).to_have_text("80%")
    expect(page.locator("#departures")).to_contain_text("annual variogram")

    after(page, page.get_by_text("Back to the standard method").click)
    expect(page.locator("#answer .exploitation")).to_have_text("89%")
    expect(page.locator("#departures")).to_be_empty()
