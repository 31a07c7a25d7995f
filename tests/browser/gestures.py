"""What a user does and reads, on any page."""

import re
from urllib.parse import parse_qs, urlsplit

from scripts.driving import settle


def number(locator):
    return float(re.search(r"[\d,]*\.?\d+", locator.inner_text())[0].replace(",", ""))


def after(page, gesture):
    """Make a gesture that changes the link, and wait for the page to catch up."""
    before = page.url
    gesture()
    page.wait_for_function("before => location.href !== before", arg=before)
    page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done, 50)))")
    settle(page)


def reloads(page, gesture):
    with page.expect_event("load", timeout=60_000):
        gesture()
    settle(page)


def linked(page, choice):
    return parse_qs(urlsplit(page.url).query).get(choice)


def open_room(chair):
    """Open a room and close its invitation. Gives the path by which others follow."""
    after(chair, chair.get_by_role("button", name="Room").click)
    path = re.search(r"/present\?room=\w+", chair.locator(".room-link").inner_text())[0]
    chair.keyboard.press("Escape")
    return path


def choose(page, label, option):
    page.get_by_role("textbox", name=label, exact=True).click()
    after(page, page.get_by_role("option", name=option, exact=True).click)


def go_to(page, title, landmark):
    page.get_by_role("link", name=title, exact=True).click()
    page.locator(landmark).wait_for()
    settle(page)


def trace(page, chart, name):
    """The points of a chart's named trace, as they are drawn."""
    page.wait_for_function("chart => document.querySelector(`#${chart} .js-plotly-plot`)?.data?.length", arg=chart)
    drawn = page.locator(f"#{chart} .js-plotly-plot").evaluate(
        "plot => plot.data.map(({name, x, y}) => ({name, x, y}))"
    )
    return next(dict(zip(one["x"], one["y"], strict=True)) for one in drawn if one.get("name") == name)


def place_on_map(page, name, position):
    """Where a latitude and longitude lie in the window."""
    page.locator(f"#{name}").scroll_into_view_if_needed()
    return page.evaluate(
        """([name, position]) => {
            const { map } = opilio.map.views[name];
            const [point, box] = [map.latLngToContainerPoint(position), map.getContainer().getBoundingClientRect()];
            return [box.x + point.x, box.y + point.y];
        }""",
        [name, list(position)],
    )


def enter(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    after(page, lambda: page.keyboard.press("Enter"))


def download(page, button):
    with page.expect_download() as started:
        button.click()
    return started.value.path().read_bytes()


def grab(page, area):
    """Press on a slider's thumb. Gives a function that drags it so many pixels from there."""
    slider = page.locator(f'.quota-row[data-area="{area}"] .slider input')
    track, along = slider.bounding_box(), slider.evaluate("slider => slider.value / slider.max")
    x, y = track["x"] + 8 + along * (track["width"] - 16), track["y"] + track["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    return lambda pixels: page.mouse.move(x + pixels, y, steps=12)


def stray_links(page, address):
    """The links, pictures and forms on the page that lead outside the server's address, prefix included."""
    if page.is_closed():
        return []
    targets = page.locator("a[href], img[src], form[action]").evaluate_all(
        "all => all.map((one) => one.href ?? one.src ?? one.action)"
    )
    return [target for target in targets if not target.startswith((f"{address}/", "data:", "blob:"))]
