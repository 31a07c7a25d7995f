"""Telling open pages when the figures that they show have changed. assets/scripts/freshness.js does the asking."""

import html
import json
from typing import Any

from flask import Response, jsonify, request

from app.panels.dashboard import Dashboard
from services.catalogue.added_years import stored_file
from services.catalogue.stamps import stamp_of
from services.catalogue.surveys import SurveyShelf

_PLACE_IN_PAGE = "{%versions%}"


def register(dashboard: Dashboard) -> None:
    server = dashboard.app.server
    shelf = dashboard.shelf

    @server.get("/versions")
    def versions() -> Response:
        """It reads no survey and takes no turn, so it answers at once however busy the server is."""
        if "now" in request.args:
            shelf.look_again()
        response = jsonify(_versions(shelf))
        response.cache_control.no_store = True
        return response

    @server.before_request
    def look_again_for_a_file() -> None:
        if request.endpoint == "download":
            shelf.look_again()

    @server.after_request
    def stamp_the_page(response: Response) -> Response:
        """A page starts with the versions of this moment, so that none of its figures can be older than they are."""
        is_page = response.mimetype == "text/html" and request.endpoint != "download" and not response.is_streamed
        if is_page and _PLACE_IN_PAGE in (page := response.get_data(as_text=True)):
            shelf.look_again()
            response.set_data(page.replace(_PLACE_IN_PAGE, html.escape(json.dumps(_versions(shelf)))))
        return response


def _versions(shelf: SurveyShelf) -> dict[str, Any]:
    """`crab` is the version of what every survey of snow crab may draw on. `other_stocks` are known not to."""
    return {
        "default": shelf.default,
        "surveys": shelf.versions(),
        "crab": f"{stamp_of(stored_file())} {shelf.download_stamp}",
        "other_stocks": shelf.other_stocks,
    }
