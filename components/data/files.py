"""The files of an upload, each of which can be replaced or removed. assets/scripts/surveys.js makes the requests."""

from collections.abc import Sequence
from typing import Any

from dash import html

from components.data.controls import outcome, sent_with
from components.data.shelf import upload_marks
from components.widgets.choices import described
from services.catalogue.uploading import StoredFile
from services.catalogue.uploads import Upload
from services.data.remarks import Remark
from services.language import say, tr

_FEW = 10


def file_list(upload: Upload, files: Sequence[StoredFile], remarks: Sequence[Remark]) -> html.Ul | html.Details:
    """A long list is folded."""
    unused = {remark.file_name for remark in remarks if remark.unused}
    entries = html.Ul([_entry(upload, file, unused=file.name in unused) for file in files], className="stored-files")
    if len(files) <= _FEW:
        return entries
    return html.Details([html.Summary(tr("{count:,} files", count=len(files))), entries])


def _entry(upload: Upload, file: StoredFile, *, unused: bool) -> html.Li:
    address = f"/surveys/{upload.id}/files"
    picker: dict[str, Any] = {"data-label": tr("Replace {name}", name=file.name)}
    replace = html.Label(
        [tr("Replace"), html.Span(className="picker", **picker)], className="link", **upload_marks(address)
    )
    marks: dict[str, Any] = {"data-remove-file": address, "data-name": file.name}
    remove = html.Button(tr("Remove"), className="link", **marks, **described(tr("Remove {name}", name=file.name)))
    about = [
        " · ".join([*map(say, file.holds), _size(file.size)]),
        html.Span(tr("passed over"), className="tag") if unused else None,
    ]
    return html.Li(
        [html.Span(file.name, className="name"), replace, remove, html.Span(about, className="about"), outcome()],
        className="request",
        **sent_with(revision=upload.revision, replaces=file.name),
    )


def _size(size: int) -> str:
    return tr("{size:,.1f} MB", size=size / 1e6) if size >= 1e6 else tr("{size:,.0f} kB", size=max(size / 1e3, 1))
