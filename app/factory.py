"""The Dash app."""

import json
from functools import cache
from typing import cast

import plotly.io.json
from dash import Dash
from flask import Response, request
from plotly.utils import NotEncodable, PlotlyJSONEncoder

from app import shell
from app.panels import counter
from app.panels.crowd import resend_shared_answers
from app.panels.dashboard import Dashboard
from app.plotly_script import lighten_plotly
from app.prefix import mounted
from app.routes import data, downloads, freshness, rooms
from app.security import guard
from app.security.access import Access
from services.catalogue.surveys import SurveyShelf
from services.data.assets import ASSETS
from services.data.survey import Survey
from services.glossary import glossary_for_browser
from services.language import catalogue
from services.scenario.links import link_rules


def create_dashboard(
    survey: Survey, *, chosen: bool = True, access: Access | None = None, prefix: str = ""
) -> Dashboard:
    """`prefix` is the path under which everything is served, such as "/science/crab"."""
    _keep_pandas_out_of_answers()
    app = Dash(
        __name__,
        title="Opilio",
        requests_pathname_prefix=f"{prefix}/",
        external_scripts=[f"{prefix}/translations.js"],
        update_title="",
        assets_folder=str(ASSETS),
        assets_path_ignore=["report"],
        index_string=(ASSETS / "index.html").read_text(encoding="utf-8").replace("{%prefix%}", prefix),
        suppress_callback_exceptions=True,  # Each page's components exist only while it is shown.
    )
    app.server.add_url_rule("/healthz", "healthz", lambda: ("ok\n", {"Content-Type": "text/plain"}))
    app.server.add_url_rule("/translations.js", view_func=_translations)
    app.server.after_request(lighten_plotly)
    app.server.register_blueprint(rooms.routes)
    dashboard = Dashboard(app, SurveyShelf(survey, chosen=chosen))
    shell.register(dashboard)
    counter.register(app.server)
    resend_shared_answers(dashboard)
    downloads.register(dashboard)
    data.register(dashboard)
    freshness.register(dashboard)
    guard.register(app, access or Access())
    app.server.wsgi_app = mounted(app.server.wsgi_app, prefix)
    return dashboard


def _keep_pandas_out_of_answers() -> None:
    """Plotly's encoder looks into pandas for every array, and fails if another thread is halfway through importing it.

    No answer of ours holds anything of pandas.
    """

    def pass_over(_: object) -> None:
        raise NotEncodable

    plotly.io.json.config.default_engine = "json"
    PlotlyJSONEncoder.encode_as_pandas = staticmethod(pass_over)


def _translations() -> Response:
    """What the scripts need of the server before any page: their French, the glossary, and the rules of a link."""
    response = Response(_catalogue_script(), mimetype="text/javascript")
    response.add_etag()
    return cast(Response, response.make_conditional(request))


@cache
def _catalogue_script() -> str:
    scripts = "".join(path.read_text(encoding="utf-8") for path in (ASSETS / "scripts").glob("*.js"))
    french = {english: words for english, words in catalogue("fr").items() if english in scripts}
    sent = {"catalogues": {"fr": french}, "linkRules": link_rules(), "glossary": glossary_for_browser()}
    return f"Object.assign(window, {json.dumps(sent)});"
