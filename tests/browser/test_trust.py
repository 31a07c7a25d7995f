import re

from playwright.sync_api import expect

from tests.browser.gestures import after, grab, number, trace


def risks(page):
    return [number(page.locator(f".headline .{name}")) for name in ("exploitation", "limit", "upper")]


def test_one_click_from_the_first_screen_gives_real_advice_for_2026(demo):
    page = demo("/")
    button = page.get_by_role("button", name="Real advice for 2026")
    expect(button).to_be_in_viewport()
    after(page, button.click)
    expect(page.locator("#answer")).to_contain_text("With a 2026 quota of 16,100 t, the stock is expected to grow")
    expect(page.locator("#basis")).to_contain_text("Published 2025 biomass: 46,720 t")
    assert all(10 < risk < 60 for risk in risks(page))
    expect(page.get_by_text("Simulated tows")).to_have_count(0)
    expect(page.locator(".note:visible")).to_have_count(0)


def test_advice_that_comes_before_its_page_waits_for_it(demo):
    page, held = demo("/?survey=official"), []

    def hold_the_layout(route):
        if '"route"' in route.request.post_data:
            held.append(route)
        else:
            route.continue_()

    page.route("**/_dash-update-component*", hold_the_layout)
    page.evaluate("opilio.scenario.update({ survey: null })")
    expect(page.locator("#advice-panel")).to_have_attribute("data-for", "advice-view?")
    page.wait_for_timeout(300)  # For Dash to pass the advice on, to a page that has no row for its zones.
    assert held
    for route in held:
        route.continue_()
    page.unroute_all()
    expect(page.get_by_label("Zone 19 quota in tonnes")).not_to_have_value("")


def test_the_line_on_trust_follows_the_slider_and_opens_to_the_record_and_the_year_that_matters(demo):
    page = demo("/?survey=official&year=2024&quota=18503")
    line = page.locator("#trust-line")
    expect(line).to_contain_text(re.compile(r"limit risk from 5% to 2\d%\. The survey changed vessel in 2019"))
    after(page, line.click)
    expect(page.locator("#trust-record tr", has_text="DFO's five-year mean")).to_contain_text(
        "Too sure. In 22 years, the outcome fell in its 80% range 13 times, and in its 95% range 18.", timeout=60_000
    )
    expect(page.locator("#trust-reasons")).to_contain_text("working series")
    with_2011 = risks(page)
    after(page, page.locator("#trust-record p", has_text="Without the 2011 survey").get_by_role("button").click)
    assert risks(page)[1] < with_2011[1] - 4
    expect(page.locator("#departures")).to_contain_text("without the survey of 2011")

    after(page, line.click)
    before = line.inner_text()
    grab(page, "total")(60)
    expect(line).not_to_have_text(before)


def test_a_survey_that_reads_high_raises_every_risk_of_the_same_quota(demo):
    page = demo("/?reasons=true&year=2003")
    before, quota = risks(page), page.locator("#answer .quota").inner_text()
    after(page, page.get_by_role("button", name="Try 15%").click)
    expect(page.locator("#answer .quota")).to_have_text(quota)
    assert risks(page)[0] > before[0]
    assert all(now >= then for now, then in zip(risks(page), before, strict=True))
    expect(page.locator("#departures")).to_contain_text("the survey reads 15% high")


def test_published_years_are_marked_and_a_switch_leaves_the_gap(real):
    page = real("/stock")
    assert list(trace(page, "stage-r2", "borrowed")) == [2019, 2020, 2021]
    expect(page.locator("#stage-r2")).to_contain_text("◇ published")
    after(page, page.get_by_role("switch", name="Fill gaps with published values").click)
    expect(page.locator("#forecast-notes")).to_contain_text("no survey for 2019 to 2021")
    expect(page.locator("#stage-r2")).not_to_contain_text("published")
