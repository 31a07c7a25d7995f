"""The routes that change which surveys there are, and the one that gives a survey's coast."""

import json
import math
from typing import IO
from urllib.parse import urlencode

import shapely
from flask import Blueprint, Response, abort, jsonify, request
from werkzeug.exceptions import RequestEntityTooLarge

from app.panels.dashboard import Dashboard
from app.replies import plain, said
from services.catalogue import added_years
from services.catalogue.fetching import BackgroundFetch
from services.catalogue.model_tables import Kind, store_table, stored_tables
from services.catalogue.questions import NotStoredError, OvertakenError
from services.catalogue.surveys import uploads
from services.data.coast import land_around
from services.data.limits import MOST_FILES, MOST_SURVEY_BYTES
from services.engines.errors import OpilioError
from services.engines.message import Message, joined
from services.scenario.scenario import OFFICIAL

MOST_REQUEST_BYTES = MOST_SURVEY_BYTES + 1_000_000

_COAST_DETAIL = 3000  # Corners across the map.


def register(dashboard: Dashboard) -> None:
    routes = Blueprint("data", __name__)
    fetching = BackgroundFetch()

    @routes.before_request
    def guard() -> None:
        """No other site's page can send this header."""
        if request.method != "GET" and "X-Opilio" not in request.headers:
            abort(403)
        request.max_content_length = MOST_REQUEST_BYTES
        request.max_form_parts = MOST_FILES + 10

    @routes.route("/fetch", methods=["GET", "POST"])
    def fetch() -> Response:
        if request.method == "POST":
            fetching.start()
        return jsonify(stage=fetching.state.stage, share=fetching.state.share, message=said(fetching.state.message))

    routes.add_url_rule("/surveys", view_func=_add, methods=["POST"])
    routes.add_url_rule("/surveys/<upload_id>", view_func=_delete, methods=["DELETE"])
    routes.add_url_rule("/surveys/<upload_id>/<any(files, form, name):part>", view_func=_change, methods=["POST"])
    routes.add_url_rule("/surveys/<upload_id>/files", view_func=_list_files)
    routes.add_url_rule("/surveys/<upload_id>/files/<name>", view_func=_remove_file, methods=["DELETE"])
    routes.add_url_rule("/tables/<any(second_survey, sizes, mesh):kind>", view_func=_add_table, methods=["POST"])
    routes.add_url_rule(
        "/tables/<any(second_survey, sizes, mesh):kind>/<upload_id>", view_func=_delete_table, methods=["DELETE"]
    )
    routes.add_url_rule("/official-years", view_func=_add_official_years, methods=["POST"])
    routes.add_url_rule("/official-years/confirmed", view_func=_confirm_official_figures, methods=["POST"])
    routes.add_url_rule("/official-years/<int:year>", view_func=_remove_official_year, methods=["DELETE"])
    routes.add_url_rule("/coast.geojson", view_func=_coast)
    routes.register_error_handler(OpilioError, lambda error: plain(error.message, 400))
    routes.register_error_handler(NotStoredError, _not_stored)
    routes.register_error_handler(RequestEntityTooLarge, _too_large)
    dashboard.app.server.register_blueprint(routes)


def _add() -> Response:
    from services.catalogue.uploading import add_survey  # It brings pandas, which the first page does not need.

    return jsonify(survey=add_survey(_files()).id)


def _change(upload_id: str, part: str) -> Response:
    from services.catalogue.survey_form import save_form
    from services.catalogue.uploading import add_files

    form = request.form
    if part == "files":
        keep_both = form.get("keep") == "both"
        add_files(
            upload_id, _files(), replacing=form.getlist("replaces"), keep_both=keep_both, seen=form.get("revision")
        )
    elif part == "form":
        save_form(upload_id, form, form.get("opened"))
    else:
        uploads().rename(upload_id, form.get("name", ""))
    return jsonify(survey=upload_id)


def _list_files(upload_id: str) -> Response:
    from services.catalogue.uploading import files_of

    upload = uploads().get(upload_id)
    files = [{"name": file.name, "bytes": file.size, "holds": file.holds} for file in files_of(upload)]
    return jsonify(revision=upload.revision, files=files)


def _remove_file(upload_id: str, name: str) -> Response:
    from services.catalogue.uploading import remove_file

    remove_file(upload_id, name, seen=request.form.get("revision"))
    return jsonify(survey=upload_id)


def _delete(upload_id: str) -> Response:
    uploads().delete(upload_id)
    return jsonify(survey=None)


def _add_table(kind: Kind) -> Response:
    return jsonify({kind: store_table(kind, _files()).id})


def _delete_table(kind: Kind, upload_id: str) -> Response:
    stored_tables(kind).delete(upload_id)
    return jsonify({kind: None})


def _add_official_years() -> Response:
    if not request.files:
        added_years.add_form(request.form, _consent())
    elif unread := added_years.add_file(_files(), _consent()):
        return jsonify(survey=OFFICIAL, cautions=list(map(said, unread)))
    return jsonify(survey=OFFICIAL)


def _confirm_official_figures() -> Response:
    added_years.confirm(request.form.getlist("confirmed"))
    return jsonify(survey=OFFICIAL)


def _remove_official_year(year: int) -> Response:
    added_years.remove_year(year, _consent())
    return jsonify(survey=OFFICIAL)


def _consent() -> added_years.Consent:
    return added_years.Consent(request.form.getlist("confirmed"), request.form.get("opened"))


def _not_stored(error: NotStoredError) -> Response:
    """A page gets each point with its box, and the replies to offer. A program gets a refusal in plain text."""
    status = 409 if isinstance(error, OvertakenError) else 400
    if request.headers["X-Opilio"] != "page":
        ways = [
            Message("{label}: send it again with {fields}", label=one.label, fields=urlencode(one.fields, True, ":"))
            for one in error.replies
        ]
        return plain(joined([error.message, *ways], "\n"), status)
    response = jsonify(
        points=[{"sentence": said(point.sentence), "box": point.box} for point in error.points],
        replies=[{"label": said(reply.label), "fields": reply.fields} for reply in error.replies],
    )
    response.status_code = 200 if error.replies else status  # A question is no failure.
    return response


def _files() -> list[tuple[str, IO[bytes]]]:
    return [(file.filename or "", file.stream) for _, file in request.files.items(multi=True)]


def _too_large(_: Exception) -> Response:
    message = Message(
        "A survey can have at most {files:,} files and {size:,.0f} MB.", files=MOST_FILES, size=MOST_SURVEY_BYTES / 1e6
    )
    return plain(message, 413)


def _coast() -> Response:
    west, south, east, north = (request.args.get(side, math.nan, float) for side in ("west", "south", "east", "north"))
    if not (-540 <= west < east <= min(west + 360, 540) and -90 <= south < north <= 90):
        abort(400)
    land = land_around((west, south, east, north)).simplify((east - west) / _COAST_DETAIL / 3)
    features = [
        {"type": "Feature", "properties": {}, "geometry": part.__geo_interface__}
        for part in shapely.get_parts(land)
        if part.area
    ]
    response = Response(
        json.dumps({"type": "FeatureCollection", "features": features}), mimetype="application/geo+json"
    )
    response.cache_control.max_age = 86_400
    return response
