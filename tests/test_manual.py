import re
import shlex
import subprocess
import sys
import warnings
from pathlib import Path

import pytest
from playwright.sync_api import expect

from app.cli.commands import run
from app.shell import PAGES
from scripts.manual.generated import REFERENCE, generated_pages
from scripts.screenshot import FOLDER, PICTURES

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A strict build fails on any warning, such as a dead link or anchor."""
    folder = tmp_path_factory.mktemp("site")
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", folder]
    built = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert built.returncode == 0, built.stderr
    return folder


def test_with_no_server_or_network_a_search_leads_to_an_equation_and_its_code(site, browser):
    page, faults = browser.new_page(viewport={"width": 1366, "height": 768}), []
    page.on("request", lambda request: request.url.startswith(("file:", "data:")) or faults.append(request.url))
    page.on("pageerror", lambda error: faults.append(error))
    page.goto((site / "index.html").as_uri())
    page.locator(".md-search__input").click()
    page.get_by_text("Type to start searching").wait_for()
    page.locator(".md-search__input").press_sequentially("spherical model", delay=50)
    page.locator(".md-search-result__link[href*='methods/kriging']").first.click()
    page.locator("math mfrac").first.wait_for()
    page.locator("article a[href*='variograms/model']").click()
    expect(page.locator("article")).to_contain_text("class VariogramModel")
    assert faults == []
    page.close()


def test_the_generated_pages_are_up_to_date():
    for name, text in generated_pages().items():
        assert (REFERENCE / name).read_text(encoding="utf-8") == text, "Run `make docs`."


def test_the_readme_links_to_files_that_exist():
    links = re.findall(r"\]\(([^)#]+)", (ROOT / "README.md").read_text(encoding="utf-8"))
    assert links
    assert [link for link in links if not (ROOT / link).is_file()] == []


def test_the_manual_shows_a_picture_of_every_page():
    assert {address.partition("?")[0] for address in PICTURES.values()} == set(PAGES)
    manual = "".join(page.read_text(encoding="utf-8") for page in DOCS.rglob("*.md"))
    for name in PICTURES:
        assert (FOLDER / f"{name}.png").is_file()
        assert f"pictures/{name}.png" in manual


@pytest.mark.parametrize("line", "".join(blocks("reference/commands.md", "sh") + blocks("tour.md", "sh")).splitlines())
def test_each_example_of_a_command_runs(line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run(shlex.split(line)[1:]) == 0


def test_the_examples_of_python_run():
    names = {}
    with warnings.catch_warnings(action="ignore"):
        exec("\n".join(blocks("reference/python.md", "python")), names)
    assert names["advice"].p_limit.is_monotonic_increasing
    assert names["field"].estimate.shape == (50,)
