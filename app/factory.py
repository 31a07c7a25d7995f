"""The Dash app."""

import json

from dash import Dash
from flask import Response

from app import data_routes, downloads, rooms, shell
from app.dashboard import Dashboard
from services.data.assets import ASSETS
from services.data.snow_crab import SNOW_CRAB
from services.data.survey import Survey
from services.forecaster import Forecaster
from services.language import catalogue
from services.surveys import SurveyShelf


def create_dashboard(survey: Survey, *, chosen: bool = True) -> Dashboard:
    app = Dash(
        __name__,
        title="Opilio",
        external_scripts=["/translations.js"],
        update_title="",
        assets_folder=str(ASSETS),
        assets_path_ignore=["report"],
        index_string=(ASSETS / "index.html").read_text(encoding="utf-8"),
        suppress_callback_exceptions=True,  # Each page's components exist only while it is shown.
    )
    app.server.add_url_rule("/healthz", "healthz", lambda: ("ok\n", {"Content-Type": "text/plain"}))
    app.server.add_url_rule("/translations.js", view_func=_translations)
    app.server.register_blueprint(rooms.routes)
    dashboard = Dashboard(
        app, SurveyShelf(survey, chosen=chosen), Forecaster(len(survey.stock.stages or SNOW_CRAB.stages))
    )
    shell.register(dashboard)
    downloads.register(dashboard)
    data_routes.register(dashboard)
    return dashboard


def _translations() -> Response:
    """For the words that the browser writes itself."""
    return Response(f"window.catalogues = {json.dumps({'fr': catalogue('fr')})};", mimetype="text/javascript")
