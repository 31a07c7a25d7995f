"""Changing stored figures while other pages are open. The added figures are invented."""

import re

import pytest
import shapely
from playwright.sync_api import expect

from scripts.driving import serving, settle
from scripts.made_up_survey import as_geojson, halves, made_up_tows
from tests.browser.conftest import visits
from tests.browser.gestures import go_to, open_room, reloads
from tests.files import write

PHONE = (390, 844)
NEXT_YEAR = {"commercial_t": "50100", "commercial_low": "43500", "commercial_high": "57400"}
REFRESH_MS = 60_000


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    stock = "[reference_points]\nremoval_rate = 0.2\n"
    return write(tmp_path_factory.mktemp("served") / "plaice", tows_csv=made_up_tows(), stock_toml=stock)


@pytest.fixture(scope="module")
def data_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("stored")


@pytest.fixture(scope="module")
def server(folder, data_folder):
    with serving(folder, {"OPILIO_DATA_DIR": str(data_folder), "OPILIO_URL_PREFIX": "/science/plaice"}) as server:
        yield server


@pytest.fixture
def visit(browser, server, data_folder):
    (data_folder / "official-years.json").unlink(missing_ok=True)
    yield from visits(browser, server)


def box(page, name):
    return page.locator(f"form [name={name}]")


def fill(page, **texts):
    for name, text in texts.items():
        box(page, name).fill(text)


def save(page):
    page.locator("form [type=submit]").click()


def note_beside(page, name):
    expect(box(page, name)).to_have_attribute("aria-invalid", "true")
    return page.locator(f"[id='{box(page, name).get_attribute('aria-describedby')}']")


def biomass_shown_t(page):
    return int(re.search(r"([\d,]+)\st\b", page.locator("#basis").inner_text())[1].replace(",", ""))


def upload(page, *paths):
    reloads(page, lambda: page.locator("[data-upload='/surveys'] input").set_input_files(paths))


def test_a_tenfold_slip_is_named_beside_its_box_and_a_true_surprise_can_be_confirmed(visit):
    page = visit("/data?survey=official")
    fill(page, **NEXT_YEAR, landings_t="165,000 t")
    save(page)
    expect(note_beside(page, "landings_t")).to_contain_text("“Landings, t” is 165,000, where other years have")
    expect(page.locator("[aria-invalid=true]")).to_have_count(1)

    fill(page, landings_t="2500")
    expect(page.get_by_role("button", name="It is as published")).to_have_count(0)
    save(page)
    reloads(page, page.get_by_role("button", name="It is as published: add it").click)
    expect(page.locator("#data-series tbody tr").first).to_contain_text(re.compile("^2026.*2,500$"))
    expect(page.locator(".uploads")).to_contain_text("Unusual, and confirmed by a user: Landings, t.")


def test_the_year_form_on_a_french_phone_has_whole_labels_and_asks_about_an_unclear_number(visit):
    page = visit("/data?survey=official", PHONE, "fr-CA")
    captions = page.locator(".figure-row > span, .captioned > span")
    assert captions.count() > page.locator(".year-form input").count() == 15
    assert captions.evaluate_all("all => all.filter((one) => one.scrollWidth > one.clientWidth).length") == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE[0]
    assert len({box(page, name).bounding_box()["y"] for name in NEXT_YEAR}) == 1

    fill(page, **NEXT_YEAR, landings_t="17,500", r3_millions="101,5", r3_sd="8,2")
    save(page)
    note_beside(page, "landings_t").get_by_role("button", name=re.compile(r"^17\s500$")).click()
    reloads(page, lambda: save(page))
    expect(page.locator("#data-series tbody tr").first).to_contain_text(re.compile(r"101,5.*17\s500$"))

    page = visit("/data", PHONE, "fr-CA")
    assert page.locator(".account tbody td:nth-child(3)").first.bounding_box()["width"] > 0.8 * PHONE[0]


def test_a_form_that_cannot_reach_the_server_says_so_and_keeps_what_was_typed(visit):
    page = visit("/data?survey=official")
    fill(page, **NEXT_YEAR)
    page.was_cut_off = True
    page.context.set_offline(True)
    save(page)
    expect(page.locator(".year-form .outcome")).to_have_text("The server cannot be reached. Try again in a moment.")
    page.context.set_offline(False)
    reloads(page, lambda: save(page))
    expect(page.locator("#data-answer")).to_contain_text("to 2026")


