"""The routes of meeting rooms. Anyone may watch one; only the holder of its key may move it.

Each answer about a room has its revision. A move that names one is made only if the room is still at that revision,
and is answered with the room as it then stands. So a move that the network delayed never undoes a later one.
"""

import io
import re
import time

from flask import Blueprint, Response, abort, jsonify, request

from app.replies import plain, unavailable
from services.engines.errors import OpilioError
from services.engines.message import Message
from services.meetings import rooms

routes = Blueprint("rooms", __name__, url_prefix="/rooms")

_VIEW = re.compile(r"/[a-z]*(\?[!-~]{0,16000})?")  # A page of ours, so that no room can send its followers elsewhere.
_LONGEST_REQUEST = 20_000
_LONGEST_LINK = 300
_REVISION = "X-Opilio-Revision"


@routes.post("")
def open_room() -> Response:
    name, key = rooms.open_room(_view())
    return jsonify(name=name, key=key)


@routes.get("/<name>")
def watch(name: str) -> Response:
    room = rooms.find(name)
    if room is None:
        response = plain(Message("No room has that code."), 404)
        response.headers["X-Opilio-State"] = "unknown"
    elif not room.is_open:
        response = plain(Message("This room is closed."), 404)
        response.headers["X-Opilio-State"] = "closed"
    else:
        response = jsonify(view=room.view)
        response.headers[_REVISION] = room.revision
        response.headers["X-Opilio-Silent-Seconds"] = f"{time.time() - room.changed:.0f}"
    response.cache_control.no_store = True
    return response


@routes.put("/<name>")
def present(name: str) -> Response:
    after = request.headers.get(_REVISION)
    allowed = rooms.show(name, _key(), _view(), after=after)
    return watch(name) if allowed and after else _done(name, allowed=allowed)


@routes.delete("/<name>")
def close(name: str) -> Response:
    return _done(name, allowed=rooms.close_room(name, _key()))


@routes.get("/<name>/qr.svg")
def qr_code(name: str) -> Response:
    """The browser says which link, since only it knows the address by which others reach this server."""
    import segno

    link = request.args.get("link", "")
    if not (link.endswith(f"/present?room={name}") and len(link) <= _LONGEST_LINK):
        abort(400)
    drawing = io.BytesIO()
    segno.make_qr(link, error="m").save(drawing, kind="svg", light="white", omitsize=True)
    return Response(drawing.getvalue(), mimetype="image/svg+xml")


@routes.errorhandler(OpilioError)
def explain(error: OpilioError) -> Response:
    return unavailable(error)


def _view() -> str:
    request.max_content_length = _LONGEST_REQUEST
    view = request.json.get("view") if isinstance(request.json, dict) else None
    return view if isinstance(view, str) and _VIEW.fullmatch(view) else abort(400)


def _key() -> str:
    return request.headers.get("Authorization", "").removeprefix("Bearer ")


def _done(name: str, *, allowed: bool) -> Response:
    if allowed:
        return Response(status=204)
    return Response(status=403) if rooms.showing(name) else watch(name)
