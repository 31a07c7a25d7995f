import io
import json
import random

import numpy as np
import openpyxl
import pytest
from playwright.sync_api import expect

from app.plotly_script import KINDS_OF_TRACE
from components.quota.advice import advice_sentences
from components.widgets.formats import chance, significant
from scripts.driving import settle
from services.advice.shares import share
from services.language import speaking
from services.scenario.scenario import Scenario
from tests.analyses import risk_analysis_of
from tests.browser.gestures import after, choose, download, go_to, grab, number, place_on_map, trace


def shown(page, figure):
    return page.locator(f".headline strong.{figure}")


def box(page, name):
    return page.get_by_label(f"{name} quota in tonnes")


def test_picking_2012_gives_that_years_advice(real):
    page = real("/?quota=25900")
    expect(page.locator("#answer")).to_contain_text("a 2025 quota of 25,900")
    choose(page, "Survey year", "2012")
    expect(page.locator("#answer")).to_contain_text(
        "With a 2013 quota of 25,900 t, the stock is expected to fall from 75,100 t"
    )
    expect(shown(page, "rate")).to_have_text("34.5%")
    expect(shown(page, "exploitation")).to_have_text("49%")
    assert 1 <= number(shown(page, "limit")) <= 8
    assert len(trace(page, "risk-curves", "upper")) > 100


def test_leaving_out_a_tow_changes_all_three_risks(real, dfo_survey):
    def risks():
        """Over all quotas, and finer than the sentence rounds them."""
        curves = [trace(page, "risk-curves", risk) for risk in ("exploitation", "limit", "upper")]
        return [np.interp(np.arange(10_000, 50_000, 1000), list(curve), list(curve.values())) for curve in curves]

    page = real("/?year=2012&quota=28000&window=1&keep_outliers=true")
    before, said = risks(), page.locator(".headline").inner_text()
    go_to(page, "Variograms", "#variogram-answer")
    tows = dfo_survey.tows[2012]
    place = tows.degrees[tows.ids.index("GP161A1R"), ::-1]
    after(page, lambda: page.mouse.click(*place_on_map(page, "variogram-map", place)))
    go_to(page, "Quota", "#answer")
    assert page.locator(".headline").inner_text() != said
    assert all(abs(now - then).max() > 0.003 for now, then in zip(risks(), before, strict=True))


def test_dragging_the_total_moves_sentence_curves_and_map_without_a_request(real):
    page = real("/?year=2012&quota=20000")
    line, zone = page.locator("#quota-line .upright"), page.locator("path.rim-12")
    left, colour, requests = line.bounding_box()["x"], zone.get_attribute("stroke"), []
    expect(page.locator('[data-zone="12"] strong')).to_have_text("<1%")
    page.on("request", lambda request: requests.append(request.url))

    grab(page, "total")(110)
    expect(shown(page, "exploitation")).to_have_text("over 99%")
    expect(page.locator('[data-zone="12"] strong')).to_have_text(">99%")
    assert line.bounding_box()["x"] > left + 100
    assert zone.get_attribute("stroke") != colour

    after(page, page.mouse.up)
    quota = number(shown(page, "quota"))
    assert number(shown(page, "rate")) == pytest.approx(100 * quota / 75_100, abs=0.06)
    assert f"quota={quota:.0f}" in page.url
    assert [address for address in requests if not address.endswith("/versions")] == []


def test_a_step_of_the_slider_restyles_only_what_it_changes(demo, browser):
    # One style rule, on any child of :has() and for another page, is enough to have the whole panel restyled.
    page = demo("/?quota=20000")
    drag = grab(page, "total")
    drag(10)
    browser.start_tracing(page=page, categories=["devtools.timeline"])
    drag(40)
    page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
    events = json.loads(browser.stop_tracing())["traceEvents"]
    restyled = [event["args"].get("elementCount", 0) for event in events if event["name"] == "UpdateLayoutTree"]
    assert 0 < max(restyled) < page.locator("#advice-panel *").count() / 4


def test_plotly_is_asked_for_once_and_before_the_page_has_a_chart(demo):
    page = demo("/", locale="en-GB")  # A page of its own, with its record of requests whole.
    expect(page.locator("#risk-curves .trace")).to_have_count(3)
    asked = page.evaluate("performance.getEntriesByType('resource').map((entry) => [entry.name, entry.initiatorType])")
    assert [by for name, by in asked if "plotly.min" in name] == ["link"]


def test_plotly_sets_up_only_the_kinds_of_trace_that_it_is_told_to(demo):
    page = demo("/")
    expect(page.locator("#risk-curves .trace")).to_have_count(3)
    assert page.evaluate("Object.keys(Plotly.PlotSchema.get().traces)") == ["scatter", *KINDS_OF_TRACE]


def test_dragging_a_zone_changes_that_zone_and_the_total_alone(real):
    page = real("/?year=2012&quota=20000")
    zone_12, zone_19 = (box(page, name).input_value() for name in ("Zone 12", "Zone 19"))
    grab(page, "19")(150)
    expect(page.locator('[data-zone="19"] strong')).to_have_text(">99%")
    after(page, page.mouse.up)
    added = int(box(page, "Zone 19").input_value().replace(",", "")) - int(zone_19.replace(",", ""))
    assert added > 1000
    assert number(shown(page, "quota")) == 20_000 + added
    expect(box(page, "Zone 12")).to_have_value(zone_12)

    page.reload()
    settle(page)
    expect(shown(page, "quota")).to_have_text(f"{20_000 + added:,} t")


