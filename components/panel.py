"""Panels: the parts of a page that the server fills, and the notes that go beside results."""

from collections.abc import Iterable
from typing import Any

from dash import dcc, html

from services.jobs import Pending

_POLL_MS = 400


def panel(panel_id: str, children: Any, *, class_name: str = "", polls: bool = False) -> html.Section:
    """Until `data-for` names the current scenario, assets/scripts/panels.js dims the panel and marks it busy."""
    state: dict[str, Any] = {"data-for": "", "data-failed": "false"}
    return html.Section(
        [
            html.Div(id=f"{panel_id}-failure", className="failure", role="alert"),
            html.Div(children, className="result"),
            dcc.Interval(id=f"{panel_id}-poll", interval=_POLL_MS, max_intervals=0, n_intervals=0) if polls else None,
        ],
        id=panel_id,
        className=f"panel {class_name}",
        **state,
    )


def failure(message: str, *, offer_reset: bool) -> html.P:
    return html.P([message, " ", html.A("Start from the defaults", href="?") if offer_reset else None])


def notes(warnings: Iterable[str], pending: Pending | None = None) -> list[html.P]:
    shown = [html.P(warning, className="note") for warning in warnings]
    return [html.P(f"{pending.step}…", className="pending", role="status"), *shown] if pending else shown


def data_table(header: list[str], rows: Iterable[list[Any]]) -> html.Div:
    """The first cell of each row is its heading."""
    body = [html.Tr([html.Th(first, scope="row"), *map(html.Td, rest)]) for first, *rest in rows]
    table = html.Table([html.Thead(html.Tr([html.Th(name, scope="col") for name in header])), html.Tbody(body)])
    return html.Div(table, className="data-table", tabIndex=0)