def test_a_form_opened_earlier_is_marked_as_old_and_asks_before_it_undoes_a_save(visit):
    early, other = visit("/data?survey=official"), visit("/data?survey=official")
    fill(early, **NEXT_YEAR, landings_t="17000")
    fill(other, **NEXT_YEAR, landings_t="16500")
    reloads(other, lambda: save(other))
    expect(early.locator("#freshness")).to_contain_text("You can still save what you typed.", timeout=REFRESH_MS)

    save(early)
    expect(note_beside(early, "landings_t")).to_contain_text("someone has saved 16,500 as “Landings, t” for 2026")
    reloads(early, early.get_by_role("button", name="Undo their change, and go on").click)
    expect(other.locator("#data-series tbody tr").first).to_contain_text("17,000", timeout=REFRESH_MS)


def test_a_corrected_zones_file_replaces_the_old_one_and_files_are_replaced_and_removed(visit, tmp_path):
    zones = {"North": shapely.box(1, 56, 4.5, 57), "South": shapely.box(1, 55, 4.5, 56)}
    tows = made_up_tows()
    write(tmp_path, tows_csv=tows, zones_geojson=as_geojson(halves()), corrected_geojson=as_geojson(zones))
    write(tmp_path, fewer_csv=tows.head(200))
    page = visit("/data")
    upload(page, tmp_path / "tows.csv", tmp_path / "zones.geojson")
    names = page.locator(".stored-files .name")
    expect(names).to_have_text(["tows.csv", "zones.geojson"])

    page.locator(".drop-zone input").last.set_input_files(tmp_path / "corrected.geojson")
    expect(page.locator("aside")).to_contain_text("corrected.geojson holds zones, and so does zones.geojson.")
    reloads(page, page.get_by_role("button", name="Replace zones.geojson").last.click)
    expect(names).to_have_text(["corrected.geojson", "tows.csv"])
    expect(page.locator(".account")).to_contain_text("2 zones")

    reloads(page, lambda: page.get_by_label("Replace tows.csv").set_input_files(tmp_path / "fewer.csv"))
    expect(page.locator("#data-answer")).to_contain_text("200 tows")
    page.on("dialog", lambda dialog: dialog.accept())
    reloads(page, page.get_by_label("Remove corrected.geojson").click)
    expect(names).to_have_text(["fewer.csv"])


def test_changed_files_refresh_an_open_page_and_no_file_is_saved_from_an_old_one(visit, folder):
    page = visit("/")
    biomass_t = biomass_shown_t(page)
    saved = []
    page.on("download", lambda file: saved.append(file))
    # The page's own looks go unanswered, so it is the download that finds the change.
    held = []
    page.route(re.compile("/versions$"), lambda route: held.append(route))
    tows = made_up_tows()
    write(folder, tows_csv=tows.assign(plaice_kg_km2=10 * tows.plaice_kg_km2))
    page.get_by_role("button", name="Report, ready to print").click()
    expect(page.locator("main")).to_contain_text("the file would not match this page", timeout=REFRESH_MS)
    assert saved == []

    reloads(page, lambda: page.unroute_all(behavior="ignoreErrors"))
    assert biomass_shown_t(page) == 10 * biomass_t


def test_a_chair_who_adds_a_year_stays_in_the_room_and_the_follower_gets_the_new_advice(visit):
    chair = visit("/present?survey=official&slide=risk")
    path = open_room(chair)
    follower = visit(path)
    expect(follower.locator("#answer")).to_contain_text("2026 quota")

    chair.evaluate("opilio.scenario.go(`/data${location.search}`)")
    fill(chair, **NEXT_YEAR)
    reloads(chair, lambda: save(chair))
    assert path.partition("?")[2] in chair.url
    expect(chair.locator("#room")).to_contain_text("You are presenting")
    go_to(chair, "Quota", "#answer")
    expect(follower.locator("#answer")).to_contain_text("2027 quota", timeout=REFRESH_MS)
    settle(follower)
    expect(follower.locator("#room")).to_contain_text("Following the presenter")
    expect(follower.locator("#answer")).to_have_text(chair.locator("#answer").inner_text())
