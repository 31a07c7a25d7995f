"""`opilio table`, which prints what a page's own code makes."""

import ast
from pathlib import Path

import pytest

from app.page_tables.catalogue import PAGE_TABLES

ROOT = Path(__file__).parents[3]

# The report's own tables, which `opilio report` writes.
REPORTS_ALONE = {"Settings", "Origin", "Biomass and quota by zone", "The stock by year", "Indicators"}

# Short spans and small models, to keep the slow tables quick.
QUICK = {
    "/outlook": "--inputs published --year 2006 --years 5 --procedure rule --procedure rate:30",
    "/": "--inputs published --year 2006",
    "population": "--from 2007 --no-yearly-mortality",
    "spatiotemporal": "--from 2011 --vertices 60",
    "coverage-index": "--from 2009 --strata 8",
    "samplers": "--inputs published --year 2004",
    "mortality": "--inputs published",
}
OF_REAL_FILES = ("read", "faults", "published-check")


def titles_in_source():
    """The title of each `Sheet` that is made with a plain one, and the files that make any with another."""
    titles, others = set(), set()
    for path in (path for folder in ("app", "components") for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            match node:
                case ast.Call(ast.Name("Sheet"), [ast.Call(ast.Name("tr"), [ast.Constant(title), *_]), *_]):
                    titles.add(title)
                case ast.Call(ast.Name("Sheet")):
                    others.add(path.relative_to(ROOT).as_posix())
    return titles, others


def test_every_table_that_a_page_makes_has_a_name():
    titles, others = titles_in_source()
    assert titles - REPORTS_ALONE <= {table.title for table in PAGE_TABLES.values()}
    # These are handed their titles. A new file here needs its tables in the catalogue.
    assert others == {"components/data/account.py", "components/stock/series.py", "components/variograms/check.py"}


def test_without_a_name_the_tables_are_listed(opilio):
    rows = opilio("table --format json").rows
    assert [row["name"] for row in rows] == list(PAGE_TABLES)
    assert {"name": "options", "page": "Quota", "title": "Options for …"}.items() <= rows[0].items()


@pytest.mark.parametrize("name", [name for name in PAGE_TABLES if name not in OF_REAL_FILES])
def test_each_table_is_found_on_its_page(opilio, name):
    flags = QUICK.get(name) or QUICK.get(name.partition("-")[0]) or QUICK.get(PAGE_TABLES[name].path, "")
    ran = opilio(f"table {name} --data demo --format json {flags}")
    assert ran.code == 0, ran.err
    assert any(isinstance(cell, int | float) for row in ran.rows for cell in row.values())
    assert all(row["source"] for row in ran.rows)


@pytest.mark.parametrize("name", OF_REAL_FILES)
def test_the_tables_that_need_a_real_survey_are_found_on_it(opilio, dfo_folder, name):
    rows = opilio(f"table {name} --year 2012 --format json --data", dfo_folder).rows
    assert any(isinstance(cell, int | float) for row in rows for cell in row.values())


def test_a_table_has_the_figures_of_the_analysiss_own_command(opilio):
    flags = "--inputs official --survival recent --format json"
    (row,) = opilio(f"table options --option 16200 {flags}").rows
    risk = opilio(f"risk --quota 16200 {flags}").rows[0]
    assert row["Chance of falling to the limit"] == pytest.approx(risk["p_limit"])
    assert row["Chance of taking over 34.6%"] == pytest.approx(risk["p_exploitation"])


def test_a_link_gives_its_choices_and_a_flag_overrides_them(opilio):
    link = "http://localhost:8050/crab/?inputs=official&option=16200&survival=recent#options"
    by_flags = "table options --inputs official --option 16200 --format json"
    linked = opilio("table options --format json --link", link).rows
    assert linked == opilio(f"{by_flags} --survival recent").rows != opilio(by_flags).rows
    assert opilio("table options --survival model --format json --link", link).rows == opilio(by_flags).rows


def test_a_terminal_gets_the_pages_rounding_and_language(opilio):
    shown = opilio("table options --inputs official --option 16200 --language fr").out
    assert "Quota, t" in shown
    assert "Probabilité" in shown
    assert "16 200" in " ".join(shown.split())


def test_populations_page_and_command_have_the_same_figures(opilio):
    flags = f"--data demo {QUICK['population']} --format json"
    by_year = opilio(f"table population-densities {flags}").rows
    on_page = [cell for row in by_year for heading, cell in row.items() if heading not in ("Year", "source")]
    assert on_page == pytest.approx([row["density"] for row in opilio(f"population {flags}").rows])
    estimates = [row["estimate"] for row in opilio(f"population --table parameters {flags}").rows]
    assert [row["Estimate"] for row in opilio(f"table population-parameters {flags}").rows] == pytest.approx(estimates)
    widths = [row["mature_mm"] for row in opilio(f"population --table widths {flags}").rows]
    assert [row["Mature, mean mm"] for row in opilio(f"table population-widths {flags}").rows] == pytest.approx(widths)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("table nothing", "Choose from: options, "),
        ("table variograms --inputs official", "This page needs tows"),
        ("table faults", "the page has no table “Faults”"),
        ("table options --link ?survival=guess", "survival"),
        ("table variograms --year 1970", "no year 1970"),
        ("table population-widths --sizes nowhere.csv", "There is no file nowhere.csv"),
        ("population --table nothing", "Choose from: densities, "),
    ],
)
def test_bad_input_gets_one_line(opilio, line, message):
    ran = opilio(f"{line} --data demo")
    assert (ran.code, ran.out) == (2, "")
    assert message in ran.err.splitlines()[-1]
