"""Edits that are made before the server has answered the last one."""

from contextlib import contextmanager

from playwright.sync_api import expect

from scripts.driving import settle
from tests.browser.gestures import after, enter, linked

RULES = "/outlook?outlook_tab=rules&survey=official"


@contextmanager
def server_held_up(page):
    held = []
    page.route("**/_dash-update-component*", lambda route: held.append(route))
    yield
    for route in held:
        route.continue_()
    page.unroute_all()
    settle(page)


def zone_quotas(page):
    return page.locator(".quota-row .box input").evaluate_all("boxes => boxes.slice(1).map((box) => box.value)")


def test_a_name_lands_on_its_own_row_after_another_is_removed(demo):
    page = demo("/")
    with server_held_up(page):
        page.get_by_label("Remove No fishing").click()
        page.get_by_label("Name of option 3").fill("Ours")
        page.keyboard.press("Enter")
    assert linked(page, "option") == ["landings", "rule:Ours", "level"]


def test_a_double_click_adds_or_removes_one_option(demo):
    page = demo("/?quota=21000")
    after(page, page.get_by_text("Add an option").dblclick)
    after(page, lambda: page.get_by_label("Remove No fishing").dblclick(delay=100))
    assert linked(page, "option") == ["landings", "rule", "level", "21000"]


def test_two_operating_models_and_two_procedures_all_stay_out(demo):
    page = demo(RULES)
    page.locator("#doubts-replay table").wait_for()
    ticks, rows = (
        page.locator("#doubts-models").get_by_role("checkbox", checked=True),
        page.locator("#rules-table tbody tr"),
    )
    models, procedures = ticks.count(), rows.count()
    with server_held_up(page):
        for index in (1, 2):
            page.locator("#doubts-models").get_by_role("checkbox").nth(index).click()
            page.locator("[data-remove-procedure]").nth(index).click()
    expect(ticks).to_have_count(models - 2)
    expect(rows).to_have_count(procedures - 2)


def test_removing_the_row_of_your_rule_keeps_its_corners_for_what_is_built_on_it(demo):
    page = demo(f"{RULES}&own_rule=20000:10&own_rule=80000:30&procedure=own&procedure=own,scale:0.75")
    scaled = page.locator("#rules-table tbody tr", has_text="0.75").locator("td")
    before = scaled.all_inner_texts()
    after(page, page.locator('[data-remove-procedure="own"]').click)
    expect(page.locator("[data-remove-procedure]")).to_have_count(1)
    assert linked(page, "own_rule") == ["20000:10", "80000:30"]
    assert scaled.all_inner_texts() == before


def test_hand_set_shares_outlast_a_try_and_a_total_of_nothing(demo):
    page = demo("/?zone_quota=12:10000&zone_quota=19:6000&zone_quota=E:3000&zone_quota=F:1000&option=10000&option=none")
    after(page, page.locator("#options-table .try").first.click)
    assert zone_quotas(page) == ["5,000", "3,000", "1,500", "500"]
    enter(page, "Total quota in tonnes", "0")
    page.reload()
    settle(page)
    enter(page, "Total quota in tonnes", "2000")
    assert zone_quotas(page) == ["1,000", "600", "300", "100"]
