from functools import partial

import pytest
from playwright.sync_api import expect

from scripts.driving import serving, settle
from scripts.made_up_survey import as_geojson, halves, made_up_tows
from tests.browser.conftest import visits
from tests.browser.gestures import after, download, go_to, reloads, stray_links
from tests.browser.test_every_page import PAGES, serious_findings
from tests.files import CASES, write
from tests.mirror import mirror_of

BOX = (177, -40, 182, -37)
MARKUP = '<a href="x">1.5</a>'


@pytest.fixture(scope="module")
def own_server(dfo_folder, tmp_path_factory):
    with mirror_of(dfo_folder) as github:
        settings = {
            "OPILIO_DATA_DIR": str(tmp_path_factory.mktemp("own")),
            "OPILIO_FETCH_URL": github.address,
            "OPILIO_URL_PREFIX": "/science/plaice",
            "no_proxy": "127.0.0.1",
        }
        with serving("demo", settings) as server:
            yield server, github


@pytest.fixture
def visit(browser, own_server):
    yield from visits(browser, own_server[0])


def test_an_untidy_survey_goes_from_upload_to_map_and_risk_and_is_then_deleted(visit, own_server, tmp_path):
    tows = made_up_tows(BOX).rename(columns={"plaice_kg_km2": "Densité", "year": "Année"})
    tows.loc[2, "latitude"], tows.loc[200, "tow_id"] = None, MARKUP
    zones = dict(zip(("West", MARKUP), halves(BOX).values(), strict=True))
    write(
        tmp_path,
        relevé_csv=tows.to_csv(sep=";", decimal=",", index=False).encode("cp1252"),
        zones_geojson=as_geojson(zones),
    )
    page = visit("/data")
    reloads(page, lambda: page.locator("input[type=file]").set_input_files(tmp_path / "relevé.csv"))
    expect(page.locator("main")).to_contain_text("relevé.csv, row 1: 'Densité' has no unit")
    assert serious_findings(page) == []

    page.get_by_label("Densité", exact=True).select_option(label="Catch, kg/km²")
    page.get_by_label("Removal reference, %").fill("20")
    reloads(page, page.get_by_role("button", name="Save, and read again").click)
    expect(page.locator("#data-answer")).to_contain_text("239 tows, in 2023 to 2024. Rows left out for a fault: 1.")
    assert b"left out,1,4,no position" in download(page, page.get_by_role("button", name="Every row, CSV"))
    reloads(page, lambda: page.locator("input[type=file]").last.set_input_files(tmp_path / "zones.geojson"))
    expect(page.locator("#data-map .leaflet-marks-pane path")).to_have_count(120)
    expect(page.locator("#data-map .leaflet-land-pane path").first).to_be_attached()
    west, east = page.evaluate(
        "(({ _southWest, _northEast }) => [_southWest.lng, "
        "_northEast.lng])(opilio.map.views['data-map'].map.getBounds())"
    )
    assert 170 < west < 177 < 182 < east < 189

    go_to(page, "Quota", "#answer")
    expect(page.locator("#answer")).to_contain_text("the chance of fishing above the removal reference is")
    expect(page.locator("#quota-map .zone-label").last).to_contain_text(MARKUP)
    assert b"relev" in download(page, page.get_by_role("button", name="Report, ready to print"))
    survey = page.url.partition("?")[2]
    for path, landmark in PAGES.items():
        if not any(part in path for part in ("forecast", "sensitivity", "reasons")):
            page.evaluate("address => opilio.scenario.go(address)", f"{path.replace('&year=2005', '')}&{survey}")
            page.locator("#rules-panel .lacking" if "rules" in path else landmark).wait_for()
            settle(page)
            assert page.locator(".failure p:not(.lacking):visible, a[href=x]").count() == 0, path
            assert stray_links(page, own_server[0].address) == [], path
            assert "crab" not in page.locator("main").inner_text().replace("Snow crab since", ""), path

    page.evaluate("address => opilio.scenario.go(address)", f"/data?{survey}")
    page.on("dialog", lambda dialog: dialog.accept(MARKUP))
    reloads(page, page.get_by_role("button", name="Rename").click)
    expect(page.locator("#data-answer")).to_contain_text(MARKUP)
    reloads(page, page.get_by_role("button", name="Delete").click)
    expect(page.locator("#data-answer")).to_contain_text("Demonstration")
    expect(page.locator(".uploads")).to_have_count(0)


