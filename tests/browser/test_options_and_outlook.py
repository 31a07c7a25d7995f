import pytest
from playwright.sync_api import expect

from scripts.driving import settle
from tests.browser.gestures import after, choose, download, enter, go_to, number, trace


def names(page):
    return page.locator("#options-table input").evaluate_all("boxes => boxes.map((box) => box.value)")


def test_rows_are_added_named_and_removed_and_stay_text_in_link_table_and_report(demo):
    page = demo("/?quota=21000")
    page.get_by_label("Name of the new option").fill("<script>alert(1)</script>")
    after(page, page.get_by_text("Add an option").click)
    enter(page, "Name of option 1", "=1+1")
    after(page, page.get_by_label("Remove Harvest rule").click)
    page.reload()
    settle(page)
    assert names(page) == ["=1+1", "Landings of 2012", "Keep the biomass level", "<script>alert(1)</script>"]
    cells = page.locator("#options-table tbody tr").last.locator("td")
    assert [number(cells.nth(column)) for column in (0, 2, 3)] == [
        number(page.locator(f".headline .{figure}")) for figure in ("quota", "exploitation", "limit")
    ]
    assert '"\'=1+1",0,' in download(page, page.get_by_label("Download as CSV: Options")).decode()
    assert ">&lt;script&gt;alert(1)&lt;/script&gt;</th>" in download(page, page.get_by_text("Report, ready")).decode()


def test_a_quota_that_cannot_be_read_is_refused(demo):
    page = demo("/")
    page.get_by_label("Quota of the new option").fill("25,5")
    page.get_by_text("Add an option").click()
    expect(page.locator(".option-form")).to_contain_text("“25,5” cannot be read as a number")
    assert "option" not in page.url


def test_trying_the_largest_quota_shows_the_accepted_chance(demo):
    page = demo("/")
    enter(page, "Accepted chance, %", "20")
    after(page, page.locator("#options-largest tr", has_text="limit").get_by_text("Try").click)
    expect(page.locator("#answer .limit")).to_have_text("20%")


def test_a_fixed_risk_is_run_in_each_of_the_four_years(real):
    page = real("/outlook?year=2012")
    after(page, page.get_by_text("Fixed risk").click)
    enter(page, "Chance of exceeding the removal reference, %", "25")
    chances = page.locator("#outlook-table tbody td:nth-child(4)")
    assert [number(chances.nth(year)) for year in range(4)] == pytest.approx(
        [25] * 4, abs=1.5
    )  # Quotas are rounded down.
    assert list(trace(page, "outlook-biomass", "Biomass")) == [2012, 2013, 2014, 2015, 2016]


def test_edited_reference_points_rule_and_survival_carry_to_the_quota_page(demo):
    page = demo("/outlook")
    page.get_by_label("Corner 2, Biomass, t").fill("20000")
    page.keyboard.press("Enter")
    expect(page.locator(".reference-controls")).to_contain_text("The biomass must rise")
    page.get_by_label("Corner 2, Biomass, t").fill("35929")
    page.keyboard.press("Enter")
    expect(page.locator(".corners").get_by_role("alert")).to_have_count(0)
    assert "rule" not in page.url

    enter(page, "Corner 4, Rate, %", "34.6")
    enter(page, "Removal reference, %", "30")
    choose(page, "Survival", "DFO's five-year mean")
    go_to(page, "Quota", "#answer")
    expect(page.locator("#over-heading")).to_have_text("Over 30%")
    expect(page.locator("#rule-note")).to_contain_text("allows 34.6%")
    expect(page.locator("#trust input[aria-label=Survival]")).to_have_value("DFO's five-year mean")
    expect(page.locator("#departures")).to_contain_text("removal reference 30% · another harvest rule")


def test_the_track_record_runs_when_asked(demo):
    page = demo("/outlook?year=2003&inputs=published")
    after(page, page.get_by_text("Run the track record").click)
    expect(page.locator("#record-results")).to_contain_text("MASE")
    assert list(trace(page, "record-1", "found")) == [2003]
    after(page, page.locator(".choice-record_of").get_by_text("Residual").click)
    expect(page.locator("#record-results tbody th")).to_contain_text(
        ["Bayesian model", "DFO's five-year", "past misses"]
    )
    assert trace(page, "record-1", "found")[2003] == pytest.approx(26.9193)


def test_the_language_changes_words_and_numbers_and_keeps_the_scenario(real):
    page = real("/?year=2012&quota=25900")
    after(page, page.get_by_text("Français").click)
    expect(page.locator("#answer")).to_contain_text("Avec un quota de 25 900 t en 2013, le stock devrait baisser")
    expect(page.locator('[data-area="total"] .box input')).to_have_value("25\u202f900")
    go_to(page, "Variogrammes", "#variogram-answer")
    expect(page.locator("#variogram-parameters")).to_contain_text("1,92")
