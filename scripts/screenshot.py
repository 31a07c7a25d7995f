"""python -m scripts.screenshot: take the README's picture, on the demonstration."""

from pathlib import Path

from scripts.driving import chromium, new_page, serving, settle

_QUOTAS = "zone_quota=12:19800&zone_quota=19:2600&zone_quota=E:60&zone_quota=F:700"

if __name__ == "__main__":
    with serving("demo") as server, chromium() as browser:
        page = new_page(browser)
        page.goto(f"{server.address}/?{_QUOTAS}")
        settle(page)
        page.locator("#risk-curves .scatter").first.wait_for()
        page.screenshot(path=Path(__file__).parents[1] / "docs" / "quota.png", animations="disabled")
