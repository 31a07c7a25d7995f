"""Files made for the scenario in a link's query."""

from collections.abc import Callable
from functools import partial

from flask import Response, abort, request

from app.panels.dashboard import Dashboard, JobPendingError
from app.replies import plain, unavailable
from components.report.document import report_html
from components.report.workbook import report_workbook
from services.catalogue.surveys import DEMONSTRATION
from services.engines.errors import OpilioError
from services.language import language_of, speaking
from services.output import exports
from services.output.report import Report, gather_report
from services.output.tables.kriging import cross_validation_table, sensitivity_table
from services.output.tables.reading import check_table, official_table, tows_table
from services.runtime.jobs import Pending, wait_for
from services.runtime.turns import BusyError
from services.scenario.analysis import Analysis
from services.scenario.scenario import Scenario
from services.scenario.understanding import understand

Writer = Callable[[Analysis, Scenario], str | bytes]

_AS_SHOWN = "Opilio-As-Shown"
_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def _files(dashboard: Dashboard) -> dict[str, tuple[str, Writer]]:
    """Each file's type and writer."""

    def report(analysis: Analysis, scenario: Scenario) -> Report:
        # The server's own path is nobody else's business, and would not be theirs.
        data = (
            DEMONSTRATION
            if analysis.survey.is_demonstration or scenario.inputs != "survey"
            else "DFO_FOLDER"
            if analysis.stock.published
            else "SURVEY_FOLDER"
        )
        dashboard.require_biomass(analysis, scenario.inputs)
        dashboard.require_forecast(analysis, scenario.inputs)
        _require(dashboard.trust(analysis, scenario))
        return gather_report(analysis, scenario, data)

    def sensitivity(analysis: Analysis, scenario: Scenario) -> bytes:
        _require(dashboard.sensitivity(analysis, scenario))
        return exports.csv_file(sensitivity_table(analysis, scenario, lambda _: None))

    return {
        "zones.geojson": ("application/geo+json", lambda analysis, _: exports.zones_geojson(analysis)),
        "grid.tif": ("image/tiff", lambda analysis, _: exports.grid_geotiff(analysis)),
        "cross-validation.csv": ("text/csv", lambda one, _: exports.csv_file(cross_validation_table(one))),
        "sensitivity.csv": ("text/csv", sensitivity),
        "check.csv": ("text/csv", lambda analysis, _: exports.csv_file(check_table(analysis.survey))),
        "tows.csv": ("text/csv", lambda analysis, _: exports.csv_file(tows_table(analysis.survey))),
        "official-series.csv": ("text/csv", lambda analysis, _: exports.csv_file(official_table(analysis.official))),
        "report.html": ("text/html", lambda analysis, scenario: report_html(report(analysis, scenario))),
        "report.xlsx": (_WORKBOOK, lambda analysis, scenario: report_workbook(report(analysis, scenario))),
    }


def _require(answer: object) -> None:
    if isinstance(answer, Pending):
        raise JobPendingError(answer, slow_choice=None)


def register(dashboard: Dashboard) -> None:
    files = _files(dashboard)

    def read(query: str) -> tuple[Scenario, Analysis]:
        """A page's file sets aside the wrong values that the page has set aside. A program's is refused for them."""
        if _AS_SHOWN in request.headers:
            link, analysis, _ = understand(query, dashboard.analysis)
            return link, analysis
        scenario = Scenario.from_query(query)
        return scenario, dashboard.analysis(scenario)

    def attempt(write: Writer, analysis: Analysis, scenario: Scenario) -> str | bytes | Pending:
        """The file, or else the job that it needs, which is waited for between turns."""
        try:
            with dashboard.workload.allowing(analysis):
                return write(analysis, scenario)
        except JobPendingError as waiting:
            return waiting.pending

    def download(name: str) -> Response:
        (kind, write) = files.get(name) or abort(404)
        query = request.query_string.decode(errors="replace")
        with speaking(language_of(query)):
            try:
                with dashboard.workload.downloading():
                    scenario, analysis = read(query)
                    work = partial(attempt, write, analysis, scenario)
                    content = wait_for(partial(dashboard.waiting_room.wait_for, work))
            except BusyError as error:
                return unavailable(error)
            except OpilioError as error:
                return plain(error.message, 400)
        published = name.startswith("official") or (name.startswith("report") and scenario.inputs != "survey")
        simulated = analysis.survey.simulated and not published
        saved_as = f"opilio-{'simulated-' * simulated}{analysis.year}-{name}"
        return Response(content, headers={"Content-Disposition": f'attachment; filename="{saved_as}"'}, mimetype=kind)

    dashboard.app.server.add_url_rule("/download/<name>", view_func=download)
