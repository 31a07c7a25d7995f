from urllib.request import urlopen

import pytest
from playwright.sync_api import expect

VIEWS = ("outliers", "diagnostics", "compare", "sensitivity")
PAGES = ["/", "/stock", "/variograms", *(f"/variograms?view={view}" for view in VIEWS)]


def test_the_server_says_when_it_is_ready(demo_server):
    assert urlopen(f"{demo_server.address}/healthz").status == 200


@pytest.mark.parametrize("path", PAGES)
def test_every_chart_and_map_of_the_demonstration_says_that_it_is_simulated(demo, path):
    drawings = demo(path).locator(".js-plotly-plot:visible, .map:visible")
    drawings.nth(1).wait_for()
    for drawing in drawings.all():
        expect(drawing).to_contain_text("Simulated tows")


@pytest.mark.parametrize("path", PAGES)
def test_a_phone_needs_no_sideways_scroll(demo, path):
    assert demo(path, (390, 844)).evaluate("document.documentElement.scrollWidth") == 390


def test_a_laptop_shows_map_curves_and_sliders_without_scrolling(real):
    page = real("/?year=2012")
    for part in ("#quota-map", "#risk-curves", ".quota-controls"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.999)


@pytest.mark.parametrize(
    ("link", "message"),
    [
        ("/?year=1850", "no year 1850"),
        ("/?quota=lots", '"lots" is not a quota'),
        ("/stock?variable=<img src=x>", "Unknown variable '<img src=x>'"),
        ("/variograms?survey=/etc", "Unknown survey '/etc'"),
        ("/nowhere", "no such page"),
    ],
)
def test_a_bad_link_is_explained_as_text(demo, link, message):
    expect(demo(link).locator("main")).to_contain_text(message)
