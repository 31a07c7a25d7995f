from playwright.sync_api import expect

from tests.browser.gestures import after, enter, linked, number, trace

RULES = "/outlook?outlook_tab=rules&survey=official"


def opened(demo, more=""):
    page = demo(RULES + more)
    page.locator("#doubts-replay table").wait_for()
    return page


def row(page, name):
    return page.locator("#rules-table tbody tr", has=page.get_by_role("button", name=name))


def test_a_corner_is_typed_or_moved_by_keys_and_the_stocks_rule_stays(demo):
    page = opened(demo)
    theirs = number(row(page, "A. Harvest rule").locator("td").first)
    page.get_by_text("Or type the corners").click()
    enter(page, "Corner 4, Rate, %", "36")
    expect(page.locator("#rules-answer")).to_contain_text("Your rule")
    assert number(row(page, "F. Your rule").locator("td").first) < theirs
    assert number(row(page, "A. Harvest rule").locator("td").first) == theirs

    page.get_by_role("slider", name="Corner 4").focus()
    for _ in range(2):
        after(page, lambda: page.keyboard.press("ArrowDown"))
    assert linked(page, "own_rule")[-1] == "103400:34"
    expect(page.get_by_label("Corner 4, Rate, %")).to_have_value("34")
    assert trace(page, "own-rule", "own")[103.4] == 0.34

    page.get_by_label("Corner 4, Biomass, t").fill("100")
    page.keyboard.press("Enter")
    expect(page.locator(".corners").get_by_role("alert")).to_contain_text("must rise")
    assert linked(page, "own_rule")[-1] == "103400:34"


def test_a_named_procedure_is_added_as_text_judged_by_the_objectives_and_removed(demo):
    page = opened(demo)
    page.get_by_text("Add a procedure").click()
    page.get_by_label("Rate or catch").fill("250")
    page.get_by_role("button", name="Add", exact=True).click()
    expect(page.locator(".procedure-form .refusal")).to_contain_text("from 0 to 100")
    for label, text in (("Rate or catch", "25"), ("Cap on change, %", "20"), ("Name", "<b>Ours</b>, steady")):
        page.get_by_label(label, exact=True).fill(text)
    after(page, page.get_by_role("button", name="Add", exact=True).click)
    assert linked(page, "procedure")[-1] == "rate:25,cap:20,name:<b>Ours</b>, steady"
    expect(page.locator("#rules-answer")).to_contain_text("<b>Ours</b>, steady, 2026 to 2055")

    catch = row(page, "F. <b>Ours</b>").locator("td").first
    for least, verdict in (("10000", "met"), ("40000", "missed")):
        enter(page, "Catch at least, t", least)
        expect(catch).to_have_class(verdict)
    after(page, page.get_by_label("Remove <b>Ours</b>").click)
    expect(page.locator("#rules-table")).not_to_contain_text("Ours")


def test_the_reverse_answer_rises_without_its_worst_model_and_joins_the_table(demo):
    page = opened(demo)
    rate = page.locator("#doubts-reverse .lead strong").first
    before = number(rate)
    after(page, page.get_by_role("checkbox", name="Few recruits").click)
    assert number(rate) > before
    after(page, page.get_by_role("button", name="Add to the table").first.click)
    expect(page.locator("#rules-answer")).to_contain_text(f"Rate of {number(rate):g}%")
