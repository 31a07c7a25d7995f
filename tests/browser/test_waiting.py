"""What a page says while its server is crowded, busy or out of reach."""

from playwright.sync_api import expect

from scripts.driving import new_page, settle

PANELS = "**/_dash-update-component*"


def opened(browser, server, path):
    page = new_page(browser)
    page.goto(server.address + path)
    settle(page)
    return page


def test_a_panel_says_its_place_in_the_queue_waits_out_a_busy_server_and_then_has_its_answer(browser, demo_server):
    with opened(browser, demo_server, "/stock") as page:
        reply = {"status": 202, "json": {"ahead": 7, "seconds": 0, "pause_s": 0.1}}
        page.route(PANELS, lambda route: route.fulfill(**reply) if reply else route.continue_())
        page.get_by_label("Previous survey year").click()
        expect(page.locator(".turn:visible").first).to_have_text("Waiting its turn, behind 7 other calculations…")
        reply = {"status": 503, "headers": {"Retry-After": "1"}}
        expect(page.locator(".turn:visible").first).to_have_text("The server is busy. Trying again…")
        reply = None
        settle(page)
        expect(page.locator("#stock-answer")).to_contain_text("the 2011 total")
        expect(page.locator(".turn, #connection p")).to_have_count(0)


def test_a_lost_request_is_explained_in_the_readers_language_and_never_in_the_browsers_words(browser, demo_server):
    with opened(browser, demo_server, "/data?language=fr") as page:
        page.context.set_offline(True)
        page.locator("[data-file]").first.click()
        expect(page.locator("[data-file] + .refusal")).to_contain_text("serveur")
        page.evaluate("void opilio.asOperator(async () => ({ status: 401 }))")
        page.locator(".sign-in input").fill("any")
        page.keyboard.press("Enter")
        expect(page.locator(".sign-in .refusal")).to_have_text(page.locator("[data-file] + .refusal").inner_text())
        assert "Failed to fetch" not in page.locator("body").inner_text()
