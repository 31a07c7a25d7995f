import csv
import io

import pytest
from playwright.sync_api import expect

from scripts.driving import settle
from tests.browser.gestures import after, choose, download, enter, go_to, number, place_on_map, trace


def parameters(page, window):
    """Nugget, partial sill, biomass and standard error."""
    cells = page.locator("#variogram-parameters tr", has_text=window).locator("td")
    return [number(cells.nth(column)) for column in (0, 1, 4, 5)]


def test_the_switch_turns_a_flat_annual_variogram_into_a_structured_one(real):
    page = real("/variograms?year=2012&keep_outliers=true")
    assert parameters(page, "Annual") == pytest.approx([3.42, 0, 75_817, 5991], rel=0.01)
    assert parameters(page, "Three-year") == pytest.approx([2.64, 0.46, 75_430, 5356], rel=0.01)
    assert len(set(trace(page, "annual-variogram", "model").values())) == 1
    expect(page.locator(".tow-label")).to_have_text("GP161A1R, kept")

    after(page, page.get_by_role("switch", name="Keep the known outlier").click)
    assert parameters(page, "Annual") == pytest.approx([2.20, 0.97, 75_150, 5033], rel=0.01)
    assert parameters(page, "Three-year") == pytest.approx([1.92, 0.91, 75_116, 4730], rel=0.01)
    expect(page.locator("#annual-variogram")).to_contain_text("range 4")
    expect(page.locator(".tow-label")).to_have_text("GP161A1R, left out")


def test_the_choices_carry_through_to_the_quota_page_which_says_so(real):
    page = real("/variograms?year=2012&quota=28000")
    after(page, page.get_by_role("switch", name="Keep the known outlier").click)
    after(page, page.get_by_role("button", name="use this").click)
    go_to(page, "Quota", "#answer")
    expect(page.locator("#answer")).to_contain_text("from 75,800 t")
    expect(page.locator(".headline .exploitation")).to_have_text("81%")
    expect(page.locator("#departures")).to_contain_text("annual variogram")

    after(page, page.get_by_text("Back to the standard method").click)
    expect(page.locator(".headline .exploitation")).to_have_text("89%")
    expect(page.locator("#departures")).to_be_empty()


def open_view(page, name):
    after(page, page.locator(".tabs").get_by_text(name).click)
    page.locator(f"#{name.lower()}-panel").wait_for()
    settle(page)


def test_clicking_a_tow_on_the_map_leaves_it_out_and_puts_it_back(real, dfo_survey):
    page, tows = real("/variograms?year=2012"), dfo_survey.tows[2012]
    place = tows.degrees[tows.ids.index("GP151F"), ::-1]
    after(page, lambda: page.mouse.click(*place_on_map(page, "variogram-map", place)))
    assert "exclude=2012:GP151F" in page.url
    assert parameters(page, "Three-year")[3] < 4600
    expect(page.locator("#departures")).to_contain_text("2012:GP151F")

    after(page, lambda: page.mouse.click(*place_on_map(page, "variogram-map", place)))
    assert page.url.endswith("?year=2012")
    assert parameters(page, "Three-year")[3] == pytest.approx(4730, abs=2)


def test_the_ranking_and_the_cloud_leave_out_the_outlier_and_put_it_back(real):
    page = real("/variograms?year=2012&view=outliers&keep_outliers=true")
    first = page.locator("#outliers-ranking tbody tr").first
    expect(first).to_contain_text("GP161A1R")
    after(page, first.get_by_role("button", name="Leave out").click)
    expect(page.locator("#outliers-basis")).to_contain_text("standard error of 4,730")
    assert "keep_outliers" not in page.url

    for standard_error in ("5,360", "4,730"):
        page.mouse.move(0, 0)
        page.wait_for_timeout(300)  # What was held still under the pointer takes its place again.
        x, y = page.locator("#cloud .js-plotly-plot").evaluate(
            """(plot) => {
                const [{ xaxis, yaxis }, box] = [plot._fullLayout, plot.getBoundingClientRect()];
                return [box.x + xaxis._offset + xaxis.l2p(1.97), box.y + yaxis._offset + yaxis.l2p(11.55 ** 2 / 2)];
            }"""
        )
        page.mouse.move(x, y, steps=4)
        expect(page.locator("#cloud .hovertext")).to_contain_text("GP161A1R")
        after(page, lambda x=x, y=y: page.mouse.click(x, y))
        expect(page.locator("#outliers-basis")).to_contain_text(f"standard error of {standard_error}")


