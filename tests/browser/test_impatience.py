"""Random sequences of quick edits, downloads, Back and reload, on a network that delays and reorders its answers.

After each, the screen, the link, the workbook, the report and a follower agree with the command for that link.
"""

import html
import io
import random
import re
from urllib.parse import parse_qsl, urlsplit

import openpyxl
import pytest
from playwright.sync_api import expect

from app.cli.commands import run
from scripts.driving import settle
from tests.browser.conftest import visits
from tests.browser.gestures import download

GESTURES = 12
# Each request, and each answer, waits up to 0.3 s. The delays follow a seeded sequence (Park and Miller's).
SLOW_NETWORK = """{
    let seed = 20121;
    const next = () => (seed = (seed * 16807) % 2147483647) / 2147483647;
    const delay = () => new Promise((done) => setTimeout(done, 300 * next()));
    const { fetch } = window;
    window.fetch = (...asked) => delay().then(() => fetch(...asked)).finally(delay);
}"""


class Manager:
    """Works the Quota page without waiting for it, and remembers what they have asked for since the last Back."""

    def __init__(self, page, seed):
        self.page = page
        self.chance = random.Random(seed)
        self.done = []
        self.wanted = {}
        self.removed = set()
        self.first_step = page.evaluate("navigation.currentEntry.index")

    def act(self):
        gestures = [self.type_total, self.type_zone, self.type_accepted_chance, self.nudge_slider, self.use_preset]
        gestures += [self.try_option, self.add_option, self.remove_option, self.rename_option, self.step_year]
        gesture = self.chance.choice([*gestures, self.save_workbook, self.go_back, self.reload])
        self.done.append(gesture.__name__)
        gesture()
        self.page.wait_for_timeout(self.chance.choice([0, 0, 50, 300]))

    def type_in(self, box, text):
        box.click()
        self.page.keyboard.press("ControlOrMeta+a")
        self.page.keyboard.type(text)
        if self.chance.random() < 0.4:
            self.page.keyboard.press("Enter")

    def forget_quotas(self):
        self.wanted = {name: value for name, value in self.wanted.items() if name not in ("Total", "Zone 19")}

    def type_total(self):
        tonnes = self.chance.choice([0, *range(9001, 30_000, 1733)])
        self.type_in(
            self.page.get_by_label("Total quota in tonnes"), self.chance.choice(["{}", "{:,} t"]).format(tonnes)
        )
        self.forget_quotas()
        self.wanted["Total"] = tonnes

    def type_zone(self):
        tonnes = self.chance.randrange(500, 4000)
        self.type_in(self.page.get_by_label("Zone 19 quota in tonnes"), str(tonnes))
        self.forget_quotas()
        self.wanted["Zone 19"] = tonnes

    def type_accepted_chance(self):
        percent = self.chance.choice([2.5, 10, 25])
        self.type_in(self.page.get_by_label("Accepted chance, %"), str(percent).replace(".", ","))
        self.wanted["Accepted chance, %"] = percent

    def nudge_slider(self):
        self.page.get_by_role("slider", name=self.chance.choice(["Total quota", "Zone E quota"])).press("ArrowRight")
        self.forget_quotas()

    def use_preset(self):
        self.page.get_by_role("button", name=self.chance.choice(["Removal reference", "Last landings"])).last.click()
        self.forget_quotas()

    def try_option(self):
        self.page.locator("#options-largest .try").first.click()
        self.forget_quotas()

    def add_option(self):
        name, tonnes = f"New {len(self.done)}", self.chance.randrange(5000, 25_000)
        self.page.get_by_label("Name of the new option").fill(name)
        self.page.get_by_label("Quota of the new option").fill(str(tonnes))
        self.page.get_by_text("Add an option").dblclick()
        self.wanted[name] = tonnes

    def an_option_in_sight(self):
        """By its kind, or its tonnes. The table may not yet show the last edits."""
        entries = self.page.locator("[data-remove]").evaluate_all("all => all.map((one) => one.dataset.remove)")
        in_link = self.page.evaluate("new URLSearchParams(location.search).getAll('option')")
        kinds = [entry.split(":")[0] for entry in entries]
        linked = {entry.split(":")[0] for entry in in_link} or {"none", "landings", "rule", "level"}
        kinds = [kind for kind in kinds if kind in linked]
        return self.chance.choice(kinds) if len(kinds) > 1 else None

    def row(self, kind):
        return self.page.locator(f'#options-table tr:has([data-remove="{kind}"], [data-remove^="{kind}:"])')

    def remove_option(self):
        if kind := self.an_option_in_sight():
            self.row(kind).locator(".remove").click()
            self.wanted = {
                name: value for name, value in self.wanted.items() if str(value) != kind or name[:3] != "New"
            }
            self.wanted.pop(kind, None)
            self.removed.add(kind)

    def rename_option(self):
        if (kind := self.an_option_in_sight()) and not kind.isdigit():
            self.wanted[kind] = f"Renamed {len(self.done)}"
            self.type_in(self.row(kind).locator("input"), self.wanted[kind])

    def step_year(self):
        self.page.get_by_label("Next survey year" if "year=" in self.page.url else "Previous survey year").click()
        self.forget_quotas()

    def save_workbook(self):
        self.check(workbook_from(self.page))

    def go_back(self):
        if self.page.evaluate("navigation.currentEntry.index") > self.first_step:
            self.page.go_back()
            self.wanted, self.removed = {}, set()

    def reload(self):
        self.page.locator("#answer").click()
        self.page.reload()
        self.page.locator("#answer .quota").wait_for()

    def check(self, sheets):
        """All that was asked for is in the workbook and the link."""
        options = next(rows for title, rows in sheets.items() if title.startswith("Options"))[3:]
        entries = [value for name, value in choices_of(self.page) if name == "option"]
        found = {row[0]: row[5] for row in sheets["Biomass and quota by zone"][3:]}
        found |= {row[0]: row[1] for row in (*options, *sheets["Settings"])}
        found |= dict(entry.split(":") for entry in entries if ":" in entry)
        assert {name: found.get(name) for name in self.wanted} == self.wanted, self.done
        assert not self.removed & {entry.split(":")[0] for entry in entries}, self.done
        assert len({row[0] for row in options}) == len(options), self.done


