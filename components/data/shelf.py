"""Loading, listing, renaming and deleting surveys. assets/scripts/surveys.js makes the requests."""

from collections.abc import Sequence
from typing import Any

from dash import html

from components.data.controls import outcome, sent_with
from components.widgets.choices import described, set_button
from services.catalogue.uploads import Upload
from services.data.limits import MOST_FILE_BYTES, MOST_SURVEY_BYTES
from services.language import tr


def upload_marks(address: str) -> dict[str, Any]:
    return {"data-upload": address, "data-most-file": MOST_FILE_BYTES, "data-most": MOST_SURVEY_BYTES}


def drop_zone(address: str, title: str, hint: str, **fields: str) -> html.Div:
    """`fields` are sent with the files."""
    zone = html.Label(
        [html.Strong(title), html.Span(hint), html.Span(className="picker")],
        className="drop-zone",
        **upload_marks(address),
    )
    return html.Div([zone, outcome()], className="request", **sent_with(**fields))


def upload_list(stored: Sequence[Upload], current: str) -> html.Ul:
    return html.Ul([_entry(upload, current=upload.id == current) for upload in stored], className="uploads")


def _entry(upload: Upload, *, current: bool) -> html.Li:
    def button(action: str, text: str) -> html.Button:
        marks: dict[str, Any] = {f"data-{action}": upload.id, "data-name": upload.name}
        return html.Button(text, className="link", **marks, **described(f"{text} {upload.name}"))

    name = html.Strong(upload.name) if current else set_button(upload.name, {"survey": upload.id}, "link")
    return html.Li(
        [
            html.Span(name, className="name"),
            html.Span(upload.added[:10], className="added"),
            button("rename-survey", tr("Rename")),
            button("delete-survey", tr("Delete")),
            outcome(),
        ],
        className="request",
    )
