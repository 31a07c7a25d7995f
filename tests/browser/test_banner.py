"""A choice acts only where it says, and a page says what it rests on."""

from playwright.sync_api import expect

from tests.browser.gestures import after, go_to, place_on_map


def test_the_papers_tables_of_mortality_change_no_other_page(real):
    page = real("/models?topic=mortality&year=2016")
    after(page, page.get_by_text("The paper's tables").click)
    expect(page.locator("#mortality-answer")).to_contain_text("M is 0.27")
    go_to(page, "Quota", "#answer")
    expect(page.locator("#basis")).to_contain_text("tows in 2016")
    expect(page.locator("#departures p")).to_have_count(0)


def test_another_series_keeps_the_year_and_has_a_way_back_on_every_page(demo):
    page = demo("/stock?year=2003")
    after(page, page.get_by_text("Published series", exact=True).click)
    go_to(page, "Quota", "#answer")
    expect(page.locator("#basis")).to_contain_text("Published 2003 biomass")
    after(page, page.get_by_role("button", name="Back to the survey").click)
    assert page.url.endswith("/?year=2003")


def test_a_method_of_survival_is_named_where_it_is_used_and_nowhere_else(demo):
    page = demo("/?survival=recent&year=2003")
    expect(page.locator("#departures")).to_contain_text("survival: DFO's five-year mean")
    go_to(page, "Variograms", "#variogram-answer")
    expect(page.locator("#departures p")).to_have_count(0)


def test_a_variogram_set_by_hand_says_so_and_use_this_gives_the_figures_that_it_showed(demo):
    page = demo("/variograms?year=2003&nugget=0.1&range_km=60")
    expect(page.locator("#variogram-answer")).to_contain_text("the one set by hand")
    annual = page.locator("#variogram-parameters tr", has_text="Annual").locator("td")
    shown = annual.all_inner_texts()
    after(page, page.get_by_role("button", name="use this").click)
    assert annual.all_inner_texts() == shown


def test_the_map_stays_under_the_pointer_when_a_banner_comes(demo, demonstration):
    page, tows = demo("/variograms?year=2003"), demonstration.tows[2003]
    place = place_on_map(page, "variogram-map", tows.degrees[100, ::-1])
    after(page, lambda: page.mouse.click(*place))
    expect(page.locator("#departures")).to_contain_text(tows.ids[100])
    after(page, lambda: page.mouse.click(*place))
    assert "exclude" not in page.url
