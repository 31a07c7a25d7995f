import re
from urllib.request import urlopen

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from app.pages.models import TOPICS
from scripts.driving import settle

VIEWS = ("outliers", "diagnostics", "compare", "sensitivity", "check")
SLIDES = {
    "stock": "present-biomass",
    "map": "quota-map",
    "forecast": "present-recruits",
    "risk": "risk-curves",
    "options": "options-table",
    "indicators": "indicators-body .indicator-screen",
    "rules": "rules-table .data-table",
}
# Each page, and something that shows it has come.
PAGES = {
    "/?": "#answer",
    "/?reasons=true&year=2005": "#trust-record .data-table",
    "/outlook?policy=quotas": "#outlook-answer",
    "/outlook?outlook_tab=rules": "#doubts-replay .data-table",
    "/stock?": "#stock-answer",
    **{f"/stock?stock_tab={tab}": f"#{tab}-panel" for tab in ("indicators", "sizes", "fishery", "habitat")},
    "/data?": "#data-answer",
    "/variograms?": "#variogram-answer",
    **{f"/variograms?view={view}&year=2005": f"#{view}-answer" for view in VIEWS},
    **{f"/models?topic={topic}": f"#{topic}-panel" for topic in TOPICS},
    **{f"/present?slide={slide}&dark={index % 2}": f"#{part}" for index, (slide, part) in enumerate(SLIDES.items())},
}
# The insides of a chart or a map are thousands of shapes, which axe would take seconds over.
_OURS = {"exclude": [[".js-plotly-plot svg g g"], [".leaflet-pane svg"]]}
# Words that are not also French.
ENGLISH = re.compile(r"\b(the|of|and|is|to|for|by|with|from|year|tows?|chance)\b", re.IGNORECASE)


def serious_findings(page):
    found = Axe().run(page, context=_OURS, options={"resultTypes": ["violations"]}).response["violations"]
    return [
        (one["id"], [node["html"] for node in one["nodes"][:3]])
        for one in found
        if one["impact"] in ("serious", "critical")
    ]


def drawings(page):
    """Once every chart in sight has been drawn to the width of its box, as one that was hidden must be again."""
    page.wait_for_function(
        """() => [...document.querySelectorAll('.plot')].every((plot) => !plot.checkVisibility()
            || Math.abs(plot.querySelector('.main-svg')?.getAttribute('width') - plot.clientWidth) < 2)"""
    )
    return page.locator(".js-plotly-plot:visible, .map:visible, .data-table:visible, .indicator-screen:visible").all()


def test_the_server_says_when_it_is_ready(demo_server):
    assert urlopen(f"{demo_server.address}/healthz").status == 200


def tour(page, language):
    """Every page in turn, without loading the dashboard again."""
    for path in PAGES:
        page.evaluate("address => opilio.scenario.go(address)", f"{path}&language={language}")
        page.locator(PAGES[path]).wait_for(timeout=120_000)
        settle(page)
        yield path


def test_every_figure_says_that_it_is_simulated_and_axe_finds_nothing_serious(demo):
    page = demo("/stock")
    for path in tour(page, "en"):
        assert drawings(page), path
        for drawing in drawings(page):
            expect(drawing, path).to_contain_text("Simulated tows")
        assert serious_findings(page) == [], path


def test_a_french_phone_reads_no_english_and_needs_no_sideways_scroll(demo):
    page = demo("/stock", (390, 844), "fr-CA")
    expect(page.locator("html")).to_have_attribute("lang", "fr")
    for path in tour(page, "fr"):
        drawings(page)
        labelled = page.locator("[aria-label], [placeholder]")
        labels = labelled.evaluate_all("all => all.map((one) => one.ariaLabel ?? one.placeholder)")
        text = " ".join([page.locator("#stage").text_content(), *labels])
        assert "simulés" in text, path
        assert [text[max(found.start() - 30, 0) : found.end() + 30] for found in ENGLISH.finditer(text)] == [], path
        assert not re.search(r"\d\.\d|\d%", page.locator("#stage").inner_text()), path
        assert page.evaluate("document.documentElement.scrollWidth") == 390, path


def test_a_laptop_shows_map_curves_and_sliders_without_scrolling(real):
    page = real("/?year=2012")
    for part in ("#quota-map", "#risk-curves", ".quota-controls"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.999)
    assert page.locator("#options-table .scroller").evaluate("table => table.scrollWidth - table.clientWidth") == 0


def test_the_longest_header_keeps_to_one_line_on_a_laptop(demo):
    assert demo("/data?language=fr").locator("#masthead").bounding_box()["height"] < 55


@pytest.mark.parametrize(
    ("link", "message"),
    [
        ("/?year=1850", "no year 1850"),
        ("/?quota=lots", '"lots" is not a quota'),
        ("/stock?variable=<img src=x>", "Unknown variable '<img src=x>'"),
        ("/variograms?survey=/etc", "Unknown survey '/etc'"),
        ("/?option=lots", "The option 'lots' is no quota"),
        ("/models?survey=official", "This page needs tows"),
        ("/?year=1850&language=fr", "Ce relevé n'a pas d'année 1850"),
        ("/nowhere", "no such page"),
    ],
)
def test_a_bad_link_is_explained_as_text(demo, link, message):
    expect(demo(link).locator("#stage")).to_contain_text(message)
