"""Tables whose cells keep their numbers, so that a download holds more than what the page rounds to."""

from dataclasses import dataclass
from typing import Any

from dash import html

from components.widgets.formats import chance, quota, significant, total_unit
from services.data.stock import Unit
from services.language import number, tr

NOTHING = "\N{EN DASH}"
CHANCE = "chance"  # The form of a chance's cell, which no plain format gives.


@dataclass(frozen=True)
class Number:
    """`form` is the format that gave the text, where one did. `error` is written small, and `verdict` colours it."""

    value: float | None
    text: str
    form: str = ""
    error: str = ""
    verdict: str = ""


@dataclass(frozen=True)
class Sheet:
    """The first cell of each row is its heading. Units belong in the headings."""

    title: str
    header: list[Any]
    rows: list[list[Any]]
    simulated: bool = False


def figure_cell(value: float | None, form: str | None = None) -> Number:
    """Without a form, to three figures."""
    if value is None:
        return Number(None, NOTHING)
    return Number(float(value), number(value, form).replace("-", "−") if form else significant(value), form or "")


def total_cell(value: float | None, unit: Unit) -> Number:
    """To the tonne or the tenth of a million, unless that would leave under two figures."""
    shown = value and value / total_unit(unit)[1]
    (least, form) = (10, ",.0f") if unit == "t" else (1, ",.1f")
    return figure_cell(shown, form if abs(shown or least) >= least else None)


def estimate_cell(tonnes: float | None) -> Number:
    """Shown to three figures, which is all that a forecast can bear."""
    return figure_cell(None) if tonnes is None else Number(float(tonnes), significant(tonnes), ",.0f")


def quota_cell(tonnes: float) -> Number:
    return Number(float(tonnes), quota(tonnes), ",.0f" if tonnes == int(tonnes) else ",.2f")


def chance_cell(probability: float | None) -> Number:
    return figure_cell(None) if probability is None else Number(float(probability), chance(probability), CHANCE)


def data_table(sheet: Sheet) -> html.Div:
    body = [
        html.Tr([_cell(html.Th, first, scope="row"), *(_cell(html.Td, cell) for cell in rest)])
        for first, *rest in sheet.rows
    ]
    table = html.Table([html.Thead(html.Tr([html.Th(name, scope="col") for name in sheet.header])), html.Tbody(body)])
    named: dict[str, Any] = {"aria-label": sheet.title}
    source = html.Span(tr("Simulated tows"), className="simulated-key") if sheet.simulated else None
    return html.Div(
        [
            html.Div(table, className="scroller", tabIndex=0, role="group", **named),
            html.Div([source, download_button("csv", sheet.title)], className="table-foot"),
        ],
        className="data-table",
    )


def download_button(kind: str, title: str) -> html.Button:
    """assets/scripts/downloads.js saves the table or chart that the button stands in."""
    marks: dict[str, Any] = {
        "data-download": kind,
        "aria-label": tr("Download as {kind}: {title}", kind=kind.upper(), title=title),
    }
    return html.Button(f"↓ {kind.upper()}", className="download", **marks)


def file_link(name: str, text: str) -> html.Button:
    """A file that the server makes for the current scenario."""
    marks: dict[str, Any] = {"data-file": name}
    return html.Button(f"↓ {text}", className="download", **marks)


def _cell(tag: Any, content: Any, **options: Any) -> Any:
    if isinstance(content, Number):
        marks = {"data-value": "" if content.value is None else f"{content.value:.10g}"}
        marks |= {"className": content.verdict} if content.verdict else {}
        return tag([content.text, html.Small(content.error)] if content.error else content.text, **marks, **options)
    return tag(content, **options)