def choices_of(page):
    return [(name, value) for name, value in parse_qsl(urlsplit(page.url).query) if name != "room"]


def sheets_of(content):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(content))}


def workbook_from(page):
    return sheets_of(download(page, page.get_by_text("Its tables, for Excel")))


def by_command(page, out):
    flags = [word for name, value in choices_of(page) for word in (f"--{name.replace('_', '-')}", value)]
    assert run(["report", "--data", "demo", *flags, "--out", str(out)]) == 0
    return out.read_bytes()


def words(markup):
    return " ".join(html.unescape(re.sub("<[^>]*>", "", markup)).split())


def rows_in(report, table):
    body = re.search(f'<table class="{table}">.*?<tbody>(.*?)</tbody>', report, re.DOTALL)[1]
    return [list(map(words, re.findall("<t[dh].*?</t[dh]>", row))) for row in re.findall("<tr>.*?</tr>", body)]


def rows_on(page, rows, cells):
    found = page.locator(rows).evaluate_all(
        """(rows, cells) => rows.map((row) => [...row.querySelectorAll(cells)]
            .filter((cell) => !cell.querySelector('.actions'))
            .map((cell) => cell.querySelector('input')?.value ?? cell.textContent))""",
        cells,
    )
    return [list(map(words, row)) for row in found]


def assert_shows(page, report):
    lead = words(re.search('<p class="lead">(.*?)</p>', report)[1])
    expect(page.locator("#answer")).to_have_text(lead)
    settle(page)
    assert rows_on(page, ".quota-row[data-area]", ".box, .rate, .chance") == [
        row[5:] for row in rows_in(report, "zones")
    ]
    assert rows_on(page, "#options-table tbody tr", "th, td") == rows_in(report, "options")
    assert rows_on(page, "#options-largest tbody tr", "th, td:nth-child(2)") == rows_in(report, "largest")


@pytest.fixture(scope="module")
def visit_for_long(browser, demo_server):
    yield from visits(browser, demo_server)


@pytest.fixture(scope="module")
def chair_and_follower(visit_for_long):
    chair = visit_for_long("/present?slide=risk")
    chair.get_by_role("button", name="Room").click()
    follower = visit_for_long(re.search(r"/present\?room=\w+", chair.locator(".room-link").inner_text())[0])
    for page in (chair, follower):
        page.add_init_script(SLOW_NETWORK)
        page.reload()
        settle(page)
    return chair, follower


@pytest.mark.parametrize("seed", range(5))
def test_screen_link_files_and_follower_agree_with_the_command(chair_and_follower, seed, tmp_path):
    chair, follower = chair_and_follower
    chair.evaluate("opilio.scenario.go('/?room=' + new URLSearchParams(location.search).get('room'))")
    chair.get_by_text("Take it away").wait_for()
    settle(chair)
    manager = Manager(chair, seed)
    for _ in range(GESTURES):
        manager.act()

    report = download(chair, chair.get_by_text("Report, ready to print"))
    sheets = workbook_from(chair)
    manager.check(sheets)
    assert sheets == sheets_of(by_command(chair, tmp_path / "tables.xlsx"))
    assert report == by_command(chair, tmp_path / "report.html")
    assert_shows(chair, report.decode())
    assert_shows(follower, report.decode())
    assert sorted(choices_of(follower)) == sorted(choices_of(chair))
    expect(chair.locator("#room")).to_contain_text("You are presenting")
    expect(follower.locator("#room")).to_contain_text("Following the presenter.")
