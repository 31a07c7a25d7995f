"""A screen keeps its seat in a room through saving, Back, reloads and other tabs, and says truly what that seat is."""

import re
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from scripts.driving import LAPTOP, serving, settle
from tests.browser.conftest import visits
from tests.browser.gestures import after, open_room

PRESENTING, FOLLOWING, EXPLORING = "You are presenting", "Following the presenter", "exploring on your own"
LOADED_MS = 60_000


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    settings = {"OPILIO_URL_PREFIX": "/science/crab", "OPILIO_DATA_DIR": str(tmp_path_factory.mktemp("data"))}
    with serving("demo", settings) as started:
        yield started


@pytest.fixture
def visit(browser, server):
    yield from visits(browser, server)


@pytest.fixture
def room(visit):
    chair = visit("/present?slide=risk&quota=20000")
    path = open_room(chair)
    follower = visit(path)
    shows(follower, "20,000 t")
    return SimpleNamespace(chair=chair, follower=follower, path=path)


def says(page, words):
    expect(page.locator("#room")).to_contain_text(words, timeout=LOADED_MS)


def shows(page, quota):
    expect(page.locator("#answer .quota")).to_have_text(quota, timeout=LOADED_MS)
    settle(page)


def total_box(page):
    return page.locator('[data-area="total"] .box input')


def enter_total(page, text):
    total_box(page).fill(text)
    after(page, lambda: page.keyboard.press("Enter"))


def go_to_page(room, path, landmark):
    room.chair.evaluate("path => opilio.scenario.go(path)", path)
    for page in (room.chair, room.follower):
        page.locator(landmark).first.wait_for()
        settle(page)


def test_the_chair_still_presents_after_back_and_after_a_reload(room):
    for leave, quota in ((room.chair.go_back, "21,000 t"), (room.chair.reload, "22,000 t")):
        leave()
        says(room.chair, PRESENTING)
        expect(room.chair).to_have_url(re.compile("room="))
        settle(room.chair)
        enter_total(room.chair, quota)
        shows(room.follower, quota)


def test_the_chair_still_presents_after_saving_on_the_data_page(room):
    go_to_page(room, "/data", "[data-upload]")
    rows = [f"2020,{3 + tow % 5 / 10},{56 + tow // 5 / 10},{tow}" for tow in range(25)]
    content = "\n".join(["year,longitude,latitude,cod_kg_km2", *rows]).encode()
    with room.chair.expect_navigation(url=re.compile("survey=")):
        picker = room.chair.locator('[data-upload="/surveys"] input[type="file"]')
        picker.set_input_files({"name": "cod.csv", "mimeType": "text/csv", "buffer": content})
    says(room.chair, PRESENTING)
    expect(room.follower).to_have_url(re.compile(re.search(r"survey=[\w-]+", room.chair.url)[0]))
    says(room.follower, FOLLOWING)


def test_one_tab_presents_at_a_time_though_another_is_its_copy(room):
    with room.chair.context.expect_page() as opened:
        room.chair.evaluate("open(location.href)")  # Like a duplicated tab, it gets a copy of the session's storage.
    copy = opened.value
    says(copy, "in another tab of this browser")
    says(room.chair, PRESENTING)
    copy.get_by_text("Present from here").click()
    says(copy, PRESENTING)
    says(room.chair, "in another tab of this browser")
    room.chair.reload()
    says(room.chair, "in another tab of this browser")
    copy.evaluate("opilio.scenario.update({ quota: 23000 })")
    for page in (room.chair, room.follower):
        shows(page, "23,000 t")


def test_a_follower_who_reloads_keeps_what_they_were_exploring(room):
    enter_total(room.follower, "15000")
    room.follower.reload()
    says(room.follower, EXPLORING)
    shows(room.follower, "15,000 t")
    room.follower.get_by_text("Back to the presenter").click()
    shows(room.follower, "20,000 t")
    room.follower.go_back()
    says(room.follower, EXPLORING)
    shows(room.follower, "15,000 t")


def test_a_follower_breaks_away_by_typing_by_a_banner_by_another_page_and_by_editing_a_list(room):
    def breaks_away(gesture):
        gesture()
        says(room.follower, EXPLORING)
        room.follower.keyboard.press("Escape")
        room.follower.get_by_text("Back to the presenter").click()
        says(room.follower, FOLLOWING)
        expect(room.follower).to_have_url(room.chair.url)

    breaks_away(lambda: total_box(room.follower).press("1"))
    go_to_page(room, "/?window=1", "#departures [data-set]")
    breaks_away(room.follower.locator("#departures [data-set]").first.click)
    breaks_away(room.follower.locator('[data-go="/stock"]').click)
    go_to_page(room, "/outlook?outlook_tab=rules", "[data-edit]:visible")
    breaks_away(room.follower.locator("[data-edit]:visible").first.click)
    says(room.chair, PRESENTING)


def test_followers_are_told_when_the_chairs_screen_has_gone(room):
    room.chair.close()
    says(room.follower, "asleep or not connected")


def test_a_mistyped_code_is_not_called_a_closed_room(visit):
    page = visit("/present?room=abcdefgh", LAPTOP)
    says(page, "No room has the code “abcdefgh”")
    after(page, page.get_by_text("Go on alone").click)
    expect(page.locator("#room")).to_be_empty()
