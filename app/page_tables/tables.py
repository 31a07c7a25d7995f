"""One page's table, for a link and any choices that override it."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from app.page_tables.catalogue import PAGE_TABLES, PageTable
from app.page_tables.reading import ShownTable, notes_in, tables_in, words_of
from app.page_tables.unserved import UnservedDashboard
from app.panels.given_files import files_given
from app.shell import PAGES
from services.catalogue.surveys import SurveyShelf, open_survey
from services.data.survey import Survey
from services.engines.errors import NoEstimateError, require_choice
from services.engines.message import Message
from services.language import catalogue, say, speaking, spoken, tr
from services.output.tables.table import Table, source_of
from services.runtime.jobs import Report
from services.scenario.analysis import Analysis
from services.scenario.page_state import Link
from services.scenario.scenario import OFFICIAL

File = str | Path | None

_FIELD = r"\{\w+\}"


def list_of_tables() -> Table:
    """Each table's name, with its page and its title there."""
    rows = [
        {
            "name": name,
            "page": say(PAGES[table.path].TITLE),
            "title": re.sub(_FIELD, "…", _title(table)),
            "address": table.address,
            "source": "Opilio",
        }
        for name, table in PAGE_TABLES.items()
    ]
    return Table(rows)


def page_table(
    name: str | None,
    survey: Survey | None,
    link: str,
    choices: Mapping[str, Any],
    *,
    added_years: File = None,
    mesh: File = None,
    sizes: File = None,
    second_survey: File = None,
    as_shown: bool = False,
    report: Report = lambda _: None,
) -> Table:
    """The named table, or without a name the list of them.

    `link` is a page's address or its query, which `survey` and `choices` override. Cells hold their whole figures,
    unless they are wanted `as_shown`.
    """
    linked = Link.from_query(link.partition("#")[0].split("?", 1)[-1]).model_dump(exclude_unset=True)
    asked = Link.of(**linked | dict(choices) | ({"survey": None} if survey else {}))
    with speaking(asked.language):
        if name is None:
            return list_of_tables()
        require_choice(Message("table"), name, PAGE_TABLES)
        table = PAGE_TABLES[name]
        asked = asked.but(**table.opens)
        if asked.inputs == OFFICIAL and not table.any_series:
            raise NoEstimateError(Message("This page needs tows, and the official series has only totals."))

        dashboard = UnservedDashboard.of(SurveyShelf(survey or open_survey(None)), table.path, report)
        frame = dashboard.frame(asked.to_query(), table.path)
        analysis = Analysis.of(frame.survey, asked, added_years=added_years).with_mesh(mesh)
        with files_given(sizes=sizes, second_survey=second_survey):
            parts = (
                dashboard.contents(table.panel, analysis, asked)
                if table.panel
                else {"page": PAGES[table.path].layout(frame)}
            )
            beside = dashboard.contents(table.notes_in, analysis, asked) if table.notes_in else {}
        notes = tuple(dict.fromkeys(notes_in([*parts.values(), *beside.values()])))
        shown = _find(table, tables_in(list(parts.values())), notes)

        if table.source_in:
            source = words_of(parts[table.source_in]).removesuffix(".")
        elif shown.simulated:
            source = tr("simulated tows")
        elif sizes and name.startswith("population"):
            source = Path(sizes).name
        else:
            source = say(source_of(frame.survey, asked.inputs if table.any_series else "survey"))
        return Table([row | {"source": source} for row in (shown.texts if as_shown else shown.figures)], notes)


def _find(table: PageTable, shown: list[ShownTable], notes: tuple[str, ...]) -> ShownTable:
    title = ".+".join(map(re.escape, re.split(_FIELD, _title(table))))
    for one in shown:
        if one.figures and (table.untitled or re.fullmatch(title, one.title)):
            return one
    missing = tr(
        "With this survey and these choices, the page has no table “{title}”.", title=re.sub(_FIELD, "…", _title(table))
    )
    raise NoEstimateError(" ".join([missing, *notes]))


def _title(table: PageTable) -> str:
    """In the language being spoken, with its fields unfilled."""
    return catalogue(spoken()).get(table.title, table.title)
