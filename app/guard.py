"""What every request must pass, and the headers on every answer."""

import logging
from contextlib import suppress
from urllib.parse import urlsplit

from dash import Dash
from flask import Response, request
from werkzeug.exceptions import HTTPException

from app import sign_in
from app.access import Access
from app.replies import plain
from services.engines.errors import unexpected
from services.engines.message import Message

_LONGEST_REQUEST = 1_000_000  # The routes that take files allow themselves more.
_SAFE = ("GET", "HEAD", "OPTIONS")
_POLICY = (
    "default-src 'self'; script-src 'self' {scripts}; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
}


def register(app: Dash, access: Access) -> None:
    """After every callback, since the policy names the page's own inline scripts."""
    server, policy = app.server, _POLICY.format(scripts=" ".join(app.csp_hashes()))
    server.config["MAX_CONTENT_LENGTH"] = _LONGEST_REQUEST
    sign_in.register(server, access)

    def check() -> Response | None:
        if not access.answers_to(_split(f"//{request.host}")[0]):
            return plain(
                Message("This server does not answer to that name. Its operator can add it to OPILIO_HOSTS."), 400
            )
        if request.method not in _SAFE and not _from_our_page(access):
            return plain(Message("That request came from another site."), 403)
        return sign_in.demand(access, operator=_needs_operator())

    server.before_request_funcs.setdefault(None, []).insert(0, check)

    @server.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update({**_HEADERS, "Content-Security-Policy": policy})
        return response

    @server.errorhandler(Exception)
    def explain(error: Exception) -> Response | HTTPException:
        if isinstance(error, HTTPException):
            return error
        logging.getLogger(__name__).exception("The request for %r failed", request.path)
        return plain(unexpected(error), 500)


def _from_our_page(access: Access) -> bool:
    """A program sends no Origin. Behind a proxy, ours may be any of the listed names."""
    name, place = _split(request.origin or "")
    return (
        request.origin is None
        or place == request.host.lower()
        or (name in access.names and name != _split(f"//{request.host}")[0])
    )


def _needs_operator() -> bool:
    """All that changes what is stored, opens a room or makes a file. To move a room takes that room's own key."""
    changes = request.method not in _SAFE and (request.blueprint == "data" or request.endpoint == "rooms.open_room")
    return changes or request.endpoint == "download"


def _split(address: str) -> tuple[str, str]:
    """The host's name, and its name with the port."""
    with suppress(ValueError):
        return urlsplit(address).hostname or "", urlsplit(address).netloc.lower()
    return "", ""
