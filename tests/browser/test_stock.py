import pytest
from playwright.sync_api import expect

from tests.browser.gestures import choose, trace


def test_the_series_stands_beside_the_published_one_with_a_gap(real):
    page = real("/stock?year=2012")
    ours, published = (trace(page, "stock-total", name) for name in ("estimate", "published"))
    assert ours[2012] == pytest.approx(75.1, abs=0.1)
    assert 2020 in published
    assert 2020 not in ours
    expect(page.locator("#forecast-stages .js-plotly-plot")).to_have_count(4)
    expect(page.locator("#forecast-diagnostics")).to_contain_text("Converged. Forecast fit: R-hat at most 1.00")


def test_another_variable_changes_the_units(demo):
    page = demo("/stock")
    choose(page, "Variable", "Mature females")
    expect(page.locator("#stock-answer")).to_contain_text("million")
    expect(page.locator(".map-key")).to_contain_text("ind./km²")


def test_the_player_walks_the_map_through_the_years(demo):
    page = demo("/stock?year=2010")
    picture = "() => document.querySelector('.surface').toDataURL()"
    first = page.evaluate(picture)
    page.get_by_role("button", name="Play").click()
    expect(page.locator(".map-key")).to_contain_text("2012 tows")
    assert page.evaluate(picture) != first
    expect(page.locator(".surface")).to_have_count(1)
    expect(page.locator("#stock-answer")).to_contain_text("2010")
