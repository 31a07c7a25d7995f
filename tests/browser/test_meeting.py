import re

import pytest
from playwright.sync_api import expect

from scripts.driving import settle
from tests.browser.conftest import visits
from tests.browser.gestures import after, grab

PROJECTOR = (1920, 1080)


def quota(page):
    return page.locator("#answer .quota")


def cut_off(page):
    page.was_cut_off = True
    page.context.set_offline(True)


def press(page, key):
    after(page, lambda: page.keyboard.press(key))


def test_arrow_keys_turn_through_seven_views_that_each_fill_the_screen_in_large_type(real):
    page = real("/present?year=2012", PROJECTOR)
    for view in (".on-stock .pair", "#quota-map", "#present-recruits", "#risk-curves", "#options-table"):
        expect(page.locator(view)).to_be_in_viewport(ratio=0.99)
        assert page.locator(view).bounding_box()["width"] > 900
        assert page.locator(".slide:visible :is(h1, h2)").first.bounding_box()["height"] > 50
        press(page, "ArrowRight")
    expect(page.locator(".indicator-screen")).to_be_visible(timeout=60_000)
    press(page, "ArrowRight")
    expect(page.locator("#rules-table")).to_be_in_viewport(ratio=0.99)
    for _ in range(3):
        press(page, "ArrowLeft")
    expect(page.locator("#risk-curves")).to_be_visible()


@pytest.fixture(scope="module")
def visit_for_long(browser, demo_server):
    yield from visits(browser, demo_server)


@pytest.fixture(scope="module")
def room(visit_for_long):
    """A presenter, a follower on a laptop, and one on a French phone. Three screens are slow to load."""
    presenter = visit_for_long("/present?slide=risk", PROJECTOR)
    presenter.get_by_role("button", name="Room").click()
    path = re.search(r"/present\?room=\w+", presenter.locator(".room-link").inner_text())[0]
    presenter.wait_for_function("() => document.querySelector('.invitation img').naturalWidth > 0")
    presenter.keyboard.press("Escape")
    return presenter, visit_for_long(path), visit_for_long(path, (390, 844), "fr-CA")


@pytest.fixture
def meeting(room):
    presenter, *followers = room
    presenter.evaluate("opilio.scenario.update({ slide: 'risk', quota: 20000, own_rule: null })")
    settle(presenter)
    for follower, text in zip(followers, ("20,000 t", "20 000 t"), strict=True):
        expect(quota(follower)).to_have_text(text)
        settle(follower)
    return room


def test_followers_see_a_drag_as_it_happens_each_in_its_own_language(meeting):
    presenter, english, french = meeting
    grab(presenter, "total")(40)
    expect(quota(presenter)).not_to_have_text("20,000 t")
    presenter.evaluate("new Promise((done) => setTimeout(done, 300))")
    dragged = quota(presenter).inner_text()
    expect(quota(english)).to_have_text(dragged)
    expect(quota(french)).to_have_text(dragged.replace(",", " "))
    expect(french.locator("#answer")).to_contain_text("un quota de")

    after(presenter, presenter.mouse.up)
    press(presenter, "ArrowRight")
    expect(english.locator("#options-title")).to_have_text("Options for 2013", use_inner_text=True)
    expect(french.get_by_role("heading", name="Options pour 2013")).to_be_visible()


def test_a_corner_of_the_rule_is_dragged_and_followers_see_the_table_change(meeting):
    presenter, english, french = meeting
    after(presenter, presenter.locator(".choice-slide").get_by_text("Rule").click)
    expect(english.locator("#rules-table")).to_contain_text("Harvest rule, with perfect knowledge")
    corner = presenter.get_by_role("slider", name="Corner 4")
    corner.hover()
    box = corner.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    presenter.mouse.down()
    presenter.mouse.move(x, y + 150, steps=5)
    after(presenter, presenter.mouse.up)

    box = corner.bounding_box()
    assert (box["x"] + box["width"] / 2, box["y"] + box["height"] / 2) == pytest.approx((x, y + 150), abs=5)
    expect(presenter.locator("#rules-answer")).to_contain_text("Your rule")
    expect(english.locator("#rules-table tbody")).to_have_text(presenter.locator("#rules-table tbody").text_content())
    expect(french.locator("#rules-table")).to_contain_text("Votre règle")
    theirs, ours = (english.locator("#rules-table tbody tr").nth(row).locator("td").nth(1) for row in (0, 5))
    assert float(ours.get_attribute("data-value")) < float(theirs.get_attribute("data-value"))


def test_a_follower_explores_alone_and_comes_back_and_never_moves_the_others(meeting):
    presenter, english, french = meeting
    english.get_by_role("slider", name="Total quota").focus()
    press(english, "ArrowLeft")
    expect(english.locator("#room")).to_contain_text("exploring on your own")

    presenter.get_by_role("slider", name="Total quota").focus()
    press(presenter, "ArrowRight")
    expect(quota(french)).to_have_text("20 100 t")
    expect(quota(presenter)).to_have_text("20,100 t")
    expect(quota(english)).to_have_text("19,900 t")

    english.get_by_text("Back to the presenter").click()
    expect(quota(english)).to_have_text("20,100 t")


def test_the_presenters_second_tab_follows_until_it_takes_over_and_hears_when_the_room_is_closed(demo):
    presenter = demo("/present?slide=risk")
    after(presenter, presenter.get_by_role("button", name="Room").click)
    with presenter.context.expect_page() as opened:
        presenter.evaluate("open(document.querySelector('.room-link').textContent, '', 'noopener')")
    projector = opened.value
    settle(projector)
    expect(projector.locator("#risk-curves")).to_be_visible()
    projector.get_by_text("Present from here").click()
    expect(projector.locator("#room")).to_contain_text("You are presenting")
    projector.get_by_text("Close the room").click()
    expect(presenter.locator("#room")).to_contain_text("This room is closed")


def test_a_screen_that_loses_the_network_says_so_and_catches_up(meeting):
    presenter, english, french = meeting
    for page, quota_text in ((french, "20 100 t"), (presenter, "20 200 t")):
        cut_off(page)
        presenter.get_by_role("slider", name="Total quota").focus()
        press(presenter, "ArrowRight")
        expect(page.locator("#room")).to_contain_text(re.compile("Connection lost|Connexion perdue"))
        expect(quota(french)).not_to_have_text(quota_text)
        page.context.set_offline(False)
        expect(quota(french)).to_have_text(quota_text)
    expect(english.locator("#room")).to_contain_text("Following the presenter")


def test_a_page_that_lost_a_request_says_so_and_reloads_when_it_can(demo):
    page = demo("/stock")
    cut_off(page)
    page.get_by_label("Previous survey year").click()
    expect(page.locator("#connection")).to_contain_text("cannot be reached")
    page.context.set_offline(False)
    expect(page.locator("#stock-answer")).to_contain_text("the 2011 total")
    settle(page)
