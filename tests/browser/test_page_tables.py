"""`opilio table --link` against the screen."""

import json

import pytest

from app.cli.commands import run

CELLS = "rows => rows.map(row => [...row.querySelectorAll('[data-value]')].map(cell => cell.dataset.value))"


@pytest.mark.parametrize(
    ("name", "link", "title"),
    [
        ("largest-quotas", "/?inputs=official&survival=recent&tolerance_percent=10", "Largest quotas"),
        ("years-ahead", "/outlook?inputs=official&policy=rate&rate_percent=25", "The years ahead"),
        ("variograms", "/variograms?year=2005&model=exponential", "Variogram parameters"),
    ],
)
def test_the_command_gives_the_figures_on_the_screen(demo, capsys, name, link, title):
    page = demo(link)
    rows = page.locator(f".data-table [aria-label='{title}'] tbody tr")
    rows.first.wait_for(state="attached")
    on_screen = [[float(value) for value in row if value] for row in rows.evaluate_all(CELLS)]
    assert run(["table", name, "--link", page.url, "--data", "demo", "--format", "json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert any(on_screen)
    assert [[cell for cell in row.values() if isinstance(cell, int | float)] for row in printed] == on_screen
