"""The Dash app."""

from dash import Dash

from app import downloads, shell
from app.dashboard import Dashboard
from services.data.assets import ASSETS
from services.data.survey import Survey
from services.forecaster import Forecaster
from services.surveys import SurveyShelf


def create_dashboard(survey: Survey) -> Dashboard:
    app = Dash(
        __name__,
        title="Opilio",
        update_title="",
        assets_folder=str(ASSETS),
        index_string=(ASSETS / "index.html").read_text(encoding="utf-8"),
        suppress_callback_exceptions=True,  # Each page's components exist only while it is shown.
    )
    app.server.add_url_rule("/healthz", "healthz", lambda: ("ok\n", {"Content-Type": "text/plain"}))
    dashboard = Dashboard(app, SurveyShelf(survey), Forecaster(len(survey.stock.stages)))
    shell.register(dashboard)
    downloads.register(dashboard)
    return dashboard
