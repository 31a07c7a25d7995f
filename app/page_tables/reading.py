"""Reading tables and notes back from the components that a page shows."""

from collections import UserString
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from dash import html
from dash.development.base_component import Component

from components.widgets.sheet import NOTHING
from services.output.tables.table import Row


@dataclass(frozen=True)
class ShownTable:
    """`figures` has the numbers behind the cells, and `texts` the cells as the page rounds them."""

    title: str
    figures: list[Row]
    texts: list[Row]
    simulated: bool


def tables_in(content: Any) -> list[ShownTable]:
    """Each that `data_table` made, without its column of buttons."""
    return [_read(frame) for frame in _of_class(content, "data-table")]


def notes_in(content: Any) -> list[str]:
    return [words_of(note) for note in _of_class(content, "note")]


def words_of(content: Any) -> str:
    return "".join(_texts(content)).strip()


def _read(frame: Component) -> ShownTable:
    header, *body = (row.children for row in _components(frame) if isinstance(row, html.Tr))
    kept = [place for place, cell in enumerate(header) if not _of_class(cell, "actions")]
    headings = dict(zip(kept, _distinct([words_of(header[place]) for place in kept]), strict=True))
    return ShownTable(
        title=getattr(_of_class(frame, "scroller")[0], "aria-label"),
        figures=[{heading: _figure(cells[place]) for place, heading in headings.items()} for cells in body],
        texts=[{heading: _as_shown(cells[place]) for place, heading in headings.items()} for cells in body],
        simulated=bool(_of_class(frame, "simulated-key")),
    )


def _as_shown(cell: Component) -> str | UserString:
    """A figure is no `str`, so that a terminal aligns it as a number."""
    return _cell_text(cell) if getattr(cell, "data-value", None) is None else UserString(_cell_text(cell))


def _figure(cell: Component) -> float | str | None:
    if value := getattr(cell, "data-value", ""):
        return int(value) if value.lstrip("-").isdigit() else float(value)
    words = _cell_text(cell)
    return None if words in ("", NOTHING) else words


def _cell_text(cell: Any) -> str:
    """A button's words count only if the cell has no others, as when a row's name can be clicked."""
    parts = cell.children if isinstance(cell.children, list) else [cell.children]
    return words_of([part for part in parts if not isinstance(part, html.Button)]) or words_of(cell)


def _distinct(headings: list[str]) -> list[str]:
    """A heading that repeats, as "SE" does after each zone, takes that of the column before it."""
    distinct: list[str] = []
    for heading in headings:
        distinct.append(f"{distinct[-1]}: {heading}" if distinct and headings.count(heading) > 1 else heading)
    return distinct


def _components(content: Any) -> Iterator[Any]:
    if isinstance(content, Component):
        yield content
        yield from _components(getattr(content, "children", None))
    elif isinstance(content, list | tuple):
        for part in content:
            yield from _components(part)


def _of_class(content: Any, name: str) -> list[Component]:
    return [one for one in _components(content) if name in (getattr(one, "className", None) or "").split()]


def _texts(content: Any) -> Iterator[str]:
    if isinstance(content, Component):
        if isinstance(content, html.Small):
            yield " "
        yield from _texts(getattr(content, "children", None))
    elif isinstance(content, list | tuple):
        for part in content:
            yield from _texts(part)
    elif content is not None:
        yield str(content)