def test_typed_quotas_give_the_servers_risks_which_never_fall(demo, demonstration):
    page, quotas = demo("/"), np.arange(0, 70_000, 17)
    risk_analysis = risk_analysis_of(demonstration)
    on_server = risk_analysis.curves(quotas)
    page.evaluate(
        "() => { const { show } = opilio.quotaView; opilio.quotaView.show = (a, q) => show(window.advice = a, q) }"
    )
    box(page, "Total").fill("34000")
    after(page, lambda: page.keyboard.press("Enter"))
    assert number(shown(page, "limit")) == pytest.approx(100 * on_server["limit"][2000], abs=0.6)

    in_browser = page.evaluate("quotas => quotas.map((q) => opilio.quotaView.stockRisks(advice, q))", quotas.tolist())
    assert len(on_server) == 3
    for name, expected in on_server.items():
        risks = [risk[name] for risk in in_browser]
        assert page.evaluate("risks => risks.map(opilio.format.chance)", risks) == list(map(chance, expected))
        assert risks == pytest.approx(sorted(risks), abs=1e-12)
    next_t = page.evaluate(
        "all => all.map((q) => opilio.format.significant(opilio.risk.along(advice.nextBiomass, q)))", quotas.tolist()
    )
    assert next_t == list(map(significant, risk_analysis.next_year.mean_biomass_t(quotas)))


def test_the_keyboard_moves_a_slider_and_back_undoes_it(demo):
    page = demo("/?quota=20000")
    page.get_by_role("slider", name="Total quota").focus()
    after(page, lambda: page.keyboard.press("ArrowRight"))
    expect(shown(page, "quota")).to_have_text("20,100 t")
    page.go_back()
    expect(shown(page, "quota")).to_have_text("20,000 t")


def test_the_quota_outlasts_a_visit_to_another_page(demo):
    page = demo("/?quota=21000&year=2011")
    go_to(page, "Variograms", "#variogram-answer")
    go_to(page, "Quota", "#answer")
    expect(page.locator("#answer")).to_contain_text("a 2012 quota of 21,000")


def test_with_too_few_years_the_page_says_so_and_gives_the_exploitation_risk(real):
    page = real("/?year=1999&quota=19000")
    after(page, page.get_by_text("Not all three risks can be given").click)
    expect(page.locator("#trust-reasons")).to_contain_text("Too few years to forecast")
    assert 10 < number(shown(page, "exploitation")) < 90
    expect(shown(page, "limit")).to_have_count(0)


def test_a_missing_year_shows_its_reason_and_no_old_result(real):
    page = real("/?year=2018")
    after(page, page.get_by_label("Next survey year").click)
    expect(page.locator("#advice-panel-failure")).to_contain_text("scs.bio.2019.csv is missing")
    expect(page.locator("#answer")).to_be_hidden()


def test_the_browser_shares_a_total_among_zones_as_the_server_does(demo):
    draw = random.Random(3)
    totals = [0, 1, 7.5, 99.99, 100, 18_000, *(draw.randrange(100, 60_000) for _ in range(300))]
    cases = [(total, [draw.choice([0, 1, 1, 5e4 * draw.random()]) for _ in range(4)]) for total in totals]
    in_browser = demo("/").evaluate("all => all.map(([total, weights]) => opilio.risk.share(total, weights))", cases)
    assert in_browser == [list(share(total, dict(enumerate(weights))).values()) for total, weights in cases]
    assert list(map(sum, in_browser)) == pytest.approx(totals)


def test_as_the_real_survey_opens_the_screen_and_the_workbook_have_the_same_zones_which_add_up(real):
    page = real("/")
    zones = [int(box(page, f"Zone {name}").input_value().replace(",", "")) for name in ("12", "19", "E", "F")]
    book = openpyxl.load_workbook(io.BytesIO(download(page, page.get_by_text("Its tables, for Excel"))))
    total, *saved = (cell.value for cell in book["Biomass and quota by zone"]["F"][3:])
    assert saved == zones
    assert sum(zones) == total == number(shown(page, "quota"))
    expect(page.locator("#zones-note")).to_contain_text("The zones' biomasses add up to")


@pytest.mark.parametrize("query", ["quota=5000", "quota=18000&language=fr", "quota=90000", "year=1999&survival=recent"])
def test_the_browser_and_the_report_say_the_same(demo, demonstration, query):
    scenario = Scenario.from_query(query)
    risk_analysis = risk_analysis_of(demonstration, **scenario.model_dump(exclude_defaults=True))
    with speaking(scenario.language):
        said = advice_sentences(risk_analysis, scenario.quota or risk_analysis.advice.starting_quota_t)
    page = demo(f"/?{query}")
    for place, parts in zip(("#answer", "#beneath"), said, strict=True):
        expect(page.locator(place)).to_have_text("".join(getattr(part, "children", part) for part in parts))