def test_a_year_is_added_on_the_form_and_another_from_a_file_and_each_gives_the_next_advice(visit, tmp_path):
    page = visit("/data")
    after(page, page.get_by_text("add the next year's figures").click)
    for label, figure in {"": "50,100", ": 95% low": "43 500", ": 95% high": "57.4"}.items():
        page.get_by_label(f"Commercial biomass, t{label}", exact=True).fill(figure)
    page.get_by_role("button", name="Add this year").click()
    expect(page.locator(".year-form")).to_contain_text("“Commercial biomass, t: 95% high” must be an end of the 95%")
    assert serious_findings(page) == []
    page.get_by_label("Commercial biomass, t: 95% high").fill("57400")
    reloads(page, page.get_by_role("button", name="Add this year").click)
    expect(page.locator("#data-series tbody tr").first).to_contain_text("2026 (added by a user)50,100")
    after(page, page.get_by_role("button", name="Advice for 2027").click)
    expect(page.locator("#answer")).to_contain_text("With a 2027 quota")
    expect(page.locator("#answer .upper")).to_be_visible()
    expect(page.locator("#basis")).to_contain_text("as a user added it: 50,100 t")

    go_to(page, "Data", "#data-answer")
    series = download(page, page.get_by_text("The series with its errors"))
    (tmp_path / "more.csv").write_bytes(series + b"2027,61000,53000,70000\n")
    reloads(page, lambda: page.locator("input[type=file]").set_input_files(tmp_path / "more.csv"))
    expect(page.locator(".uploads li")).to_have_text(["2027 (added by a user)Remove", "2026 (added by a user)Remove"])
    page.on("dialog", lambda dialog: dialog.accept())
    for year in (2027, 2026):
        reloads(page, page.get_by_label(f"Remove {year}").click)
    expect(page.locator("#data-answer")).to_contain_text("from 1997 to 2025")


def test_cautions_stand_beside_the_total_and_beside_the_zone(visit):
    page = visit("/data")
    for case, place, words in (
        ("one-huge-tow", "#advice-notes", "tow row42 alone is 92%"),
        ("zone-without-tows", "#zone-cautions", "Zone Unsurveyed: no tows"),
    ):
        files = sorted((CASES / case).iterdir())
        reloads(page, partial(page.locator("input[type=file]").first.set_input_files, files))
        go_to(page, "Quota", "#answer")
        expect(page.locator(place)).to_contain_text(words)
        expect(page.locator(place)).to_be_visible()
        go_to(page, "Data", "#data-answer")


def test_an_outline_is_tried_on_the_map_and_then_used(visit):
    page = visit("/data")
    reloads(page, partial(page.locator("input[type=file]").first.set_input_files, CASES / "hull-of-an-arc/tows.csv"))
    choice = page.get_by_role("combobox", name="Outline of the study area")
    tried = page.locator("#data-map .outline-tried")
    expect(choice).to_have_value("close")
    choice.select_option(label="Hull around all the tows, 130,604 km²")
    expect(tried).to_be_visible()
    choice.select_option("close")
    expect(tried).to_have_count(0)
    choice.select_option("hull")
    reloads(page, page.get_by_role("button", name="Use this outline").click)
    expect(choice).to_have_value("hull")
    expect(page.locator(".answer")).to_contain_text("of it is unfished ground")


def test_the_button_downloads_dfos_survey_after_a_failure_too(visit, own_server):
    own_server[1].faults["scs.set.2012.csv"] = [404]
    page = visit("/variograms")
    button = page.get_by_role("button", name="Download DFO's survey")
    button.click()
    expect(page.locator("#fetching")).to_contain_text("scs.set.2012.csv could not be downloaded")
    reloads(page, button.click)
    expect(page.locator("#variogram-answer")).to_contain_text("2024")
    expect(page.locator("#stage")).not_to_contain_text("Simulated tows")


def test_noaas_bering_sea_goes_from_upload_to_map_and_stratified_index(visit, source_file):
    page = visit("/data")
    files = sorted(source_file("data/bering-sea").iterdir())
    reloads(page, lambda: page.locator("input[type=file]").first.set_input_files(files))
    expect(page.locator("#data-answer")).to_contain_text("Eastern Bering Sea: 15,217 tows")
    expect(page.locator("#data-closing")).to_contain_text("a haul with no row for a species caught none of it")
    expect(page.locator("main")).to_contain_text("To see their names, add a table with the columns species_code")
    go_to(page, "Stock", "#stock-answer")
    expect(page.locator(".leaflet-container").first.locator("img, canvas").first).to_be_visible()
    page.evaluate(
        "address => opilio.scenario.go(address)",
        f"/models?topic=stratified&variable=10210&{page.url.partition('?')[2]}",
    )
    expect(page.locator("#stratified-answer")).to_contain_text("10210: by the stratified mean", timeout=60_000)
