"""Files made for the scenario in a link's query."""

from collections.abc import Callable

from flask import Response, abort, request

from app.dashboard import Dashboard
from services import exports, tables
from services.analysis import Analysis
from services.engines.errors import OpilioError
from services.language import say
from services.scenario import Scenario

Writer = Callable[[Analysis, Scenario], str | bytes]

_FILES: dict[str, tuple[str, Writer]] = {
    "zones.geojson": ("application/geo+json", lambda analysis, _: exports.zones_geojson(analysis)),
    "grid.tif": ("image/tiff", lambda analysis, _: exports.grid_geotiff(analysis)),
    "cross-validation.csv": (
        "text/csv",
        lambda analysis, _: exports.table_csv(tables.cross_validation_table(analysis)),
    ),
    "sensitivity.csv": (
        "text/csv",
        lambda analysis, scenario: exports.table_csv(tables.sensitivity_table(analysis, scenario, lambda _: None)),
    ),
}


def register(dashboard: Dashboard) -> None:
    def download(name: str) -> Response:
        if name not in _FILES:
            abort(404)
        kind, write = _FILES[name]
        try:
            scenario = Scenario.from_query(request.query_string.decode(errors="replace"))
            analysis = dashboard.analysis(scenario)
            content = write(analysis, scenario)
        except OpilioError as error:
            return Response(say(error.message), 400, {"X-Content-Type-Options": "nosniff"}, mimetype="text/plain")
        saved_as = f"opilio-{'simulated-' * analysis.survey.simulated}{analysis.year}-{name}"
        return Response(content, headers={"Content-Disposition": f'attachment; filename="{saved_as}"'}, mimetype=kind)

    dashboard.app.server.add_url_rule("/download/<name>", view_func=download)