def test_a_pinned_scenario_is_compared_with_the_current_one_and_lives_in_the_link(real):
    page = real("/variograms?year=2012&quota=28000")
    after(page, page.get_by_text("Pin this scenario").click)
    choose(page, "Years in the variogram", "1 (annual)")
    after(page, page.get_by_role("switch", name="Keep the known outlier").click)
    open_view(page, "Compare")
    page.reload()
    settle(page)

    def row(heading):
        return page.locator("#compare-table tr", has_text=heading).first.locator("td")

    expect(row("Total")).to_have_text(["75,786", "75,099"])
    expect(row("standard error")).to_have_text(["5,991", "4,729"])
    expect(row("28,000")).to_have_text(["81%", "89%"])
    for risk in ("falling to the limit", "below the upper reference"):
        assert len({float(cell.get_attribute("data-value")) for cell in row(risk).all()}) == 2
    assert [trace(page, "compared-variograms", name)[0] for name in ("Current", "A")] == pytest.approx(
        [3.42, 1.92], abs=0.01
    )
    expect(page.locator("#difference-map .map-key")).to_contain_text("Difference in density")

    after(page, page.get_by_role("button", name="Open").click)
    expect(page.locator("#compare-answer")).to_contain_text("Nothing differs yet")


def test_a_setting_that_the_tows_rule_out_is_refused_beside_it_and_the_last_good_result_stays(demo):
    page, label = demo("/variograms"), "Search radius, km"
    good = page.locator("#variogram-answer").inner_text()
    page.locator("summary", has_text="Neighbours").click()
    enter(page, label, "4")
    expect(page.locator(".setting", has_text=label)).to_contain_text("no tow within 4 km")
    expect(page.locator("#variogram-panel-failure")).to_contain_text("last good result")
    expect(page.locator("#variogram-answer")).to_be_visible()
    expect(page.locator("#variogram-answer")).to_have_text(good)

    after(page, page.get_by_role("button", name="DFO's standard").click)
    expect(page.get_by_label(label)).to_have_value("")
    expect(page.locator(".refusal:not(:empty), .failure p")).to_have_count(0)


def test_the_preset_sets_the_controls_and_a_new_year_drops_what_was_set_by_hand(demo):
    page = demo("/variograms?nugget=1")
    after(page, page.get_by_label("Previous survey year").click)
    assert "nugget" not in page.url
    after(page, page.get_by_role("button", name="Independent check").click)
    expect(page.get_by_role("textbox", name="Model")).to_have_value("spherical + linear")
    expect(page.get_by_label("Search radius")).to_have_value("125")
    expect(page.locator("#departures")).to_contain_text("the independent check.")


def test_tables_charts_zones_and_grid_download(demo):
    page = demo("/variograms?window=1")
    table = download(page, page.get_by_label("Download as CSV")).decode("utf-8-sig")
    annual = next(csv.DictReader(io.StringIO(table)))
    assert float(annual["Biomass, t"]) == pytest.approx(parameters(page, "Annual")[2], abs=0.5)
    assert annual["Source"] == "Simulated tows"
    drawing = download(page, page.get_by_label("Download as SVG").first).decode()
    assert all(part in drawing for part in ("<svg", "Annual, 2012", "Simulated tows"))
    zones = download(page, page.get_by_text("Zones, GeoJSON")).decode()
    assert f'"estimate": {annual["Biomass, t"][:8]}' in zones
    assert download(page, page.get_by_text("Grid, GeoTIFF")).startswith(b"II*")


def test_a_chart_that_is_asked_for_before_it_is_drawn_downloads_once_it_is(demo):
    page, held = demo("/nowhere", locale="en-GB"), []  # A page of its own, which has not loaded its charts' script.
    page.route("**/async-graph*", lambda route: held.append(route))
    page.evaluate("opilio.scenario.go('/variograms?window=1')")
    expect(page.locator("#variogram-panel")).to_have_attribute("aria-busy", "false")
    with page.expect_download() as started:
        page.get_by_label("Download as SVG").first.click()
        held[0].continue_()
    assert "Annual, 2012" in started.value.path().read_text(encoding="utf-8")


def test_the_spread_of_methods_is_charted_and_offered_as_a_band(demo):
    page = demo("/variograms?view=sensitivity&year=2005")
    expect(page.locator("#sensitivity-answer")).to_contain_text("Over 216 methods")
    go_to(page, "Quota", "#answer")
    after(page, page.get_by_text("How far to trust this.").click)
    after(page, page.get_by_role("switch", name="Spread of methods").click)
    expect(page.locator("#risk-curves .js-fill")).to_have_count(3)
