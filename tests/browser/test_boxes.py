"""The boxes that people type numbers in."""

import pytest
from playwright.sync_api import expect

from tests.browser.gestures import after, download, enter, go_to

TONNES = {"unit": "t", "least": 0}
PERCENT = {"unit": "%", "least": 0, "most": 100}
DEGREES = {"unit": "°C", "least": -2, "most": 30}
ASKS, REFUSED = "asks", "refused"
# What is typed, in which box, and how it is read in English and in French.
READINGS = [
    ("17500", TONNES, 17_500, 17_500),
    ("17 500", TONNES, 17_500, 17_500),
    ("17\N{NARROW NO-BREAK SPACE}500,5", TONNES, REFUSED, 17_500.5),
    ("17,500", TONNES, 17_500, ASKS),
    ("17.500", TONNES, ASKS, ASKS),
    ("16,000 t", TONNES, 16_000, ASKS),
    ("16000 tonnes", TONNES, 16_000, 16_000),
    ("1,234,567", TONNES, 1_234_567, 1_234_567),
    ("17,500.5", TONNES, 17_500.5, 17_500.5),
    ("1.75e4", TONNES, 17_500, 17_500),
    ("17,50", TONNES, REFUSED, 17.5),
    ("1 75 00", TONNES, REFUSED, REFUSED),
    ("16 kt", TONNES, REFUSED, REFUSED),
    ("16000 kg", TONNES, REFUSED, REFUSED),
    ("-5", TONNES, REFUSED, REFUSED),
    ("0x10", TONNES, REFUSED, REFUSED),
    ("1e999", TONNES, REFUSED, REFUSED),
    ("1,5", DEGREES, 1.5, 1.5),
    ("1.5 °C", DEGREES, 1.5, 1.5),
    ("\N{MINUS SIGN}0,5", DEGREES, -0.5, -0.5),
    ("40", DEGREES, REFUSED, REFUSED),
    ("2.5%", PERCENT, 2.5, 2.5),
    (",5", PERCENT, 0.5, 0.5),
    ("34,600", PERCENT, REFUSED, 34.6),
    ("10-20", PERCENT, REFUSED, REFUSED),
    (" ", PERCENT, None, None),
]


@pytest.mark.parametrize("language", ["en", "fr"])
def test_what_is_certain_is_read_and_what_is_not_is_asked_about_or_refused(demo, language):
    page = demo(f"/?language={language}")
    read = page.evaluate("all => all.map(([text, box]) => opilio.numbers.read(text, box))", READINGS)
    outcomes = [ASKS if "meanings" in one else REFUSED if "problem" in one else one["value"] for one in read]
    texts = [text for text, *_ in READINGS]
    expected = [french if language == "fr" else english for _, _, english, french in READINGS]
    assert dict(zip(texts, outcomes, strict=True)) == dict(zip(texts, expected, strict=True))


def test_a_doubtful_number_changes_nothing_until_its_question_is_answered(demo):
    page = demo("/?quota=20000&language=fr")
    total = page.locator('[data-area="total"] .box')
    total.locator("input").fill("17,500")
    page.keyboard.press("Enter")
    expect(total.get_by_role("alert")).to_contain_text("17,5")
    assert "quota=20000" in page.url
    after(page, total.get_by_role("button", name="17 500").click)
    assert "quota=17500" in page.url
    expect(total.get_by_role("alert")).to_have_count(0)


def test_a_quota_typed_without_enter_is_the_quota_of_the_report(demo):
    page = demo("/")
    page.get_by_label("Total quota in tonnes").fill("20000")
    assert "<strong>20,000\xa0t</strong>" in download(page, page.get_by_text("Report, ready to print")).decode()


def test_a_box_that_cannot_be_read_stops_the_report_and_says_why(demo):
    page, asked = demo("/?quota=20000"), []
    page.on("request", lambda request: "/download/" in request.url and asked.append(request.url))
    page.get_by_label("Total quota in tonnes").fill("a lot")
    page.get_by_text("Report, ready to print").click()
    expect(page.locator(".files")).to_contain_text("“Total quota in tonnes” was not taken")
    expect(page.locator('[data-area="total"] .refusal')).to_contain_text("The result is still for 20,000.")
    assert asked == []


@pytest.mark.parametrize(
    ("path", "label", "text"),
    [
        ("/stock?stock_tab=habitat&year=2003", "Cold means below", "40"),
        ("/?quota=21000&year=2003", "Accepted chance", "0"),
    ],
)
def test_a_wrong_value_is_refused_beside_its_box_and_costs_nothing_else(demo, path, label, text):
    page = demo(path)
    before = page.url
    box = page.locator(f'[data-box][data-label^="{label}"]')
    box.click()
    box.locator("input").fill(text)
    page.keyboard.press("Enter")
    expect(box.get_by_role("alert")).to_contain_text(label)
    expect(box.get_by_role("alert")).to_be_in_viewport(ratio=1)
    expect(page.locator(".failure p")).to_have_count(0)
    assert page.url == before
    page.keyboard.press("Escape")
    expect(box.get_by_role("alert")).to_have_count(0)


def test_a_wrong_value_in_a_link_is_set_aside_on_screen_and_in_the_report(demo):
    page = demo("/?quota=21000&year=2003&survey_bias_percent=150")
    expect(page.locator("#answer")).to_contain_text("a 2004 quota of 21,000")
    expect(page.locator("#departures")).to_contain_text("Not used: “150”")
    report = download(page, page.get_by_text("Report, ready to print")).decode()
    assert "<strong>21,000\xa0t</strong>" in report
    assert "--survey-bias-percent" not in report
    after(page, page.get_by_role("button", name="Take it out of the link").click)
    assert page.url.endswith("?quota=21000&year=2003")


def test_a_value_typed_without_enter_goes_along_to_the_next_page(demo):
    page = demo("/outlook?year=2003")
    page.get_by_label("Removal reference, %", exact=True).fill("27,5")
    go_to(page, "Quota", "#answer")
    expect(page.locator("#over-heading")).to_have_text("Over 27.5%")
    enter(page, "Accepted chance, %", "2.5")
    expect(page.locator("#options-largest")).to_contain_text("At most a 2.5% chance")
